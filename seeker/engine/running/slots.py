"""A round, written out as one slot for each replication."""

from collections.abc import Mapping

import numpy as np

from seeker.engine.data.judge import excess, margins, other_objectives
from seeker.rounds import Budget, Reply, Round
from seeker.simulators.spec import Outputs
from seeker.stats.moments import Floats, Ints, positions
from seeker.study.model import Study
from seeker.study.scalars import Value


class Slots:
    def __init__(self, study: Study, request: Round, systems: Ints) -> None:
        self._study, self._request, self._systems = study, request, systems
        self._starts = np.cumsum(request.count) - request.count
        size, constraints = int(request.count.sum()), len(study.output_constraints)
        self._values = np.zeros(size)  # NaN for a failure that excludes its system
        self._filled = np.zeros(size, bool)
        self._excess = np.zeros((size, constraints)) if constraints else None
        self._outputs = np.zeros((size, len(request.outputs))) if request.outputs else None
        self._margins = np.zeros((size, len(study.requirements))) if request.margins else None
        self._others = np.zeros((size, len(study.objectives) - 1)) if study.has_several_objectives else None
        self.needs_outputs = bool(constraints or request.outputs or request.margins or study.has_several_objectives)

    def at(self, request: int, position: int) -> int:
        return int(self._starts[request] + position - self._request.first[request])

    def fill(self, slot: int, objective: float | None) -> None:
        self._values[slot] = np.nan if objective is None else objective
        self._filled[slot] = True

    def fill_outputs(self, slot: int, variables: Mapping[str, Value], outputs: Outputs) -> None:
        if self._excess is not None:
            self._excess[slot] = excess(self._study, variables, outputs)
        if self._margins is not None:
            self._margins[slot] = margins(self._study, variables, outputs)
        if self._others is not None:
            self._others[slot] = other_objectives(self._study, variables, outputs)
        if self._outputs is not None:
            values = map(outputs.get, self._request.outputs)
            self._outputs[slot] = [value if isinstance(value, int | float) else np.nan for value in values]

    def largest(self) -> Floats:
        """The size of each objective's largest value."""
        columns = [self._values, *(() if self._others is None else self._others.T)]
        return np.array([np.fmax.reduce(np.abs(column), initial=0) for column in columns])

    def empty(self) -> Ints:
        return np.flatnonzero(~self._filled)

    def describe(self, slots: Ints) -> tuple[Ints, Ints]:
        """The system of each slot, and its position in the stream."""
        request = self._request_of(slots)
        return self._systems[request], self._request.first[request] + slots - self._starts[request]

    def seed_by_seed(self, slots: Ints) -> Ints:
        """In an order in which every system advances through its request at the same rate."""
        request = self._request_of(slots)
        return slots[np.argsort((slots - self._starts[request]) / self._request.count[request], kind="stable")]

    def reply(self, budget: Budget) -> Reply:
        """Each request's values up to its first gap: those that happened to finish early are biased."""
        count, gaps = self._request.count.copy(), self.empty()
        request = self._request_of(gaps)
        np.minimum.at(count, request, gaps - self._starts[request])
        failed = np.zeros(len(count), bool)
        failed[self._request_of(np.flatnonzero(np.isnan(self._values)))] = True
        count[failed] = 0
        slots = positions(self._starts, count)
        tables = self._excess, self._outputs, self._margins, self._others
        beside = (None if table is None else table[slots] for table in tables)
        return Reply(self._study.sign * self._values[slots], count, failed, budget, *beside)

    def _request_of(self, slots: Ints) -> Ints:
        return np.searchsorted(self._starts, slots, side="right") - 1
