"""The methods that do not learn: the user's systems, every system, and random systems."""

import math

from seeker.search.context import Replications, Search, Steps
from seeker.search.tools.enumeration import LONG_ROUND, USUAL_REPLICATIONS, exhaust, in_one_trip


def manual(search: Search, *, replications: Replications = USUAL_REPLICATIONS) -> Steps[None]:
    if search.budget.by_trips:
        return (yield from in_one_trip(search, search.start, replications))
    # One each first: a budget that ends early then still leaves every system in the selection.
    yield from search.replicate(search.start, 1)
    yield from search.replicate(search.start, replications)


def exhaustive(search: Search, *, replications: Replications = USUAL_REPLICATIONS) -> Steps[None]:
    yield from exhaust(search, replications)


def random(search: Search, *, replications: Replications = USUAL_REPLICATIONS) -> Steps[None]:
    if search.budget.by_trips:
        points = search.unvisited(math.ceil(search.budget.left / replications), besides=search.start)
        return (yield from search.replicate([*search.start, *points], replications))
    yield from search.replicate(search.start, replications)
    # Nothing here depends on outputs, so rounds can be long, and workers seldom wait for one to end.
    while points := search.unvisited(math.ceil(LONG_ROUND * search.batch / replications)):
        yield from search.replicate(points, replications)
