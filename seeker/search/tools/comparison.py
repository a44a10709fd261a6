"""Noise-aware comparison, which the local search methods share."""

import numpy as np

from seeker.search.context import Search, Steps
from seeker.stats.moments import Floats
from seeker.study.space import Point

_FIRST, _CLEAR = 2, 1.5  # replications to begin with; standard errors that settle a comparison
# A comparison may take one in so many of the replications spent so far, as if at most so many were left.
_PART_FOR_A_COMPARISON, _MOST_LEFT = 100, 1e4
_PRICE_OF_A_VIOLATION = 3  # times the range of the means, for each tolerance: more than any gain in the objective
_RANDOM_STARTS, _MORE_IF_ALL_FAIL = 4, 8


def gains_over(search: Search, incumbent: Point, challengers: list[Point]) -> Steps[dict[Point, float]]:
    """How much better each working challenger is, on shared seeds.

    Replications double for those that may be the best of the lot, until that is clear or matters less than
    delta. Later in the budget, closer calls are worth more replications.
    """
    challengers = [point for point in dict.fromkeys(challengers) if point != incumbent]
    budget = search.budget
    most = _FIRST + min(budget.left, _MOST_LEFT) / budget.share_left * budget.spent / _PART_FOR_A_COMPARISON
    n, undecided, gains = _FIRST, challengers, dict[Point, float]()
    while undecided:
        yield from search.replicate([incumbent, *undecided], n)
        working = search.working(challengers)
        if search.has_failed(incumbent) or not working:
            return dict.fromkeys(working, np.inf)
        gain, error = _gains(search, [incumbent, *working])
        gains = dict(zip(working, gain[1:].tolist(), strict=True))
        close = (gain + _CLEAR * error > gain.max()) & (error > search.delta / 2)
        n *= 2
        contested = close.sum() > 1 and n <= most
        undecided = [point for point, is_close in zip(working, close[1:], strict=True) if is_close and contested]
    return gains


def _gains(search: Search, points: list[Point]) -> tuple[Floats, Floats]:
    """Of each over the first, with their standard errors: paired where they share seeds."""
    runs = search.runs(points)
    paired, plain = runs.differences_from(0), runs.moments
    gain = np.where(paired.n > 1, paired.mean, plain.mean - plain.mean[0])
    of_paired = paired.typical_variance() / np.maximum(paired.n, 1)
    error = np.sqrt(np.where(paired.n > 1, of_paired, plain.typical_variance() * (1 / plain.n + 1 / plain.n[0])))
    violation = search.violations(points)
    return gain + (violation[0] - violation) * price_of_a_violation(search, plain.mean), error


def price_of_a_violation(search: Search, means: Floats) -> float:
    """For each tolerance, among systems with these means."""
    return float(search.delta + _PRICE_OF_A_VIOLATION * np.ptp(means))


def best_of(search: Search, incumbent: Point, challengers: list[Point]) -> Steps[Point]:
    gains = yield from gains_over(search, incumbent, challengers)
    winner = max(gains, key=gains.__getitem__, default=incumbent)
    return winner if gains.get(winner, 0) > 0 else incumbent


def starting_point(search: Search) -> Steps[Point | None]:
    """The best of the user's systems, the stored ones, the middle and a few at random; None if nothing works."""
    yield from search.read_budget()
    middle = search.space.nearest(search.space.middle(), search.rng)
    yield from search.replicate([*search.start, *filter(None, [middle]), *search.unvisited(_RANDOM_STARTS)], _FIRST)
    while not search.leaders and (points := search.unvisited(_MORE_IF_ALL_FAIL)):
        yield from search.replicate(points, _FIRST)
    return next(iter(search.leaders), None)


def fresh_start(search: Search, champion: Point, finalist: Point) -> Steps[tuple[Point, Point | None]]:
    """After a descent has ended: the better of the two, and somewhere new to start, if anywhere is left."""
    champion = yield from best_of(search, champion, [finalist])
    search.recommended = [champion]
    while points := search.unvisited(_RANDOM_STARTS):
        yield from search.replicate(points, _FIRST)
        if ranked := search.ranked(points):
            return champion, ranked[0]
    return champion, None
