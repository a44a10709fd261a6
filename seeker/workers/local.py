"""Workers on this machine. Each is a thread that waits on a simulator's process."""

import math
import threading
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial

from seeker import clock
from seeker.errors import FacilityError
from seeker.phrases import counted
from seeker.simulators.spec import OK, Cancelled, Job, Outcome, Spec
from seeker.workers.machine import workers_with_descriptors
from seeker.workers.simulator_group import SimulatorGroup


class LocalPool:
    def __init__(self, spec: Spec, size: int, note: Callable[[str], None]) -> None:
        self._most = workers_with_descriptors(size)
        if self._most < size:
            note(f"The limit on open files (ulimit -n) allows only {counted(self._most, 'worker')}, not {size:,}.")
        self.lost_seconds = 0.0
        self._starved_at: float | None = None  # if it was at the end of the last `collect`
        self._spec, self._note = spec, note
        self._group = SimulatorGroup(spec, self._most)
        self._lock = threading.Lock()
        self._job_waits = threading.Condition(self._lock)
        self._worker_idles = threading.Condition(self._lock)
        self._threads: list[threading.Thread] = []
        self._waiting: deque[Job] = deque()
        self._running = 0
        self._withdrawn = False
        self._finished: list[Outcome] = []
        self._crash: BaseException | None = None

    @property
    def size(self) -> int:
        return self._group.limit

    @property
    def outstanding(self) -> int:
        with self._lock:
            return len(self._waiting) + self._running + len(self._finished)

    def submit(self, jobs: Sequence[Job], urgent: bool = False) -> None:
        with self._lock:
            (self._waiting.extendleft if urgent else self._waiting.extend)(jobs)
            self._withdrawn &= urgent or not jobs
            self._job_waits.notify(len(jobs))
            wanted = min(self.size, len(self._waiting) + self._running)
        while len(self._threads) < wanted:
            self._add_thread()
            wanted = min(wanted, self.size)

    def _add_thread(self) -> None:
        thread = threading.Thread(target=self._work, daemon=True)
        with self._lock:
            try:
                thread.start()
                self._threads.append(thread)
                return
            except RuntimeError:
                if not self._threads:
                    raise FacilityError(
                        "The machine has no thread to spare. Free some, then `seeker resume`."
                    ) from None
        self._group.reduce(len(self._threads) // 2, "processes")

    def collect(self, seconds: float) -> list[Outcome]:
        began = self._starved_at or clock.now()
        with self._lock:
            self._worker_idles.wait_for(self._needs_attention, seconds)
            if self._crash:
                raise self._crash
            finished, self._finished = self._finished, []
        self._starved_at = clock.now() if self._group.is_starved else None
        self.lost_seconds += self._starved_at - began if self._starved_at else 0
        for note in self._group.take_notes():
            self._note(note)
        return finished

    def _needs_attention(self) -> bool:
        if not self._finished:
            return False
        return not (self._waiting or self._running) or self._finished[-1].status != OK or len(self._finished) > 1000

    def withdraw(self) -> None:
        with self._lock:
            self._waiting.clear()
            self._withdrawn = True

    def abandon(self) -> list[Outcome]:
        with self._lock:
            self._waiting.clear()
            self._group.cancelled.set()
            self._job_waits.notify_all()
            threads, self._threads = self._threads, []
        for thread in threads:
            thread.join()
        self._group.stop()
        self._group = SimulatorGroup(self._spec, self._most)
        self._waiting.clear()
        self._running = 0
        finished, self._finished = self._finished, []
        return finished

    def close(self) -> None:
        self.abandon()

    def _work(self) -> None:
        while jobs := self._take():
            try:
                unstarted = self._group.run(jobs, partial(self._emit, clock.now()))
            except Cancelled:
                return
            except Exception as error:
                self._crash = error
                return
            with self._lock:
                self._running -= len(unstarted)
                if unstarted and not self._withdrawn:
                    self._waiting.extendleft(reversed(unstarted))
                    self._job_waits.notify(len(unstarted))

    def _emit(self, started: float, outcomes: list[Outcome]) -> None:
        ended = clock.now()
        for outcome in outcomes:
            outcome.started, outcome.ended = started, ended
        with self._lock:
            self._running -= len(outcomes)
            self._finished += outcomes
            if self._needs_attention():
                self._worker_idles.notify()

    def _take(self) -> list[Job]:
        """Empty when this thread is to end."""
        group = self._group
        with self._lock:
            self._job_waits.wait_for(lambda: self._waiting or group.cancelled.is_set())
            if group.cancelled.is_set():
                return []
            if len(self._threads) > group.limit:  # a thread counts against the limit on processes too
                self._threads.remove(threading.current_thread())
                self._job_waits.notify()
                return []
            count = min(group.jobs_at_once, math.ceil(len(self._waiting) / group.limit))
            self._running += count
            return [self._waiting.popleft() for _ in range(count)]
