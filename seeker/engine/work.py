"""One round's replications, on their way through the workers and into the store."""

import json
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import count, islice

import numpy as np

from seeker import clock
from seeker.engine.faults import FaultWatch
from seeker.engine.idleness import Idleness
from seeker.engine.judge import excess, judge_outcome, penalty
from seeker.engine.meter import Meter
from seeker.engine.observer import Observer
from seeker.engine.seeds import SHARED, Scramble, Seeds
from seeker.engine.sheet import Sheet
from seeker.engine.units import UnitWatch
from seeker.errors import SeekerError, SimulatorError
from seeker.phrases import duration, storable
from seeker.rounds import Round
from seeker.simulators.spec import OK, Job, Outcome, Outputs
from seeker.stats.moments import Ints
from seeker.store.records import SEARCH, SELECTION, Replication
from seeker.store.store import Store
from seeker.study.model import Study
from seeker.study.scalars import Value
from seeker.workers import Pool

_SECONDS_BETWEEN_COMMITS = 0.1
_SECONDS_BETWEEN_IDLE_COMMITS = 1.0  # of only the clock
LEAST_OVERRUN = 5.0
_SECONDS_BEFORE_SAYING = 0.3
_JOBS_AHEAD = 5000

Variables = Callable[[int], dict[str, Value]]  # of a system, by its id


@dataclass
class Shop:
    """What all the rounds of a run share."""

    study: Study
    store: Store
    pool: Pool
    observer: Observer
    charged_until: float = field(default_factory=clock.now)  # a budget pays for the time between its stages too

    def __post_init__(self) -> None:
        self.seeds = Seeds(self.store, Scramble(self.study.seed, *self.study.simulator.seed_range))
        self.faults = FaultWatch(self.study, self.store)
        self.units = UnitWatch(self.study, self.store.replications.latest_outputs())
        self.idleness = Idleness()
        self.job_ids = count(1)
        self.longest_run = self.store.replications.recent_seconds() or 0.0


