"""The methods that do not learn: the user's systems, every system, and random systems."""

import math
from contextlib import suppress

from seeker.search.context import Replications, Search, Steps
from seeker.study.space import Point, Undecided

USUAL_REPLICATIONS = 5


def manual(search: Search, *, replications: Replications = USUAL_REPLICATIONS) -> Steps[None]:
    # One each first: a budget that ends early then still leaves every system in the selection.
    yield from search.replicate(search.start, 1)
    yield from search.replicate(search.start, replications)


def exhaustive(search: Search, *, replications: Replications = USUAL_REPLICATIONS) -> Steps[None]:
    yield from search.replicate(search.start, 1)
    waiting: list[Point] = []
    with suppress(Undecided):
        for point in search.space.points(expected=min(search.space.grid_size, 50_000)):
            waiting.append(point)
            if len(waiting) == 16 * search.batch:
                yield from search.replicate(waiting, 1)
                waiting = []
    yield from search.replicate(waiting, 1)
    yield from search.replicate(list(search.samples), replications)


def random(search: Search, *, replications: Replications = USUAL_REPLICATIONS) -> Steps[None]:
    yield from search.replicate(search.start, replications)
    # Nothing here depends on outputs, so rounds can be long, and workers seldom wait for one to end.
    while points := search.unvisited(math.ceil(16 * search.batch / replications)):
        yield from search.replicate(points, replications)
