"""The grid as a unit cube, for methods that do arithmetic on systems."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from seeker.search.context import Search
from seeker.search.tools.features import Features
from seeker.search.tools.moves import log_uniform, profiles, ranks, reordered
from seeker.stats.kernels import distances
from seeker.stats.moments import Bools, Floats, Ints
from seeker.study.space import Point
from seeker.study.variables import Logarithmic

BITS_OF_A_SEED = 64
_RECENT = 600  # systems that may vote on a failure, and as many that failed
_VOTERS = 3  # the nearest of them
_SAME_PLACE = 1e-9  # a squared distance
_WHOLE_FLOATS = 2**53  # up to it, a float holds any position
_MOST_REMEMBERED = 10_000  # cases of which variables are present
_KNOTS = 1000  # levels of a log scale, between which it is taken as linear
_CHANGING_ELEMENTS = 4  # an order, or a vector of choices, changes as often as so many single choices
_SIZES_OF_A_PROFILE = (0.05, 0.3)  # in a broad design, as shares of the range


class UnitCube:
    def __init__(self, search: Search) -> None:
        self._search, self.space, variables = search, search.space, search.space.variables
        self.rng = np.random.default_rng(search.rng.getrandbits(BITS_OF_A_SEED))
        self.dimension = len(variables)
        self.orders = [slice(axes.start, axes.stop) for axes in self.space.orders]
        self.vectors = [slice(axes.start, axes.stop) for axes in self.space.vectors if variables[axes[0]].ordered]
        self.ordered: Bools = np.array([variable.ordered for variable in variables])  # the axes that are numbers
        self.is_choice: Bools = ~self.ordered
        for axes in self.orders:
            self.ordered[axes] = False
        lengths = [len(axes) for axes in self.space.axes.values() for _ in axes]
        self._share_of_change = np.minimum(_CHANGING_ELEMENTS / np.array(lengths), 1)
        self._last = [variable.size - 1 for variable in variables]
        self._tops = np.array(self._last, float)
        self._spans = np.maximum(self._tops, 1)
        self.step: Floats = 1 / self._spans  # from one level to the next, on average
        self._log_scales = {  # without their names, a vector's elements share one
            axis: _log_scale(replace(v, name="")) for axis, v in enumerate(variables) if isinstance(v, Logarithmic)
        }
        self._presence: dict[tuple[float, ...], Bools] = {}  # by the places on the axes that decide it
        self.features = Features(self.space, self.present)

    def of(self, points: Sequence[Point]) -> Floats:
        return self._places(np.array(points, float).reshape(len(points), self.dimension))

    def _places(self, positions: Floats) -> Floats:
        places: Floats = positions / self._spans
        for axis, (levels, shares) in self._log_scales.items():
            places[:, axis] = np.interp(positions[:, axis], levels, shares)
        return places

    def _positions(self, places: Floats) -> Floats:
        positions: Floats = np.clip(places, 0, 1) * self._spans
        for axis, (levels, shares) in self._log_scales.items():
            positions[:, axis] = np.interp(places[:, axis], shares, levels)
        for axes in self.orders:
            positions[:, axes] = ranks(places[:, axes])
        return np.asarray(np.minimum(np.round(positions), self._tops))

    def snapped(self, places: Floats) -> Floats:
        return self._places(self._positions(places))

    def snapped_on(self, axis: int, places: Floats) -> Floats:
        """Places on one axis of numbers."""
        levels, shares = self._log_scales.get(axis) or ([0, self._tops[axis]], [0, self._tops[axis] * self.step[axis]])
        return np.asarray(np.interp(np.round(np.interp(places, shares, levels)), levels, shares))

    def points(self, places: Floats) -> list[Point]:
        """The nearest of the grid, allowed or not."""
        positions = self._positions(places)
        if max(self._last) < _WHOLE_FLOATS:
            return list(map(tuple, positions.astype(np.int64).tolist()))
        return [tuple(map(min, map(int, row), self._last)) for row in positions.tolist()]

    def allowed(self, places: Floats, repairs: int = 1_000_000) -> list[Point]:
        """Without repeats or known failures. So many of those that break a constraint are moved inside."""
        search, found = self._search, dict[Point, None]()
        for point in dict.fromkeys(self.points(places)):
            point = search.space.repaired(point, search.rng)
            inside = None if search.space.broken_by(point) else point
            if inside is None and repairs > 0:
                inside, repairs = search.space.nearest(point, search.rng), repairs - 1
            if inside is not None and not search.has_failed(inside):
                found[inside] = None
        return list(found)

    def is_allowed(self, point: Point) -> bool:
        """And not known to fail."""
        return self.space.allows(point) and not self._search.has_failed(point)

    def nearest(self, place: Floats) -> Point | None:
        return self._search.space.nearest(self.points(place[None])[0], self._search.rng)

    def present(self, places: Floats) -> Bools:
        """Whether each axis's variable exists."""
        space, present = self.space, np.ones(places.shape, bool)
        if len(self._presence) > _MOST_REMEMBERED:
            self._presence.clear()
        for row, case in enumerate(map(tuple, places[:, space.deciding_axes].tolist()) if space.has_conditions else ()):
            if case not in self._presence:
                absent = space.absent(self.points(places[[row]])[0])
                self._presence[case] = np.array([name not in absent for name, axes in space.axes.items() for _ in axes])
            present[row] = self._presence[case]
        return present

    def uniform(self, count: int) -> Floats:
        """A Latin hypercube; but a vector is a random profile, since few good ones are as rough as that."""
        strata = self.rng.permuted(np.tile(np.arange(count), (self.dimension, 1)), axis=1).T
        shares = (strata + self.rng.random((count, self.dimension))) / max(count, 1)
        places = np.floor(shares * (self._spans + 1)) / self._spans
        for index in (*self.orders, *self._log_scales):
            places[:, index] = shares[:, index]
        for axes in self.vectors:
            sizes = log_uniform(self.rng, *_SIZES_OF_A_PROFILE, count)
            shapes = sizes * profiles(self.rng, count, axes.stop - axes.start)
            level = self._within_totals[axes].mean() if self.space.totals_on(axes) else shares[:, [axes.start]]
            rounding = (shares[:, axes] - 1 / 2) * self.step[axes]
            places[:, axes] = level + shapes - shapes.mean(axis=1, keepdims=True) + rounding
        return self.snapped(places)

    @cached_property
    def _within_totals(self) -> Floats:
        positions = list(self.space.middle())
        self.space.meet_totals(positions, self._search.rng)
        return np.asarray(self.of([tuple(positions)])[0])

    def random_levels(self, axes: Ints) -> Floats:
        """A place on each of these axes."""
        return np.asarray(np.floor(self.rng.random(len(axes)) * (self._tops[axes] + 1)) * self.step[axes])

    def moved(self, places: Floats, steps: Floats, change: float = 0.0) -> Floats:
        """Numbers take the steps, rounded at random so that small ones count. Choices and orders change by chance."""
        if self.space.has_conditions:  # a variable that the move brings in has no value to start from
            places = np.where(self.present(places), places, self.uniform(len(steps)))
        shifted = places + steps + (self.rng.random(steps.shape) - 1 / 2) * self.step * (steps != 0)
        changes = self.rng.random(steps.shape) < change * self._share_of_change
        moved = np.where(self.ordered, shifted, np.where(changes, self.uniform(len(steps)), places))
        for axes in self.orders:
            moved[:, axes] = reordered(self.rng, ranks(shifted[:, axes]), changes[:, axes].sum(axis=1))
        return self.snapped(moved)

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


@cache
def _log_scale(variable: Logarithmic) -> tuple[Floats, Floats]:
    levels = sorted({variable.at_share(share) for share in np.linspace(0, 1, _KNOTS).tolist()})
    return np.array(levels, float), np.array(list(map(variable.share, levels)))
