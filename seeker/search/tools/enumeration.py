"""Simulating every allowed system."""

from contextlib import suppress

from seeker.search.context import Search, Steps
from seeker.study.space import Point, Undecided

USUAL_REPLICATIONS = 5
LONG_ROUND = 16  # batches, where no output decides what comes next
_MOST_EXPECTED = 50_000  # systems; it bounds the work of looking for allowed ones


def exhaust(search: Search, replications: int = USUAL_REPLICATIONS) -> Steps[None]:
    yield from search.replicate(search.start, 1)
    waiting: list[Point] = []
    with suppress(Undecided):
        for point in search.space.points(expected=min(search.space.grid_size, _MOST_EXPECTED)):
            waiting.append(point)
            if len(waiting) == LONG_ROUND * search.batch:
                yield from search.replicate(waiting, 1)
                waiting = []
    yield from search.replicate(waiting, 1)
    yield from search.replicate(list(search.samples), replications)
