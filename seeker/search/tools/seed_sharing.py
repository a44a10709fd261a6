"""Comparisons with about the same number of systems on each seed, whatever the size of a round."""

import math

from seeker.search.context import Search, Steps
from seeker.study.space import Point

# More compare more sharply; fewer use more seeds, so that what is found is not the best of a few seeds.
_SYSTEMS_ON_A_SEED = 16


class SeedSharing:
    def __init__(self, search: Search) -> None:
        self._search, self._n = search, 0
        self._on_the_last_seeds: set[Point] = set()

    def compare(self, systems: list[Point], n: int, may_split: bool = True) -> Steps[None]:
        """A large round is split into groups. A small one joins the last, without the systems that ran in that."""
        search, earlier = self._search, self._on_the_last_seeds
        new = [system for system in systems if system not in earlier]
        has_room = n == self._n and 0 < len(earlier) <= _SYSTEMS_ON_A_SEED - len(systems)
        if new and has_room and search.common_seeds and not search.budget.by_trips:  # a trip is always filled
            earlier.update(new)
            yield from search.join_comparison(new, n)
        else:
            groups = math.ceil(len(systems) / _SYSTEMS_ON_A_SEED) if may_split else 1
            self._n, self._on_the_last_seeds = n, set(systems)
            yield from search.compare(systems, n, groups=groups)
