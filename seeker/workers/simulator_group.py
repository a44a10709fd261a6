"""One run's simulators on one machine, and how many of them the machine can bear at a time.

A failure that looks like a shortage is run again with the machine to itself. If it then works, it was the
machine's fault, and fewer run at a time from then on.
"""

import threading
import time
from collections.abc import Sequence

from seeker import clock
from seeker.errors import FacilityError
from seeker.phrases import counted
from seeker.simulators.forms import new_simulator
from seeker.simulators.forms.base import Emit, Simulator
from seeker.simulators.processes.shortage import CPU_TIME
from seeker.simulators.spec import OK, Cancelled, Job, Outcome, Spec

_SECONDS_TO_WAIT_FOR_ROOM = 0.1
SECONDS_TO_STARVE = 30.0  # with no room for even one simulator, before the run stops
_SECONDS_BETWEEN_FAILED_STARTS = 2.0  # at most, for them to belong to one shortage
_SHARE_KEPT = 0.75  # of the simulators that ran at a shortage
_RUNS_BEFORE_GROWING = 50  # for each simulator, without a shortage


class SimulatorGroup:
    """Its simulators outlive a call, so that persistent processes persist."""

    def __init__(self, spec: Spec, size: int) -> None:
        self.cancelled = threading.Event()
        self.limit = self._size = self._lowest_said = size
        self.jobs_at_once = 1  # how many jobs a simulator would like at once
        self.last_used = clock.now()
        self._spec = spec
        self._notes: list[str] = []
        self._changed = threading.Condition()
        self._idle: list[Simulator] = []
        self._busy = self._wanting_solitude = self._reductions = self._calm_runs = 0
        self._fail_alone: set[str] = set()  # systems
        self._starved_from = self._starved_until = 0.0

    @property
    def is_starved(self) -> bool:
        """Whether there is no room for even one simulator."""
        return clock.now() < self._starved_until

    def run(self, jobs: Sequence[Job], emit: Emit) -> Sequence[Job]:
        """Returns the jobs that are still to do, which may be all. Raises Cancelled or FacilityError."""
        with self._changed:
            if not self._changed.wait_for(self._has_room, _SECONDS_TO_WAIT_FOR_ROOM):
                return jobs
            simulator, reductions = self._take(), self._reductions
        suspects: list[Outcome] = []

        def sort(outcomes: list[Outcome]) -> None:
            cleared: list[Outcome] = []
            for outcome in outcomes:  # asked once, since another thread may change the answer
                (suspects if self._is_suspect(outcome) else cleared).append(outcome)
            emit(cleared)

        try:
            unstarted = simulator.run(jobs, sort)
        finally:
            crowd = self._give_back(simulator, calm=not suspects)
        return [*(job for suspect in suspects for job in self._examine(suspect, crowd, reductions, emit)), *unstarted]

    def reduce(self, limit: int, shortage: str) -> None:
        with self._changed:
            self.limit = max(1, min(self.limit, limit))
            self._reductions, self._calm_runs = self._reductions + 1, 0
            if self.limit < self._lowest_said:
                self._lowest_said = self.limit
                self._notes.append(
                    f"The machine is short of {shortage}. Going on with {counted(self.limit, 'worker')}."
                )
        self.close_idle()

    def take_notes(self) -> list[str]:
        """What the user has not yet been told. Only the caller's thread may speak."""
        with self._changed:
            notes, self._notes = self._notes, []
        return notes

    def stop(self) -> None:
        self.cancelled.set()
        with self._changed:
            self._changed.wait_for(lambda: not self._busy, timeout=5)
        self.close_idle()

    def close_idle(self) -> None:
        with self._changed:
            idle, self._idle = self._idle, []
        for simulator in idle:
            simulator.hang_up()  # all at once, so that their goodbyes overlap
        for simulator in idle:
            simulator.close()

    def _has_room(self) -> bool:
        return self._busy < self.limit and not self._wanting_solitude

    def _take(self) -> Simulator:
        if self.cancelled.is_set():
            raise Cancelled
        self._busy += 1
        return self._idle.pop() if self._idle else new_simulator(self._spec, self.cancelled)

    def _give_back(self, simulator: Simulator, calm: bool) -> int:
        """Returns how many were running."""
        if not calm or self._busy > self.limit or self.cancelled.is_set():
            simulator.close()
        with self._changed:
            self._idle.append(simulator)
            self._busy, self.last_used, self.jobs_at_once = self._busy - 1, clock.now(), simulator.jobs_at_once
            self._calm_runs += calm
            if self.limit < self._size and self._calm_runs > _RUNS_BEFORE_GROWING * self.limit:
                self.limit, self._calm_runs = self.limit + 1, 0
            self._changed.notify_all()
            return self._busy + 1

    def _is_suspect(self, outcome: Outcome) -> bool:
        if not outcome.shortage:
            return False
        return outcome.had_no_room or repr(outcome.job.variables) not in self._fail_alone

    def _examine(self, suspect: Outcome, crowd: int, reductions: int, emit: Emit) -> list[Job]:
        """Returns its job if that is still to do."""
        if not suspect.had_no_room:
            again = self._run_alone(suspect.job, reductions)
            if again is None:
                return [suspect.job]
            if not again.had_no_room:
                if again.status != OK:
                    self._fail_alone.add(repr(again.job.variables))
                    again.attempts = suspect.attempts
                elif crowd > 1 and suspect.shortage != CPU_TIME:
                    self.reduce(int(_SHARE_KEPT * crowd), suspect.shortage)
                emit([again])
                return []
            suspect = again
        if reductions == self._reductions:  # or else it has been answered already
            self._make_room(suspect, crowd)
        return [suspect.job]

    def _run_alone(self, job: Job, reductions: int) -> Outcome | None:
        """None if the group was reduced while it waited, which may be enough."""
        outcomes: list[Outcome] = []
        with self._changed:
            self._wanting_solitude += 1
        try:
            with self._changed:
                self._changed.wait_for(lambda: not self._busy)
                if reductions != self._reductions:
                    return None
                simulator = self._take()
            try:
                self.close_idle()
                simulator.run([job._replace(may_retry=False)], outcomes.extend)
            finally:
                self._give_back(simulator, calm=False)
        finally:
            with self._changed:
                self._wanting_solitude -= 1
                self._changed.notify_all()
        outcomes[0].job = job
        return outcomes[0]

    def _make_room(self, failure: Outcome, crowd: int) -> None:
        """For a simulator that could not even start."""
        if self.limit == 1 and crowd == 1:
            self._starved_from = self._starved_from if self.is_starved else clock.now()
            self._starved_until = clock.now() + _SECONDS_BETWEEN_FAILED_STARTS
            if clock.now() - self._starved_from > SECONDS_TO_STARVE:
                raise FacilityError(
                    f"The machine is too short of {failure.shortage} to run even one simulator: {failure.reason} "
                    "No system is blamed for this. Free some or raise the limit, then `seeker resume`."
                )
        self.reduce(int(_SHARE_KEPT * crowd) if crowd > 1 else self.limit // 2, failure.shortage)
        time.sleep(_SECONDS_TO_WAIT_FOR_ROOM)
