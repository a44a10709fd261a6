"""What runs on a cluster's worker."""

import os
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from seeker import __version__
from seeker.simulators.base import Simulator
from seeker.simulators.forms import new_simulator
from seeker.simulators.spec import Cancelled, Job, Outcome, Spec
from seeker.simulators.workdir import fingerprint

_SECONDS_FOR_A_CHUNK = 0.5
_SECONDS_TO_LINGER = 600  # for a coordinator that was killed, and so never says goodbye


class Chunk:
    """Dask would search a list or a tuple for tasks and keys; this it leaves alone."""

    def __init__(self, run: str, jobs: Sequence[Job]) -> None:
        self.run, self.jobs = run, jobs


class _Crew:
    """One run's simulators on this worker. They outlive a task, so that persistent processes persist."""

    def __init__(self, spec: Spec) -> None:
        self.spec, self.cancelled = spec, threading.Event()
        self._idle: list[Simulator] = []
        self._busy, self._last_used = 0, time.monotonic()
        self._changed = threading.Condition()
        threading.Thread(target=self._tidy, daemon=True).start()

    def take(self) -> Simulator:
        with self._changed:
            self._busy += 1
            return self._idle.pop() if self._idle else new_simulator(self.spec, self.cancelled)

    def give_back(self, simulator: Simulator) -> None:
        with self._changed:
            self._idle.append(simulator)
            self._busy, self._last_used = self._busy - 1, time.monotonic()
            self._changed.notify_all()

    def stop(self) -> None:
        self.cancelled.set()
        with self._changed:
            self._changed.wait_for(lambda: not self._busy, timeout=5)
        self._close_idle()

    def _close_idle(self) -> None:
        with self._changed:
            idle, self._idle = self._idle, []
        for simulator in idle:
            simulator.close()

    def _tidy(self) -> None:
        while not self.cancelled.wait(60):
            if time.monotonic() - self._last_used > _SECONDS_TO_LINGER:
                self._close_idle()


_crews: dict[str, _Crew] = {}


def enlist(run: str, spec: Spec, version: str, files: Mapping[str, str]) -> str | None:
    """Get ready for a run. Returns why this worker cannot take part, if it cannot."""
    if version != __version__:
        return f"it has Seeker {__version__}, not {version}"
    if not os.path.isdir(spec.study_dir):
        return f"it has no folder {spec.study_dir}"
    for name, expected in files.items():
        if (found := fingerprint(Path(spec.study_dir, name))) != expected:
            return f"its {name} is {'missing' if found == 'missing' else 'not the same as here'}"
    _crews[run] = _Crew(spec)
    return None


def simulate(chunk: Chunk) -> tuple[list[Outcome], Sequence[Job]]:
    """The outcomes, and the jobs that were not started."""
    outcomes: list[Outcome] = []
    crew, jobs = _crews.get(chunk.run), chunk.jobs
    if crew is None or crew.cancelled.is_set():
        return outcomes, jobs
    simulator, deadline = crew.take(), time.monotonic() + _SECONDS_FOR_A_CHUNK
    try:
        with suppress(Cancelled):
            while jobs and time.monotonic() < deadline:
                some = jobs[: simulator.appetite]
                jobs = [*simulator.run(some, outcomes.extend), *jobs[len(some) :]]
    finally:
        crew.give_back(simulator)
    return outcomes, jobs


async def dismiss(run: str) -> None:
    """End the run's processes, without holding up the worker's event loop."""
    import asyncio

    if crew := _crews.pop(run, None):
        await asyncio.to_thread(crew.stop)
