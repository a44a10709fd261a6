"""What comes before a method: the user's systems, the extreme points, and the exhaustor.

Boesel, Nelson and Ishii (2003), section 2.
"""

import math
from itertools import product

from seeker.search.context import Search, Steps
from seeker.search.tools.enumeration import exhaust
from seeker.study.space import Point

_MOST_EXTREMES = 256
_EXTREMES_BEFORE_TIMING = 4
_TRIES_FOR_A_CORNER = 8
REPLICATIONS_TO_EXHAUST = 3


def opening(search: Search, replications: int, share_for_extremes: float = 0.25) -> Steps[bool]:
    """Returns whether it exhausted the space, which leaves nothing for a method to do."""
    yield from search.read_budget()
    if search.budget.by_trips:  # these few are worth no trip, so the method's first round takes the user's systems
        if exhausts := fits_budget(search):
            yield from exhaust(search)
        return exhausts
    yield from search.replicate(search.start, replications)
    if math.isinf(search.budget.left):  # a time budget means little until something has been timed
        yield from search.replicate(extreme_points(search, _EXTREMES_BEFORE_TIMING), replications)
    if not fits_budget(search):
        affordable = min(search.budget.left * share_for_extremes / replications, _MOST_EXTREMES)
        yield from search.replicate(extreme_points(search, max(2, int(affordable))), replications)
        if not fits_budget(search):
            return False
    yield from exhaust(search)
    return True


def fits_budget(search: Search) -> bool:
    """Whether what is left, at the pace seen so far, pays for every system not yet visited."""
    if math.isinf(search.budget.left):
        return False
    affordable = len(search.samples) + int(search.budget.left / REPLICATIONS_TO_EXHAUST)
    return search.space.size(at_most=affordable) is not None


def extreme_points(search: Search, most: int) -> list[Point]:
    """The grid's corners, or a spread-out sample of them, each moved inside the constraints."""
    ends = [
        sorted({0, variable.size - 1}) if variable.ordered else list(range(variable.size))
        for variable in search.space.variables
    ]
    if math.prod(map(len, ends)) <= most:
        corners = list(product(*ends))
    else:
        corners = _spread_out(search, ends, most - len(search.samples))
    inside = (search.space.nearest(corner, search.rng) for corner in corners)
    return [point for point in inside if point is not None]


def _spread_out(search: Search, ends: list[list[int]], count: int) -> list[Point]:
    """Each corner is the best of a few random ones at differing from those before it."""
    corners = [tuple(end[0] for end in ends), tuple(end[-1] for end in ends)]

    def distance(candidate: Point) -> int:
        return min(sum(a != b for a, b in zip(candidate, corner, strict=True)) for corner in corners)

    while len(corners) < count:
        corners.append(max((tuple(map(search.rng.choice, ends)) for _ in range(_TRIES_FOR_A_CORNER)), key=distance))
    return corners[: max(count, 0)]
