"""For several objectives: which of a table's systems cover all the others, and to within what.

With confidence 1 - alpha every mean lies between its bounds, by Bonferroni's inequality, so seeds may be shared or not.
The statement follows from those bounds, whichever members and deltas they lead to.
"""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from seeker.selection.from_table.bounds import Bounds, bounds_of, looks_exact
from seeker.selection.from_table.boxes import ROUNDING, Boxes
from seeker.stats.fronts import undominated
from seeker.stats.moments import Floats, Ints, Moments
from seeker.stats.student import upper_quantile

_SIZES = np.unique(np.geomspace(3, 1e12, 240).astype(np.int64))  # that a forecast chooses from, an eighth apart


@dataclass(frozen=True)
class Covering:
    members: Ints
    deltas: Floats | None  # that the data support; None if they support no statement
    met: bool


class TableCover:
    def __init__(self, values: Floats, count: Ints, alpha: float) -> None:
        """A column for each objective, in which larger is better. Every system has two rows or more."""
        moments = [Moments.of(column, count) for column in values.T]
        self.exact = np.array(list(map(looks_exact, moments)))
        self._count, self._tail = count, alpha / (2 * len(count) * max(int((~self.exact).sum()), 1))
        each = [
            Bounds(own.mean, own.mean, own.mean) if is_exact else bounds_of(column, count, self._tail)
            for column, own, is_exact in zip(values.T, moments, self.exact, strict=True)
        ]
        self.means = np.column_stack([own.means for own in each])
        self.low, self.high = np.column_stack([own.low for own in each]), np.column_stack([own.high for own in each])
        self.bounded = [bool(np.isfinite(own.high - own.low).all()) for own in each]
        self._deviations = np.sqrt(np.column_stack([own.variance for own in moments]))
        self._everyone, self._leaders = np.arange(len(count)), np.flatnonzero(undominated(self.means))

    def cover(self, requested: Floats) -> Covering:
        """`requested` is NaN where an objective has no delta."""
        if not all(self.bounded):
            return Covering(self._leaders, None, met=False)
        boxes, units = Boxes(self.low, self.high, self.exact), self._units(requested)
        if np.isnan(requested).all():
            deltas = boxes.scaled(units, boxes.least_scale(self._leaders, units, all_are_members=True))
            return Covering(self._leaders, boxes.tightened(self._leaders, deltas), met=True)
        deltas = boxes.scaled(units, max(boxes.least_scale(self._everyone, units), 1))
        members = boxes.fewest(deltas, self._leaders)
        deltas = boxes.tightened(members, deltas)
        return Covering(members, deltas, met=not (deltas > requested * (1 + 2 * ROUNDING)).any())

    def size_for(self, requested: Floats) -> int:
        """Roughly how many replications of each system would reach these deltas, if the means stayed as they are."""
        units = self._units(requested)

        def is_enough(size: int) -> bool:
            return self._boxes_at(np.maximum(self._count, size)).least_scale(self._everyone, units) <= 1

        return int(_SIZES[bisect_left(_SIZES[:-1].tolist(), True, key=is_enough)])

    def _boxes_at(self, sizes: Ints) -> Boxes:
        """Student's part of a bound falls as the root of the size, and what is added for its shape as the size."""
        now, then = ((upper_quantile(self._tail, n) / np.sqrt(n))[:, None] for n in (self._count, sizes))
        below, above = (
            then * self._deviations + (reach - now * self._deviations) * (self._count / sizes)[:, None]
            for reach in (self.means - self.low, self.high - self.means)
        )
        return Boxes(self.means - below, self.means + above, self.exact)

    def _units(self, requested: Floats) -> Floats:
        """Where no delta is requested, the widest that two bounds can be apart for equal means; 0 if exact."""
        widest = (self.high - self.means).max(axis=0) + (self.means - self.low).max(axis=0)
        return np.where(np.isnan(requested), widest, requested)
