"""Noise-aware comparison, which the local search methods share."""

import numpy as np

from seeker.search.context import Search, Steps
from seeker.stats.moments import Moments
from seeker.study.space import Point

_FIRST, _CLEAR = 2, 1.5  # replications to begin with; standard errors that settle a comparison


def gains_over(search: Search, incumbent: Point, challengers: list[Point]) -> Steps[dict[Point, float]]:
    """How much better each working challenger is, on shared seeds.

    Replications double for those that may be the best of the lot, until that is clear or matters less than
    delta. Later in the budget, closer calls are worth more replications.
    """
    challengers = [point for point in dict.fromkeys(challengers) if point != incumbent]
    most = _FIRST + min(search.budget.left, 1e4) / max(1 - search.budget.spent, 0.01) * search.budget.spent / 100
    n, undecided, gains = _FIRST, challengers, dict[Point, float]()
    while undecided:
        yield from search.replicate([incumbent, *undecided], n)
        working = search.working(challengers)
        if search.has_failed(incumbent) or not working:
            return dict.fromkeys(working, np.inf)
        runs = search.runs([incumbent, *working])
        count, own, incumbents = runs.paired_with(0)
        paired, plain = Moments.of(own - incumbents, count), runs.moments
        gain = np.where(count > 1, paired.mean, plain.mean - plain.mean[0])
        variance = paired.typical_variance() / np.maximum(count, 1)
        error = np.sqrt(np.where(count > 1, variance, plain.typical_variance() * (1 / plain.n + 1 / plain.n[0])))
        # Under constraints on outputs, less violation beats any gain in the objective.
        violation = search.violations([incumbent, *working])
        gain = gain + (violation[0] - violation) * (search.delta + 3 * np.ptp(plain.mean))
        gains = dict(zip(working, gain[1:].tolist(), strict=True))
        close = (gain + _CLEAR * error > gain.max()) & (error > search.delta / 2)
        n *= 2
        contested = close.sum() > 1 and n <= most
        undecided = [point for point, is_close in zip(working, close[1:], strict=True) if is_close and contested]
    return gains


def best_of(search: Search, incumbent: Point, challengers: list[Point]) -> Steps[Point]:
    gains = yield from gains_over(search, incumbent, challengers)
    winner = max(gains, key=gains.__getitem__, default=incumbent)
    return winner if gains.get(winner, 0) > 0 else incumbent


def starting_point(search: Search) -> Steps[Point | None]:
    """The best of the user's systems, the stored ones, the middle and a few at random; None if nothing works."""
    yield from search.read_budget()
    middle = search.space.nearest(search.space.middle(), search.rng)
    yield from search.replicate([*search.start, *filter(None, [middle]), *search.unvisited(4)], _FIRST)
    while not search.leaders and (points := search.unvisited(8)):
        yield from search.replicate(points, _FIRST)
    return next(iter(search.leaders), None)


def fresh_start(search: Search, champion: Point, finalist: Point) -> Steps[tuple[Point, Point | None]]:
    """After a descent has ended: the better of the two, and somewhere new to start, if anywhere is left."""
    champion = yield from best_of(search, champion, [finalist])
    search.recommended = [champion]
    while points := search.unvisited(4):
        yield from search.replicate(points, _FIRST)
        if ranked := search.ranked(points):
            return champion, ranked[0]
    return champion, None