class Work:
    def __init__(
        self, shop: Shop, meter: Meter, request: Round, systems: Ints, variables: Variables, again: bool
    ) -> None:
        self._again = again
        self._shop, self._meter, self._variables = shop, meter, variables
        self._study, self._store, self._pool = shop.study, shop.store, shop.pool
        self._stream = meter.stream(request.stream)
        self._shared = request.common and self._study.common_seeds
        self._places: dict[int, tuple[int, int, int]] = {}  # by job: its slot, system and position
        self._to_replace: set[int] = set()
        self._busy = 0.0
        self.sheet = Sheet(request, systems, len(self._study.output_constraints))
        self._wanted_outputs = request.outputs
        self._reads_outputs = bool(request.outputs or self._study.output_constraints)
        stored = self._store.replications.lookup(self._stream, systems, request.first, request.count)
        for index, position, objective, settled, outputs in stored:
            if settled and not again:
                slot = self.sheet.slot(index, position)
                self.sheet.fill(slot, objective)
                if self._reads_outputs and objective is not None:
                    self._read_outputs(slot, variables(int(systems[index])), json.loads(outputs or "{}"))
            else:
                self._to_replace.add(self.sheet.slot(index, position))

    def run(self, slots: Ints) -> None:
        if not len(slots):
            return
        stage = self._meter.stage
        if stage.phase == SEARCH:
            self._store.outdate_selections()
        self._reserve_seeds(slots)
        began = self._meter.seconds
        try:
            # In a selection, what a deadline leaves of a round should be the same seeds of all its systems.
            self._pump(self.sheet.seed_by_seed(slots) if stage.phase == SELECTION else slots)
        except SeekerError as error:
            stage.stopped_by = "failures" if isinstance(error, SimulatorError) else None
            self._record(self._pool.abandon())
            raise
        if stage.stopped_by:
            self._record(self._pool.abandon())
        self._shop.idleness.add(len(slots), self._busy, (self._meter.seconds - began) * self._pool.size)

    def _reserve_seeds(self, slots: Ints) -> None:
        systems, positions = self.sheet.describe(slots)
        if self._shared:
            self._shop.seeds.reserve(self._stream, np.array([SHARED]), np.array([positions.max() + 1]))
        else:
            last = np.flatnonzero(np.diff(systems, append=-1))
            self._shop.seeds.reserve(self._stream, systems[last], positions[last] + 1)

    def _jobs(self, slots: Ints) -> Iterator[Job]:
        for start in range(0, len(slots), _JOBS_AHEAD):
            some = slots[start : start + _JOBS_AHEAD]
            systems, positions = self.sheet.describe(some)
            owners = np.full_like(systems, SHARED) if self._shared else systems
            seeds = self._shop.seeds.at(self._stream, owners, positions)
            variables = {system: self._variables(system) for system in set(systems.tolist())}
            for slot, system, position, seed in np.column_stack((some, systems, positions, seeds)).tolist():
                job = Job(next(self._shop.job_ids), seed, variables[system])
                self._places[job.id] = slot, system, position
                yield job

    def _pump(self, slots: Ints) -> None:
        meter, pool, faults = self._meter, self._pool, self._shop.faults
        jobs, used_before = self._jobs(slots), meter.used
        faults.begin_round()
        overrun_ends, said, next_commit = math.inf, False, 0.0
        while True:
            if self._shop.observer.interrupted:
                meter.stage.stopped_by = "interrupt"
                return
            if meter.seconds_left <= 0 and math.isinf(overrun_ends):
                jobs = iter(())
                pool.withdraw()
                overrun_ends = meter.seconds + self._overrun()
            pool.submit(list(islice(jobs, max(0, _JOBS_AHEAD - pool.outstanding))))
            if meter.used - used_before == len(slots):
                return
            pool.submit(faults.probes(idle=not pool.outstanding), urgent=True)
            if meter.seconds > overrun_ends or (math.isfinite(overrun_ends) and not pool.outstanding):
                meter.stage.stopped_by = "time"
                return
            if meter.seconds_left < -_SECONDS_BEFORE_SAYING and not (said or meter.stage.budget):
                self._shop.observer.note(f"Time is up. Running replications get {duration(self._overrun())} to finish.")
                said = True
            lost = pool.lost_seconds
            outcomes = pool.collect(_SECONDS_BETWEEN_COMMITS)
            if math.isinf(overrun_ends):
                meter.refund(pool.lost_seconds - lost)
            if outcomes or clock.now() > next_commit:
                self._record(outcomes)
                next_commit = clock.now() + _SECONDS_BETWEEN_IDLE_COMMITS
            self._show(meter.used - used_before, len(slots))

    def _overrun(self) -> float:
        """How long running replications may go on once the time is up."""
        stage = self._meter.stage
        by_share = 0 if stage.budget else 0.1 * (stage.time_limit or 0)
        return max(LEAST_OVERRUN, by_share, 1.5 * self._shop.longest_run)

    def _record(self, outcomes: list[Outcome]) -> None:
        replications, faults = self._store.replications, self._shop.faults
        rows, settled, objections = [], [], []
        for outcome in outcomes:
            if objection := self._shop.units.objection(outcome):
                objections.append(objection)
                continue
            objective = judge_outcome(self._study, outcome)
            self._busy += outcome.seconds
            if objective is not None and outcome.seconds > self._shop.longest_run:
                self._shop.longest_run = outcome.seconds
            settled += faults.observe(outcome)
            if faults.is_probe(outcome.job):
                continue
            slot, system, position = self._places[outcome.job.id]
            if slot in self._to_replace:
                replications.drop_failure(self._stream, system, position)
            rows.append(self._row(outcome, system, position, objective))
            if outcome.status == OK:
                self._count(outcome, objective)
            else:
                self._to_replace.add(slot)
        replications.add(rows)
        for failure in settled:
            replications.settle(self._stream, *self._places[failure.job.id][1:], penalty(self._study))
            self._count(failure, penalty(self._study))
        self._meter.commit()
        if objections:
            raise objections[0]

    def _count(self, outcome: Outcome, objective: float | None) -> None:
        slot = self._places.pop(outcome.job.id)[0]
        self.sheet.fill(slot, objective)
        if self._reads_outputs and objective is not None:
            self._read_outputs(slot, outcome.job.variables, outcome.outputs or {})
        self._meter.used += 1

    def _read_outputs(self, slot: int, variables: dict[str, Value], outputs: Outputs) -> None:
        if self.sheet.excess is not None:
            self.sheet.excess[slot] = excess(self._study, variables, outputs)
        if self.sheet.outputs is not None:
            values = map(outputs.get, self._wanted_outputs)
            self.sheet.outputs[slot] = [value if isinstance(value, int | float) else np.nan for value in values]

    def _row(self, outcome: Outcome, system: int, position: int, objective: float | None) -> Replication:
        stage, ok = self._meter.stage, outcome.status == OK
        objective = penalty(self._study) if self._again and not ok else objective
        outputs = None if outcome.outputs is None else json.dumps(outcome.outputs)
        error = None if ok else storable(f"{outcome.reason}\n{outcome.evidence}".strip())
        return Replication(
            system, stage.phase, stage.id, self._meter.round, self._stream, position, outcome.job.seed,
            outcome.status, objective, outputs, outcome.seconds, outcome.attempts, error, settled=ok or self._again,
        )  # fmt: skip

    def _show(self, done: int, total: int) -> None:
        progress = self._meter.show(done, total)
        self._shop.observer.update(progress)
