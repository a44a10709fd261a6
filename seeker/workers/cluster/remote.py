"""What runs on a cluster's worker."""

import os
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from seeker import __version__, clock
from seeker.simulators.spec import Cancelled, Job, Outcome, Spec
from seeker.simulators.workdir import MISSING, fingerprint
from seeker.workers.machine import workers_with_descriptors
from seeker.workers.simulator_group import SimulatorGroup

_SECONDS_FOR_A_CHUNK = 0.5
_SECONDS_TO_LINGER = 600
_SECONDS_BETWEEN_LOOKS = 1.0


class Chunk:
    """Dask would search a list or a tuple for tasks and keys; this it leaves alone."""

    def __init__(self, run: str, jobs: Sequence[Job]) -> None:
        self.run, self.jobs = run, jobs


@dataclass
class Answer:
    unstarted: Sequence[Job]
    outcomes: list[Outcome] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    lost_seconds: float = 0.0  # spent with no room for a simulator


@dataclass
class _Run:
    group: SimulatorGroup
    tasks: dict[str, Any] = field(default_factory=dict)  # those that are running: Dask's worker, by their keys


_runs: dict[str, _Run] = {}


def enlist(run: str, spec: Spec, version: str, files: Mapping[str, str], threads: int = 1) -> str | None:
    """Get ready for a run. Returns why this worker cannot take part, if it cannot."""
    if version != __version__:
        return f"it has Seeker {__version__}, not {version}"
    if not os.path.isdir(spec.study_dir):
        return f"it has no folder {spec.study_dir}"
    for name, expected in files.items():
        if (found := fingerprint(Path(spec.study_dir, name))) != expected:
            return f"its {name} is {'missing' if found == MISSING else 'not the same as here'}"
    if run not in _runs:
        _runs[run] = _Run(SimulatorGroup(spec, workers_with_descriptors(threads)))
        threading.Thread(target=_tidy, args=(run, _runs[run]), daemon=True).start()
    return None


def _tidy(name: str, run: _Run) -> None:
    """After a coordinator that was killed, and so never says goodbye. Dask cancels its tasks, but lets them run."""
    while not run.group.cancelled.wait(_SECONDS_BETWEEN_LOOKS):
        states = {getattr(worker.state.tasks.get(key), "state", None) for key, worker in list(run.tasks.items())}
        if states == {"cancelled"}:
            _runs.pop(name, None)
            run.group.stop()
        elif clock.now() - run.group.last_used > _SECONDS_TO_LINGER:
            run.group.close_idle()


def simulate(chunk: Chunk) -> Answer | None:
    """None if this worker does not know the run."""
    from distributed import get_worker

    if (run := _runs.get(chunk.run)) is None:
        return None
    key = str(get_worker().get_current_task())
    run.tasks[key] = get_worker()
    try:
        return _simulate(run.group, chunk.jobs)
    finally:
        del run.tasks[key]


def _simulate(group: SimulatorGroup, jobs: Sequence[Job]) -> Answer:
    answer, began = Answer(jobs), time.monotonic()
    with suppress(Cancelled):
        while (jobs := answer.unstarted) and time.monotonic() < began + _SECONDS_FOR_A_CHUNK:
            some = jobs[: group.jobs_at_once]
            answer.unstarted = [*group.run(some, answer.outcomes.extend), *jobs[len(some) :]]
    answer.lost_seconds = time.monotonic() - began if group.is_starved else 0.0
    answer.notes = group.take_notes()
    return answer


async def dismiss(run: str) -> None:
    """End the run's processes, without holding up the worker's event loop."""
    import asyncio

    if known := _runs.pop(run, None):
        await asyncio.to_thread(known.group.stop)
