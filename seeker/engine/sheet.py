"""A round, written out as one slot for each replication."""

import numpy as np

from seeker.rounds import Budget, Reply, Round
from seeker.stats.moments import Ints, positions


class Sheet:
    def __init__(self, request: Round, systems: Ints, constraints: int) -> None:
        self._request, self._systems = request, systems
        self._starts = np.cumsum(request.count) - request.count
        self._values = np.zeros(int(request.count.sum()))  # NaN for a failure that excludes its system
        self._filled = np.zeros(len(self._values), bool)
        self.excess = np.zeros((len(self._values), constraints)) if constraints else None
        self.outputs = np.zeros((len(self._values), len(request.outputs))) if request.outputs else None

    def slot(self, request: int, position: int) -> int:
        return int(self._starts[request] + position - self._request.first[request])

    def fill(self, slot: int, objective: float | None) -> None:
        self._values[slot] = np.nan if objective is None else objective
        self._filled[slot] = True

    def empty_slots(self) -> Ints:
        return np.flatnonzero(~self._filled)

    def describe(self, slots: Ints) -> tuple[Ints, Ints]:
        """The system of each slot, and its position in the stream."""
        request = np.searchsorted(self._starts, slots, side="right") - 1
        return self._systems[request], self._request.first[request] + slots - self._starts[request]

    def seed_by_seed(self, slots: Ints) -> Ints:
        """In an order in which every system advances through its request at the same rate."""
        request = np.searchsorted(self._starts, slots, side="right") - 1
        return slots[np.argsort((slots - self._starts[request]) / self._request.count[request], kind="stable")]

    def reply(self, sign: int, budget: Budget) -> Reply:
        """Each request's values up to its first gap: those that happened to finish early are biased."""
        count = self._request.count.copy()
        gaps = self.empty_slots()
        request = np.searchsorted(self._starts, gaps, side="right") - 1
        np.minimum.at(count, request, gaps - self._starts[request])
        failed = np.zeros(len(count), bool)
        failed[np.searchsorted(self._starts, np.flatnonzero(np.isnan(self._values)), side="right") - 1] = True
        count[failed] = 0
        slots = positions(self._starts, count)
        excess, outputs = (None if table is None else table[slots] for table in (self.excess, self.outputs))
        return Reply(sign * self._values[slots], count, failed, budget, excess, outputs)
