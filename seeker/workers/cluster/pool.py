"""Workers on a Dask cluster. Only this process opens the database."""

import math
import queue
import time
import uuid
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from seeker import __version__, clock
from seeker.errors import FacilityError, InputError, SeekerError
from seeker.phrases import assignments
from seeker.simulators.spec import OK, Job, Outcome, Spec
from seeker.simulators.workdir import fingerprint
from seeker.workers.cluster import remote
from seeker.workers.cluster.assignment import Assignment, Retry, Worker
from seeker.workers.cluster.scheduler import Scheduler, other_dask

_SECONDS_BETWEEN_ROLL_CALLS = 0.5
_SECONDS_TO_ENLIST, _SECONDS_TO_DISMISS = 30, 10
_SECONDS_OF_A_HANG = 2.0  # a scheduler that takes longer to answer has been held up
_SHORT_JOB = 3.0
_SECONDS_TO_GATHER = 0.03  # messages cost Dask far less in batches
_LOSSES_TO_MENTION = 3
_MOST_LOSSES = 12  # of one job with its worker, before the run stops
_FILES = "Workers need Seeker installed, and the study's folder at the same path, as on a shared file system."


@dataclass
class _Task:
    future: Any
    address: str
    worker: Worker
    retries: dict[int, Retry]  # by job
    started: float
    lost_before: float  # the pool's `lost_seconds` at that time


