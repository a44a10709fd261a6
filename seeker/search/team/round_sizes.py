"""How large a round should be, for the methods that think between rounds."""

import math

from seeker.search.context import Search

# The broad design. A larger one finds more basins, and leaves less to climb them.
_DESIGNS_PART, _DESIGNS_LARGEST_PART = 6, 3  # it takes one in so many replications, or up to one in so many
_SMALLEST_DESIGN, _LARGEST_DESIGN = 4, 100  # systems

# Later rounds. More of them adapt sooner, and take more thought.
_ROUNDS = 36  # that a budget is spread over
_MOST_BATCHES = 4  # in one round
_FEWEST_SYSTEMS, _MOST_SYSTEMS = 8, 40
_MOST_SYSTEMS_WITH_LISTS = 14  # so that most of a search stays within the metamodel's window
_USUAL_SYSTEMS = 10  # and one more for every two variables
_TO_RESOLVE = 8  # times noise / delta^2: the replications that give a difference a standard error of half of delta

# Under a time budget, a simulator may be so fast that replications are cheaper than thought. Rounds then grow.
MOST_THINKING = 0.2  # of the clock
_LEAST_GROWTH, _MOST_GROWTH = 0.7, 8  # factors, from one round to the next
FEWEST_ROUNDS = 8

# A large batch means a cluster, where idle workers cost more than spare replications.
_BATCH_OF_ONE_MACHINE, _BATCH_OF_A_CLUSTER = 64, 256
_LARGEST_DESIGN_ON_A_CLUSTER, _MOST_SYSTEMS_ON_A_CLUSTER = 300, 200
_REPLICATIONS_ON_A_CLUSTER = 4

_MOST_SYSTEMS_IN_A_TRIP = 64  # choosing more takes long, and a larger trip replicates them

_MOST_REPLICATIONS = 1e6  # in place of a budget that is not yet known


class RoundSizes:
    def __init__(self, search: Search) -> None:
        self._search, batch = search, search.batch
        self._usual_systems = _USUAL_SYSTEMS + len(search.space.variables) / 2
        self._fewest = int(batch * min(1, batch / _BATCH_OF_A_CLUSTER)) if batch > _BATCH_OF_ONE_MACHINE else 0
        self._growth = 1.0

    @property
    def _total(self) -> float:
        budget = self._search.budget
        return min(budget.left / budget.share_left, _MOST_REPLICATIONS)

    def design(self) -> tuple[int, int]:
        """The systems of a first, broad look, and the replications of each."""
        if self._search.budget.by_trips:
            return self._size_trip(_LARGEST_DESIGN)
        wanted = max(2 * (len(self._search.space.declared) + 1), self._total / _DESIGNS_PART)
        systems = int(min(wanted, _LARGEST_DESIGN, max(self._total / _DESIGNS_LARGEST_PART, _SMALLEST_DESIGN)))
        systems = max(systems, min(self._fewest // 2, _LARGEST_DESIGN_ON_A_CLUSTER))
        return systems, max(1, math.ceil(self._fewest / systems))

    def size_round(self, noise: float) -> tuple[int, int]:
        """Its systems, and the replications of each, given the variance that common seeds leave."""
        search = self._search
        if search.budget.by_trips:
            return self._size_trip(_MOST_SYSTEMS_IN_A_TRIP)
        size = min(self._total / _ROUNDS, _MOST_BATCHES * search.batch)
        most = _MOST_SYSTEMS_WITH_LISTS if search.space.has_lists else _MOST_SYSTEMS
        systems = int(min(max(size / 2, _FEWEST_SYSTEMS), self._usual_systems, most))
        # More replications than resolve a difference are better spent on other systems.
        n = max(1, min(round(size / systems), math.ceil(min(_TO_RESOLVE * noise / search.delta**2, size))))
        size = max(self._grown(systems * n), self._fewest)
        systems = max(systems, min(self._fewest // _REPLICATIONS_ON_A_CLUSTER, _MOST_SYSTEMS_ON_A_CLUSTER))
        return systems, max(1, math.ceil(size / systems))

    def size_round_of_a_front(self, noise: float) -> tuple[int, int]:
        """The noise is in squared deltas. Where few replications will do, a front has use for more systems."""
        systems, n = self.size_round(noise * self._search.delta**2)
        size = min(self._total / _ROUNDS, _MOST_BATCHES * self._search.batch)
        return systems if self._search.budget.by_trips else max(systems, min(int(size / n), _MOST_SYSTEMS)), n

    def leaving_a_last_round(self, systems: int, n: int, last: int) -> tuple[int, int]:
        """A round's size, cut down so that the budget's last replications can go to the predicted optimum."""
        spare = self._search.budget.left - last
        if spare >= systems * n or self._search.budget.by_trips:
            return systems, n
        n = max(1, int(spare // systems))
        return min(systems, max(int(spare // n), 1)), n

    def groups(self, systems: int) -> int:
        """Each has seeds of its own. With one seed for each trip, a search would find the optimum of those few."""
        return math.ceil(systems / self._usual_systems) if self._search.budget.by_trips else 1

    def _size_trip(self, most: int) -> tuple[int, int]:
        size = self._search.budget.for_a_trip
        n = math.ceil(size / most)
        return size // n, n

    def _grown(self, size: int) -> float:
        if thinking := self._search.budget.thinking:
            self._growth = max(1.0, self._growth * min(max(thinking / MOST_THINKING, _LEAST_GROWTH), _MOST_GROWTH))
        return min(size * self._growth, max(self._total / FEWEST_ROUNDS, size))
