"""Workers on a Dask cluster. Only this process opens the database."""

import logging
import math
import queue
import time
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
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
_MOST_DEATHS = 3  # of workers under one job, before it is taken for the job's doing
_FILES = "Workers need Seeker installed, and the study's folder at the same path, as on a shared file system."


@dataclass
class _Task:
    future: Any
    address: str
    retries: dict[int, Retry]  # by job
    started: float


class ClusterPool:
    """Each worker gets only as many tasks as it has threads, so the jobs that wait are still ours to place."""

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
        self._deaths: dict[int, int] = {}
        self._chunk, self._next_roll_call, self._withdrawn, self._lonely = 1, 0.0, False, False
        try:
            self._call_roll(first=True)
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
                    outcomes += self._receive([self._done.get(timeout=left)])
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

    def _call_roll(self, first: bool = False) -> list[Outcome]:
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
        if not workers and (first or not self._lonely):
            self._note("The cluster has no workers now. Waiting for one.")
        self._lonely, self._next_roll_call = not workers, time.monotonic() + _SECONDS_BETWEEN_ROLL_CALLS
        return outcomes

    def _hand_out(self) -> None:
        usable = self._roster.usable()

        def has_room(address: str) -> bool:
            return usable[address].busy < usable[address].threads and len(self._tasks) < self._most

        for retry in list(self._retries):
            if address := next(filter(has_room, self._roster.choices_for(retry)), None):
                self._retries.remove(retry)
                self._start(address, [retry])
        while self._waiting and (free := [address for address in usable if has_room(address)]):
            count = min(self._chunk, math.ceil(len(self._waiting) / self.size))
            address = min(free, key=lambda address: usable[address].busy / usable[address].threads)
            self._start(address, [Retry(self._waiting.popleft()) for _ in range(count)])

    def _start(self, address: str, retries: list[Retry]) -> None:
        key, jobs = f"seeker-{uuid.uuid4().hex}", [retry.job for retry in retries]
        future = self._client.submit(remote.simulate, self._run, remote.Chunk(jobs), key=key, workers=[address])
        self._tasks[key] = _Task(future, address, {retry.job.id: retry for retry in retries}, time.monotonic())
        self._roster.workers[address].busy += 1
        future.add_done_callback(lambda done: self._done.put(done.key))

    def _receive(self, keys: list[str]) -> list[Outcome]:
        while not self._done.empty():
            keys.append(self._done.get())
        final = []
        for task in [self._tasks.pop(key) for key in keys if key in self._tasks]:
            self._roster.workers[task.address].busy -= 1
            try:
                outcomes, unstarted = task.future.result(timeout=10)
            except Exception as error:
                final += self._lose(task, f"Its worker failed with {error!r}")
                continue
            for outcome in outcomes:
                outcome.started, outcome.ended = task.started, time.monotonic()
                outcome.evidence = outcome.evidence and f"Worker: {task.address}\n{outcome.evidence}"
                if self._roster.is_final(outcome, task.address, task.retries[outcome.job.id]):
                    final.append(outcome)
                else:
                    self._retries.append(task.retries[outcome.job.id])
            self._waiting.extendleft(() if self._withdrawn else reversed(unstarted))
            if outcomes:  # enough for a fifth of a second, so that the scheduler's share stays small
                seconds = sum(outcome.seconds for outcome in outcomes) / len(outcomes)
                self._chunk = max(1, min(int(0.2 / max(seconds, 1e-6)), 4 * self._chunk, 500))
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