class ClusterPool:
    """A worker gets few more tasks than it has threads, so the jobs that wait are still ours to place."""

    def __init__(
        self, spec: Spec, address: str, files: Sequence[str], most: int | None, note: Callable[[str], None]
    ) -> None:
        self._scheduler = Scheduler(address)
        self._spec = replace(spec, retries=0)  # a retry goes to another worker
        self._files = {name: fingerprint(Path(spec.study_dir, name)) for name in files}
        self._most, self._note = most or math.inf, note
        self._run, self._assignment = uuid.uuid4().hex, Assignment(spec.retries, note)
        self._waiting: deque[Job] = deque()
        self._retries: list[Retry] = []
        self._tasks: dict[str, _Task] = {}
        self._done: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._seconds = math.inf  # of a recent job
        self._losses, self._warned_of_losses = Counter[int](), False
        self._fatal: SeekerError | None = None  # raised once the outcomes in hand are stored
        self._chunk, self._next_roll_call, self._withdrawn, self._lonely = 1, 0.0, False, False
        self.lost_seconds = 0.0
        try:
            self._call_roll()
        except InputError:
            self._scheduler.close()
            raise

    @property
    def size(self) -> int:
        return max(1, int(min(self._most, sum(worker.threads for worker in self._assignment.usable().values()))))

    @property
    def outstanding(self) -> int:
        return len(self._waiting) + len(self._retries) + sum(len(task.retries) for task in self._tasks.values())

    def submit(self, jobs: Sequence[Job], urgent: bool = False) -> None:
        (self._waiting.extendleft if urgent else self._waiting.extend)(jobs)
        self._withdrawn &= urgent or not jobs

    def collect(self, seconds: float) -> list[Outcome]:
        outcomes: list[Outcome] = []
        deadline = clock.now() + seconds
        try:
            while self.outstanding and not self._fatal and clock.now() < deadline:
                outcomes += self._step(deadline)
            self._hand_out()
        except SeekerError as error:
            self._fatal = error
        except Exception as error:
            if self._scheduler.is_connected and not isinstance(error, OSError):
                raise
            self._fatal = FacilityError("The Dask scheduler is gone. Start it again, then `seeker resume`.")
        if self._fatal and not outcomes:
            raise self._fatal
        return outcomes

    def _step(self, deadline: float) -> list[Outcome]:
        began, outcomes = clock.now(), []
        was_stalled = self._is_stalled()
        if began > self._next_roll_call:
            self._call_roll()
        rolled = clock.now()
        self._hand_out()
        is_stalled = self._is_stalled()
        with suppress(queue.Empty):
            first = self._done.get(timeout=max(0, deadline - clock.now()))
            time.sleep(_SECONDS_TO_GATHER if self._waiting else 0)
            outcomes = self._receive([first])
        if is_stalled or clock.now() - began > _SECONDS_OF_A_HANG:
            self.lost_seconds += clock.now() - began
        elif was_stalled:
            self.lost_seconds += rolled - began
        return outcomes

    def _is_stalled(self) -> bool:
        return not any(task.worker.responds for task in self._tasks.values())

    def withdraw(self) -> None:
        self._waiting.clear()
        self._withdrawn = True

    def abandon(self) -> list[Outcome]:
        outcomes = []
        if self._scheduler.is_connected:
            with suppress(OSError):
                everyone = list(self._assignment.workers)
                self._scheduler.call(remote.dismiss, self._run, workers=everyone, seconds=_SECONDS_TO_DISMISS)
                outcomes = [outcome for outcome in self._receive([]) if outcome.status == OK]
        for pending in (self._waiting, self._retries, self._tasks, self._assignment.workers):
            pending.clear()
        self._run, self._next_roll_call = uuid.uuid4().hex, 0.0
        return outcomes

    def close(self) -> None:
        self.abandon()
        self._scheduler.close()

    def _call_roll(self) -> None:
        """Workers come, go, fall silent, and come back at the same address."""
        present, workers = self._scheduler.workers(), self._assignment.workers
        for address, worker in list(workers.items()):
            if address not in present or worker.incarnation != _incarnation(present[address]):
                self._drop(address)
                continue
            own = [key for key, task in self._tasks.items() if task.worker is worker]
            silence = worker.hear(present[address]["last_seen"], present[address]["status"], len(present))
            self.lost_seconds += silence * len(own) / max(1, len(self._tasks))
            if not worker.responds and self._seconds < _SHORT_JOB:  # quicker to run again than to wait for
                self._lose(own)
        running = {address: worker for address, worker in present.items() if worker["status"] == "running"}
        if newcomers := {address: running[address] for address in sorted(running.keys() - workers.keys())}:
            self._enlist(newcomers)
        if not workers and not self._lonely:
            self._note("The cluster has no workers now. Waiting for one; the clock stands meanwhile.")
        self._lonely, self._next_roll_call = not workers, clock.now() + _SECONDS_BETWEEN_ROLL_CALLS
        waiting = math.ceil(len(self._waiting) / self._chunk) + len(self._retries)
        self._scheduler.show_demand(int(max(0, min(waiting, self._most - len(self._tasks)))))

    def _enlist(self, newcomers: dict[str, dict[str, Any]]) -> None:
        """Each must show that it sees the same model. One that does not answer is asked again later."""
        versions = self._scheduler.versions(list(newcomers), _SECONDS_TO_ENLIST)
        answers = {address: f"it {other}" for address, version in versions.items() if (other := other_dask(version))}
        threads = {address: newcomer["nthreads"] for address, newcomer in newcomers.items()}
        arguments = (self._run, self._spec, __version__, self._files, max(threads.values()))
        alike = list(versions.keys() - answers.keys())
        answers |= self._scheduler.call(remote.enlist, *arguments, workers=alike, seconds=_SECONDS_TO_ENLIST)
        refusals = []
        for address, why in answers.items():
            if not isinstance(why, OSError):
                self._assignment.workers[address] = Worker(
                    0 if why else threads[address], _incarnation(newcomers[address])
                )
                refusals += [f"The worker {address} cannot take part: {why}."] if why else []
        if refusals and not any(worker.threads for worker in self._assignment.workers.values()):
            raise InputError(f"{refusals[0]} {_FILES}")
        for refusal in refusals:
            self._note(refusal)

    def _hand_out(self) -> None:
        usable = self._assignment.usable()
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

        self._retries = [r for r in self._retries if not place(self._assignment.choices_for(r), partial(list, (r,)))]
        while self._waiting and place(usable, next_chunk):
            pass
        for address, chunks in placed.items():
            self._start(address, chunks)

    def _start(self, address: str, chunks: list[list[Retry]]) -> None:
        parcels = [remote.Chunk(self._run, [retry.job for retry in chunk]) for chunk in chunks]
        futures = self._scheduler.start(remote.simulate, parcels, workers=[address])
        for future, chunk in zip(futures, chunks, strict=True):
            retries, worker = {retry.job.id: retry for retry in chunk}, self._assignment.workers[address]
            self._tasks[future.key] = _Task(future, address, worker, retries, clock.now(), self.lost_seconds)
            future.add_done_callback(lambda done: self._done.put(done.key))

    def _receive(self, keys: list[str]) -> list[Outcome]:
        while not self._done.empty():
            keys.append(self._done.get())
        keys = [key for key in dict.fromkeys(keys) if key in self._tasks]
        results = dict(zip(keys, self._scheduler.results([self._tasks[key].future for key in keys]), strict=True))
        final = []
        for key, result in results.items():
            if isinstance(result, remote.Answer):
                final += self._accept(self._tasks.pop(key), result)
        for key, result in results.items():
            if key not in self._tasks:
                continue
            address, worker = self._tasks[key].address, self._tasks[key].worker
            self._lose([key], f" The last error was {result!r}." if result else "")
            if result is None:  # it has forgotten the run, so it was restarted
                self._drop(address)
            elif isinstance(result, FacilityError) and worker.threads:
                worker.threads = 0
                self._note(f"The worker {address} gets no more replications. {result}")
                if not any(other.threads for other in self._assignment.workers.values()):
                    self._fatal = result
        return final

    def _accept(self, task: _Task, answer: remote.Answer) -> list[Outcome]:
        """Returns the outcomes that are final."""
        task.worker.busy -= 1
        final = []
        for outcome in answer.outcomes:
            outcome.started, outcome.ended = task.started, clock.now()
            outcome.evidence = outcome.evidence and f"Worker: {task.address}\n{outcome.evidence}"
            if self._assignment.is_final(outcome, task.address, task.retries[outcome.job.id]):
                final.append(outcome)
            else:
                self._retries.append(task.retries[outcome.job.id])
        self._waiting.extendleft(() if self._withdrawn else reversed(answer.unstarted))
        for note in answer.notes:
            self._note(f"Worker {task.address}: {note}")
        self.lost_seconds += answer.lost_seconds / (len(self._tasks) + 1)
        if answer.outcomes:  # enough for a fifth of a second, so that the scheduler's share stays small
            self._seconds = sum(outcome.seconds for outcome in answer.outcomes) / len(answer.outcomes)
            self._chunk = max(1, min(int(0.2 / max(self._seconds, 1e-6)), 4 * self._chunk, 500))
        return final

    def _drop(self, address: str) -> None:
        self._assignment.workers.pop(address, None)
        self._lose([key for key, task in self._tasks.items() if task.address == address])

    def _lose(self, keys: list[str], cause: str = "") -> None:
        """These tasks' jobs go to other workers. No system is blamed, and the time that they took is given back."""
        running, lost = len(self._tasks), self.lost_seconds
        for task in map(self._tasks.pop, keys):
            task.worker.busy -= 1
            self.lost_seconds += max(0, clock.now() - task.started - (lost - task.lost_before)) / running
            self._retries += task.retries.values()
            self._losses.update(task.retries.keys())
            if not self._warned_of_losses and max(map(self._losses.__getitem__, task.retries)) >= _LOSSES_TO_MENTION:
                self._warned_of_losses = True
                self._note(
                    "Workers keep leaving in the middle of a replication. Is their lifetime or memory too small?"
                )
            for job in (retry.job for retry in task.retries.values() if self._losses[retry.job.id] > _MOST_LOSSES):
                self._fatal = FacilityError(
                    f"The replication of {assignments(job.variables)} with seed {job.seed} was lost with its worker "
                    f"{self._losses[job.id]} times.{cause} No system is blamed for this. Give the workers more time or "
                    "memory, or rule the system out with a constraint; then `seeker resume`."
                )


def _incarnation(worker: dict[str, Any]) -> str:
    """Each start of a worker has a folder of its own."""
    return str(worker["local_directory"])
