"""Simulating every allowed system."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from seeker.search.context import Search, Steps
from seeker.study.space import Point, Undecided

USUAL_REPLICATIONS = 5
LONG_ROUND = 16  # batches, where no output decides what comes next
_MOST_EXPECTED = 50_000  # systems; it bounds the work of looking for allowed ones


def exhaust(search: Search, replications: int = USUAL_REPLICATIONS) -> Steps[None]:
    points = _all_points(search)
    if search.budget.by_trips:
        yield from in_one_trip(
            search, [*search.start, *islice(points, int(search.budget.left) + len(search.samples))], replications
        )
        return
    yield from search.replicate(search.start, 1)
    while waiting := list(islice(points, LONG_ROUND * search.batch)):
        yield from search.replicate(waiting, 1)
    yield from search.replicate(list(search.samples), replications)


def in_one_trip(search: Search, points: Sequence[Point], replications: int) -> Steps[None]:
    """Fewer of each, where the budget would otherwise leave some systems out."""
    stored = [search.samples[point].n if point in search.samples else 0 for point in set(points)]
    while replications > 1 and sum(max(replications - n, 0) for n in stored) > search.budget.left:
        replications -= 1
    yield from search.replicate(points, replications)


def _all_points(search: Search) -> Iterator[Point]:
    with suppress(Undecided):
        yield from search.space.points(expected=min(search.space.grid_size, _MOST_EXPECTED))
