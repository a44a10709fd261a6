"""From the outcomes of one round's jobs to rows of the store, and to the round's slots."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field

from seeker.engine.data.judge import judge_outcome, penalty
from seeker.engine.running.faults import FaultWatch
from seeker.engine.running.meter import Meter
from seeker.engine.running.slots import Slots
from seeker.engine.running.units import UnitWatch
from seeker.errors import SimulatorError
from seeker.phrases import storable
from seeker.rounds import Round
from seeker.simulators.spec import OK, Outcome
from seeker.stats.moments import Ints
from seeker.store.records import Replication
from seeker.store.replications import Replications
from seeker.study.model import Study
from seeker.study.scalars import Value

Variables = Callable[[int], dict[str, Value]]  # of a system, by its id
Place = tuple[int, int, int]  # a slot, with its system and its position in the stream


@dataclass
class Recorder:
    study: Study
    replications: Replications
    faults: FaultWatch
    units: UnitWatch
    meter: Meter
    stream: str
    slots: Slots
    again: bool  # whether the round is of stored failures, which get another try
    places: dict[int, Place] = field(default_factory=dict)  # of the jobs that are out, by id
    _to_replace: set[int] = field(default_factory=set)  # slots whose stored failure gives way to a new try

    def recall(self, request: Round, systems: Ints, variables: Variables) -> None:
        """Fills the slots that the store can."""
        stored = self.replications.lookup(self.stream, systems, request.first, request.count)
        for index, position, objective, settled, outputs in stored:
            slot = self.slots.at(index, position)
            if self.again or not settled:
                self._to_replace.add(slot)
                continue
            self.slots.fill(slot, objective)
            if self.slots.needs_outputs and objective is not None:
                self.slots.fill_outputs(slot, variables(int(systems[index])), json.loads(outputs or "{}"))

    def record(self, outcomes: list[Outcome]) -> None:
        """In one transaction. A change of units stops the run, but only after the other outcomes are stored."""
        comparable, objection = self._in_the_usual_units(outcomes)
        objectives = [judge_outcome(self.study, outcome) for outcome in comparable]
        blamed = [failure for outcome in comparable for failure in self.faults.observe(outcome)]
        self._store(comparable, objectives)
        self._settle(blamed)
        self.meter.commit()
        if objection:
            raise objection

    def _in_the_usual_units(self, outcomes: list[Outcome]) -> tuple[list[Outcome], SimulatorError | None]:
        objections = list(map(self.units.objection, outcomes))
        usual = [outcome for outcome, objection in zip(outcomes, objections, strict=True) if not objection]
        return usual, next(filter(None, objections), None)

    def _store(self, outcomes: list[Outcome], objectives: list[float | None]) -> None:
        rows = []
        for outcome, objective in zip(outcomes, objectives, strict=True):
            if self.faults.is_probe(outcome.job):
                continue
            slot, system, position = self.places[outcome.job.id]
            if slot in self._to_replace:
                self.replications.drop_failure(self.stream, system, position)
            rows.append(self._row(outcome, system, position, objective))
            if outcome.status == OK:
                self._count(outcome, objective)
            else:
                self._to_replace.add(slot)
        self.replications.add(rows)

    def _settle(self, failures: list[Outcome]) -> None:
        """They have been shown to be their systems' own, and so count from now on."""
        for failure in failures:
            _, system, position = self.places[failure.job.id]
            self.replications.settle(self.stream, system, position, penalty(self.study))
            self._count(failure, penalty(self.study))

    def _count(self, outcome: Outcome, objective: float | None) -> None:
        slot = self.places.pop(outcome.job.id)[0]
        self.slots.fill(slot, objective)
        if self.slots.needs_outputs and objective is not None:
            self.slots.fill_outputs(slot, outcome.job.variables, outcome.outputs or {})
        self.meter.used += 1

    def _row(self, outcome: Outcome, system: int, position: int, objective: float | None) -> Replication:
        stage, ok = self.meter.stage, outcome.status == OK
        objective = penalty(self.study) if self.again and not ok else objective
        outputs = None if outcome.outputs is None else json.dumps(outcome.outputs)
        error = None if ok else storable(f"{outcome.reason}\n{outcome.evidence}".strip())
        return Replication(
            system, stage.phase, stage.id, self.meter.round, self.stream, position, outcome.job.seed,
            outcome.status, objective, outputs, outcome.seconds, outcome.attempts, error, settled=ok or self.again,
        )  # fmt: skip
