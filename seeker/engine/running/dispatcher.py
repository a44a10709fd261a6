"""Keeping the workers supplied with a round's jobs, until all are done or the stage must stop."""

import math
from collections.abc import Callable, Iterator
from itertools import islice

from seeker import clock
from seeker.engine.observer import Observer
from seeker.engine.running.faults import FaultWatch
from seeker.engine.running.idleness import Idleness
from seeker.engine.running.meter import Meter
from seeker.errors import SeekerError, SimulatorError
from seeker.phrases import duration
from seeker.simulators.spec import OK, Job, Outcome
from seeker.workers import Pool

JOBS_AHEAD = 5000
_SECONDS_BETWEEN_COMMITS = 0.1
_SECONDS_BETWEEN_IDLE_COMMITS = 1.0  # of only the clock
_SECONDS_BEFORE_SAYING = 0.3
# Once the time is up, running replications get the most of these: seconds, a share of the limit, and longest runs.
_LEAST_OVERRUN, _OVERRUN_SHARE, _OVERRUN_IN_RUNS = 5.0, 0.1, 1.5

Record = Callable[[list[Outcome]], None]  # it judges them, and counts them on the meter


class Dispatcher:
    def __init__(self, pool: Pool, faults: FaultWatch, observer: Observer, usual_run_time: float) -> None:
        self._pool, self._faults, self._observer = pool, faults, observer
        self._longest_run, self._busy = usual_run_time, 0.0
        self.idleness = Idleness()

    def run(self, jobs: Iterator[Job], count: int, meter: Meter, record: Record) -> None:
        """If it stops short, the stage's `stopped_by` says why. Whatever has finished is recorded."""
        began, self._busy = meter.seconds, 0.0
        self._faults.begin_round()
        try:
            meter.stage.stopped_by = self._until_done(jobs, count, meter, record) or meter.stage.stopped_by
        except SeekerError as error:
            meter.stage.stopped_by = "failures" if isinstance(error, SimulatorError) else None
            record(self._pool.abandon())
            raise
        if meter.stage.stopped_by:
            self._hand_in(self._pool.abandon(), record)
        self.idleness.add(count, self._busy, (meter.seconds - began) * self._pool.size)

    def _until_done(self, jobs: Iterator[Job], count: int, meter: Meter, record: Record) -> str | None:
        pool, used_before = self._pool, meter.used
        overrun_ends, said, next_commit = math.inf, False, 0.0
        while not self._observer.interrupted:
            if meter.seconds_left <= 0 and math.isinf(overrun_ends):
                jobs = iter(())
                pool.withdraw()
                overrun_ends = meter.seconds + self._overrun(meter)
            pool.submit(list(islice(jobs, max(0, JOBS_AHEAD - pool.outstanding))))
            if meter.used - used_before == count:
                return None
            pool.submit(self._faults.probes(idle=not pool.outstanding), urgent=True)
            if meter.seconds > overrun_ends or (math.isfinite(overrun_ends) and not pool.outstanding):
                return "time"
            if meter.seconds_left < -_SECONDS_BEFORE_SAYING and not (said or meter.stage.budget):
                self._observer.note(f"Time is up. Running replications get {duration(self._overrun(meter))} to finish.")
                said = True
            lost = pool.lost_seconds
            outcomes = pool.collect(_SECONDS_BETWEEN_COMMITS)
            if math.isinf(overrun_ends):
                meter.refund(pool.lost_seconds - lost)
            if outcomes or clock.now() > next_commit:
                self._hand_in(outcomes, record)
                next_commit = clock.now() + _SECONDS_BETWEEN_IDLE_COMMITS
            self._observer.update(meter.show(meter.used - used_before, count))
        return "interrupt"

    def _hand_in(self, outcomes: list[Outcome], record: Record) -> None:
        record(outcomes)
        self._busy += sum(outcome.seconds for outcome in outcomes)
        self._longest_run = max([self._longest_run, *(each.seconds for each in outcomes if each.status == OK)])

    def _overrun(self, meter: Meter) -> float:
        by_share = 0 if meter.stage.budget else _OVERRUN_SHARE * (meter.stage.time_limit or 0)
        return max(_LEAST_OVERRUN, by_share, _OVERRUN_IN_RUNS * self._longest_run)
