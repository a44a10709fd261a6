"""Workers on this machine. Each is a thread that waits on a simulator's process."""

import math
import os
import threading
import time
from collections import deque
from collections.abc import Sequence
from contextlib import closing
from functools import partial

from seeker.simulators.forms import new_simulator
from seeker.simulators.spec import OK, Cancelled, Job, Outcome, Spec


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class LocalPool:
    def __init__(self, spec: Spec, size: int) -> None:
        self.size = size
        self._spec = spec
        self._lock = threading.Lock()
        self._job_waits = threading.Condition(self._lock)
        self._worker_idles = threading.Condition(self._lock)
        self._cancelled = threading.Event()
        self._threads: list[threading.Thread] = []
        self._waiting: deque[Job] = deque()
        self._running = 0
        self._withdrawn = False
        self._finished: list[Outcome] = []
        self._crash: BaseException | None = None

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
            self._threads.append(threading.Thread(target=self._work, daemon=True))
            self._threads[-1].start()

    def collect(self, seconds: float) -> list[Outcome]:
        with self._lock:
            self._worker_idles.wait_for(self._needs_attention, seconds)
            if self._crash:
                raise self._crash
            finished, self._finished = self._finished, []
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
            self._cancelled.set()
            self._job_waits.notify_all()
        while self._threads:
            self._threads.pop().join()
        self._cancelled.clear()
        self._waiting.clear()
        self._running = 0
        finished, self._finished = self._finished, []
        return finished

    def close(self) -> None:
        self.abandon()

    def _work(self) -> None:
        with closing(new_simulator(self._spec, self._cancelled)) as simulator:
            while jobs := self._take(simulator.appetite):
                emit, unstarted = partial(self._emit, time.monotonic()), list[Job]()
                try:
                    unstarted += simulator.run(jobs, emit)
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
        ended = time.monotonic()
        for outcome in outcomes:
            outcome.started, outcome.ended = started, ended
        with self._lock:
            self._running -= len(outcomes)
            self._finished += outcomes
            if self._needs_attention():
                self._worker_idles.notify()

    def _take(self, appetite: int) -> list[Job]:
        with self._lock:
            self._job_waits.wait_for(lambda: self._waiting or self._cancelled.is_set())
            if self._cancelled.is_set():
                return []
            count = min(appetite, math.ceil(len(self._waiting) / self.size))
            self._running += count
            return [self._waiting.popleft() for _ in range(count)]
