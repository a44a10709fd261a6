"""How large a round should be, for the methods that think between rounds."""

import math

from seeker.search.context import Search

_ROUNDS = 36  # that a budget is spread over
MOST_THINKING = 0.2  # of the clock, under a time budget


class RoundSizes:
    def __init__(self, search: Search) -> None:
        self._search = search
        self._dimension = len(search.space.variables)
        # A large batch means a cluster, where idle workers cost more than spare replications.
        self._fewest = int(search.batch * min(1, search.batch / 256)) if search.batch > 64 else 0
        self._haste = 1.0

    @property
    def _total(self) -> float:
        budget = self._search.budget
        return min(budget.left / max(1 - budget.spent, 0.01), 1e6)

    def design(self) -> tuple[int, int]:
        """The systems of a first, broad look, and the replications of each."""
        systems = int(min(max(2 * self._dimension + 2, self._total / 6), 100, max(self._total / 3, 4)))
        systems = max(systems, min(self._fewest // 2, 300))
        return systems, max(1, math.ceil(self._fewest / systems), min(int(self._total / 8 / systems), 3))

    def leaving_a_last_round(self, systems: int, n: int, last: int) -> tuple[int, int]:
        """A round's size, cut down so that the budget's last replications can go to the predicted optimum."""
        spare = self._search.budget.left - last
        if spare >= systems * n:
            return systems, n
        n = max(1, int(spare // systems))
        return min(systems, max(int(spare // n), 1)), n

    def next_round(self, noise: float) -> tuple[int, int]:
        """Its systems, and the replications of each, given the variance that common seeds leave."""
        search = self._search
        size = min(self._total / _ROUNDS, 4 * search.batch)
        systems = int(min(max(size / 2, 8), 10 + self._dimension / 2, 40))
        # More than it takes to know a difference to half of delta is better spent on other systems.
        n = max(1, min(round(size / systems), math.ceil(min(8 * noise / search.delta**2, 1e9))))
        if search.budget.thinking:  # the simulator is so fast that replications are cheaper than thought
            self._haste = max(1.0, self._haste * min(max(search.budget.thinking / MOST_THINKING, 0.7), 8))
        size = max(min(systems * n * self._haste, max(self._total / 8, systems * n)), self._fewest)
        systems = max(systems, min(self._fewest // 4, 200))
        return systems, max(1, math.ceil(size / systems))
