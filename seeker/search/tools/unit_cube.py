"""The grid as a unit cube, for methods that do arithmetic on systems."""

from collections.abc import Iterable, Sequence

import numpy as np

from seeker.search.context import Search
from seeker.stats.moments import Bools, Floats
from seeker.study.space import Point
from seeker.study.variables import Stepped, Variable

_MOST_FEATURES = 20  # for one variable's choices; more of them share
_BITS_OF_A_SEED = 64
_RECENT = 600  # systems that may vote on a failure, and as many that failed
_VOTERS = 3  # the nearest of them
_SAME_PLACE = 1e-9  # a squared distance
_INDICATOR = 0.5  # so that another choice is about as far as the ends of a range are from each other
_FEWEST_FOR_A_LOG_SCALE, _LEAST_ORIGIN = 3, 0.01  # levels; a share of the range


class UnitCube:
    def __init__(self, search: Search) -> None:
        self._search, variables = search, search.space.variables
        self.rng = np.random.default_rng(search.rng.getrandbits(_BITS_OF_A_SEED))
        self.dimension = len(variables)
        self.ordered: Bools = np.array([variable.ordered for variable in variables])
        self._last = [variable.size - 1 for variable in variables]
        self._tops = np.array(self._last, float)
        self._spans = np.maximum(self._tops, 1)
        self.step: Floats = 1 / self._spans  # from one level to the next
        self._widths = [1 if variable.ordered else min(variable.size, _MOST_FEATURES) for variable in variables]
        self.axes = np.repeat(np.arange(self.dimension), self._widths)
        self.origins = np.repeat([_origin(variable) for variable in variables], self._widths)

    def of(self, points: Sequence[Point]) -> Floats:
        return np.asarray(np.array(points, float).reshape(len(points), self.dimension) / self._spans)

    def snapped(self, places: Floats) -> Floats:
        return np.asarray(np.minimum(np.round(np.clip(places, 0, 1) * self._spans), self._tops) / self._spans)

    def points(self, places: Floats) -> list[Point]:
        """The nearest of the grid, allowed or not."""
        rows = np.round(np.clip(places, 0, 1) * self._spans).tolist()
        return [tuple(map(min, map(int, row), self._last)) for row in rows]

    def allowed(self, places: Floats, repairs: int = 1_000_000) -> list[Point]:
        """Without repeats or known failures. So many of those that break a constraint are moved inside."""
        search, found = self._search, dict[Point, None]()
        for point in dict.fromkeys(self.points(places)):
            inside = point if search.space.allows(point) else None
            if inside is None and repairs > 0:
                inside, repairs = search.space.nearest(point, search.rng), repairs - 1
            if inside is not None and not search.has_failed(inside):
                found[inside] = None
        return list(found)

    def nearest(self, place: Floats) -> Point | None:
        return self._search.space.nearest(self.points(place[None])[0], self._search.rng)

    def features(self, places: Floats) -> Floats:
        """Choices become indicators, so that any two are equally far apart."""
        if self.ordered.all():
            return places
        columns = [
            places[:, [axis]]
            if self.ordered[axis]
            else _INDICATOR * np.eye(width)[np.round(places[:, axis] * span).astype(int) % width]
            for axis, (width, span) in enumerate(zip(self._widths, self._spans, strict=True))
        ]
        return np.hstack(columns)

    def uniform(self, count: int) -> Floats:
        """A Latin hypercube."""
        strata = self.rng.permuted(np.tile(np.arange(count), (self.dimension, 1)), axis=1).T
        shares = (strata + self.rng.random((count, self.dimension))) / max(count, 1)
        return self.snapped(np.floor(shares * (self._spans + 1)) / self._spans)

    def moved(self, places: Floats, steps: Floats, change: float = 0.0) -> Floats:
        """Ordered variables take the steps, rounded at random so that small ones count. Choices change by chance."""
        shifted = places + steps + (self.rng.random(steps.shape) - 1 / 2) * self.step * (steps != 0)
        chosen = np.where(self.rng.random(steps.shape) < change, self.uniform(len(steps)), places)
        return self.snapped(np.where(self.ordered, shifted, chosen))

    def likely_to_fail(self, places: Floats) -> Bools:
        """By a vote of the nearest visited systems."""
        samples = self._search.samples
        if not self._search.failures:
            return np.zeros(len(places), bool)
        visited = list(
            dict.fromkeys([*list(samples)[-_RECENT:], *self._search.failures[-_RECENT:], *self._search.leaders])
        )
        failed = np.array([samples[point].failed for point in visited])
        votes = 1 / (distances(self.features(places), self.features(self.of(visited))) + _SAME_PLACE) ** 2
        votes[votes < np.sort(votes, axis=1)[:, [-min(_VOTERS, len(visited))]]] = 0
        return np.asarray(votes @ failed > votes.sum(axis=1) / 2)

    def worth_trying(self, points: Iterable[Point]) -> list[Point]:
        candidates = list(points)
        return [
            point
            for point, risky in zip(candidates, self.likely_to_fail(self.of(candidates)), strict=True)
            if not risky
        ]


def _origin(variable: Variable) -> float:
    """How far the first level is above zero, as a share of the range; NaN where a log scale makes no sense."""
    if not isinstance(variable, Stepped) or variable.minimum < 0 or variable.size < _FEWEST_FOR_A_LOG_SCALE:
        return np.nan
    return max(float(max(variable.minimum / variable.increment, 1) / (variable.size - 1)), _LEAST_ORIGIN)


def distances(a: Floats, b: Floats) -> Floats:
    """Squared."""
    return np.asarray(np.maximum((a**2).sum(axis=1)[:, None] + (b**2).sum(axis=1) - 2 * a @ b.T, 0))
