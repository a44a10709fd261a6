"""Workers on a Dask cluster. Only this process opens the database."""

import asyncio
import logging
import math
import queue
import time
import uuid
import warnings
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from distributed import Client

from seeker import __version__
from seeker.errors import FacilityError, InputError
from seeker.simulators.spec import EXIT, OK, Job, Outcome, Spec
from seeker.simulators.workdir import fingerprint
from seeker.workers import remote
from seeker.workers.roster import Retry, Roster, Worker

_connect: Callable[..., Any] = Client  # most of its methods have no types
SECONDS_TO_CONNECT = 10
_SECONDS_BETWEEN_ROLL_CALLS = 1.0
_SHORT_JOB = 3.0
_SECONDS_TO_GATHER = 0.03  # messages cost Dask far less in batches
_MOST_DEATHS = 3  # of workers under one job, before it is taken for the job's doing
_FILES = "Workers need Seeker installed, and the study's folder at the same path, as on a shared file system."


@dataclass
class _Task:
    future: Any
    address: str
    retries: dict[int, Retry]  # by job
    started: float


class ClusterPool:
    """A worker gets few more tasks than it has threads, so the jobs that wait are still ours to place."""

    def __init__(
        self, spec: Spec, address: str, files: Sequence[str], most: int | None, note: Callable[[str], None]
    ) -> None:
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        try:
            with warnings.catch_warnings(action="ignore"):
                where: dict[str, Any] = {"scheduler_file" if address.endswith(".json") else "address": address}
                if "scheduler_file" in where and not Path(address).is_file():
                    raise OSError("there is no such file")
                self._client = _connect(**where, timeout=SECONDS_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
        self._spec = replace(spec, retries=0)  # a retry goes to another worker
        self._files = {name: fingerprint(Path(spec.study_dir, name)) for name in files}
        self._most, self._note = most or math.inf, note
        self._run, self._roster = uuid.uuid4().hex, Roster(spec.retries, note)
        self._waiting: deque[Job] = deque()
        self._retries: list[Retry] = []
        self._tasks: dict[str, _Task] = {}
        self._done: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._seconds = math.inf  # of a recent job
        self._deaths: dict[int, int] = {}
        self._chunk, self._next_roll_call, self._withdrawn, self._lonely = 1, 0.0, False, False
        try:
            self._call_roll()
        except InputError:
            self._client.close()
            raise

    @property
    def size(self) -> int:
        return max(1, int(min(self._most, sum(worker.threads for worker in self._roster.usable().values()))))

    @property
    def outstanding(self) -> int:
        return len(self._waiting) + len(self._retries) + sum(len(task.retries) for task in self._tasks.values())

    def submit(self, jobs: Sequence[Job], urgent: bool = False) -> None:
        (self._waiting.extendleft if urgent else self._waiting.extend)(jobs)
        self._withdrawn &= urgent or not jobs

    def collect(self, seconds: float) -> list[Outcome]:
        outcomes: list[Outcome] = []
        deadline = time.monotonic() + seconds
        try:
            while self.outstanding and (left := deadline - time.monotonic()) > 0:
                if time.monotonic() > self._next_roll_call:
                    outcomes += self._call_roll()
                self._hand_out()
                with suppress(queue.Empty):
                    first = self._done.get(timeout=left)
                    time.sleep(_SECONDS_TO_GATHER if self._waiting else 0)
                    outcomes += self._receive([first])
            self._hand_out()
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, OSError):
                raise
            if not outcomes:  # those in hand are stored first; the next call fails again
                raise FacilityError("The Dask scheduler is gone. Start it again, then `seeker resume`.") from None
        return outcomes

    def withdraw(self) -> None:
        self._waiting.clear()
        self._withdrawn = True

    def abandon(self) -> list[Outcome]:
        outcomes = []
        if self._client.status == "running":
            with suppress(OSError):
                self._client.run(remote.dismiss, self._run, on_error="ignore")
                outcomes = [outcome for outcome in self._receive([]) if outcome.status == OK]
        for pending in (self._waiting, self._retries, self._tasks, self._roster.workers):
            pending.clear()
        self._run, self._next_roll_call = uuid.uuid4().hex, 0.0
        return outcomes

    def close(self) -> None:
        self.abandon()
        with suppress(OSError):
            self._client.close(timeout=5)

    def _call_roll(self) -> list[Outcome]:
        """Workers come and go. Each newcomer must show that it sees the same model."""
        if self._client.status != "running":
            raise OSError
        present, workers, outcomes = self._client.nthreads(), self._roster.workers, []
        for address in workers.keys() - present.keys():
            del workers[address]
            for key in [key for key, task in self._tasks.items() if task.address == address]:
                outcomes += self._lose(self._tasks.pop(key), "Its worker died")
        new = sorted(present.keys() - workers.keys())
        arguments = (self._run, self._spec, __version__, self._files)
        answers = self._client.run(remote.enlist, *arguments, workers=new, on_error="return") if new else {}
        refusals = [f"The worker {address} cannot take part: {why}." for address, why in answers.items() if why]
        workers |= {address: Worker(0 if why else present[address]) for address, why in answers.items()}
        if refusals and not self._roster.usable():
            raise InputError(f"{refusals[0]} {_FILES}")
        for refusal in refusals:
            self._note(refusal)
        if not workers and not self._lonely:
            self._note("The cluster has no workers now. Waiting for one.")
        self._lonely, self._next_roll_call = not workers, time.monotonic() + _SECONDS_BETWEEN_ROLL_CALLS
        return outcomes

    def _hand_out(self) -> None:
        usable = self._roster.usable()
        # With short jobs, a few wait on each worker, so that no thread idles while messages travel.
        plenty = len(self._waiting) > self.size // 2 and self._seconds < _SHORT_JOB and math.isinf(self._most)
        depth, room = 1.5 if plenty else 1, self._most - len(self._tasks)
        placed: defaultdict[str, list[list[Retry]]] = defaultdict(list)

        def place(choices: Iterable[str], take: Callable[[], list[Retry]]) -> bool:
            nonlocal room
            address = min(choices, key=lambda address: usable[address].load, default=None)
            if address is None or usable[address].load >= depth or room <= 0:
                return False
            usable[address].busy, room = usable[address].busy + 1, room - 1
            placed[address].append(take())
            return True

        def next_chunk() -> list[Retry]:
            count = min(self._chunk, math.ceil(len(self._waiting) / self.size))
            return [Retry(self._waiting.popleft()) for _ in range(count)]

        self._retries = [r for r in self._retries if not place(self._roster.choices_for(r), partial(list, (r,)))]
        while self._waiting and place(usable, next_chunk):
            pass
        for address, chunks in placed.items():
            self._start(address, chunks)

    def _start(self, address: str, chunks: list[list[Retry]]) -> None:
        keys = [f"seeker-{uuid.uuid4().hex}" for _ in chunks]
        parcels = [remote.Chunk(self._run, [retry.job for retry in chunk]) for chunk in chunks]
        futures = self._client.map(remote.simulate, parcels, key=keys, workers=[address])
        for future, chunk in zip(futures, chunks, strict=True):
            self._tasks[future.key] = _Task(future, address, {retry.job.id: retry for retry in chunk}, time.monotonic())
            future.add_done_callback(lambda done: self._done.put(done.key))

    def _results(self, tasks: list[_Task]) -> list[Any]:
        """Each task's result or exception. They are fetched together, with a limit in case their worker dies."""

        async def fetch() -> list[Any]:
            waits = (asyncio.wait_for(self._client.gather(task.future, asynchronous=True), 10) for task in tasks)
            return await asyncio.gather(*waits, return_exceptions=True)

        return list(self._client.sync(fetch)) if tasks else []

    def _receive(self, keys: list[str]) -> list[Outcome]:
        while not self._done.empty():
            keys.append(self._done.get())
        final = []
        tasks = [self._tasks.pop(key) for key in keys if key in self._tasks]
        for task, result in zip(tasks, self._results(tasks), strict=True):
            self._roster.workers[task.address].busy -= 1
            if isinstance(result, BaseException):
                final += self._lose(task, f"Its worker failed with {result!r}")
                continue
            outcomes, unstarted = result
            for outcome in outcomes:
                outcome.started, outcome.ended = task.started, time.monotonic()
                outcome.evidence = outcome.evidence and f"Worker: {task.address}\n{outcome.evidence}"
                if self._roster.is_final(outcome, task.address, task.retries[outcome.job.id]):
                    final.append(outcome)
                else:
                    self._retries.append(task.retries[outcome.job.id])
            self._waiting.extendleft(() if self._withdrawn else reversed(unstarted))
            if outcomes:  # enough for a fifth of a second, so that the scheduler's share stays small
                self._seconds = sum(outcome.seconds for outcome in outcomes) / len(outcomes)
                self._chunk = max(1, min(int(0.2 / max(self._seconds, 1e-6)), 4 * self._chunk, 500))
        return final

    def _lose(self, task: _Task, reason: str) -> list[Outcome]:
        """The task's jobs go to other workers, unless one keeps killing them."""
        failures, now = [], time.monotonic()
        for retry in task.retries.values():
            self._deaths[retry.job.id] = deaths = self._deaths.get(retry.job.id, 0) + 1
            if deaths > _MOST_DEATHS:
                failures.append(Outcome(retry.job, EXIT, reason=f"{reason}, {deaths} times.", started=now, ended=now))
            else:
                self._retries.append(retry)
        return failures
