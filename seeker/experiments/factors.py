"""What an experiment varies, and how far: the largest box found in which every system meets the constraints."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

import numpy as np

from seeker.errors import InputError
from seeker.phrases import listed, shortened
from seeker.stats.moments import Bools, Floats, Ints
from seeker.study.scalars import Scalar
from seeker.study.space import Point, Space
from seeker.study.variables import Logarithmic, Variable

MOST_CHOICES = 20
_MOST_NAMED = 6  # variables, for one reason
_SYSTEMS_FOR_A_CENTRE = 30
_STEPS_OF_GROWTH = 32  # through a whole range

End = tuple[int, int]  # an axis, and -1 or 1


@dataclass(frozen=True)
class Factor:
    axis: int
    variable: Variable
    low: int  # positions
    high: int

    @property
    def size(self) -> int:
        return self.high - self.low + 1

    @property
    def is_narrowed(self) -> bool:
        return self.size < self.variable.size

    @property
    def share_of_range(self) -> float:
        return _share(self.variable, self.high) - _share(self.variable, self.low)

    @property
    def tried(self) -> list[Scalar]:
        """Its two ends, or all its choices."""
        return list(map(self.variable.value, self.extremes))

    @property
    def extremes(self) -> Sequence[int]:
        return (self.low, self.high) if self.variable.ordered else range(self.low, self.high + 1)

    @property
    def has_a_middle(self) -> bool:
        return self.size > len(self.extremes)

    @property
    def middle(self) -> int:
        return min(max(self.at_share(1 / 2), self.low + 1), self.high - 1)

    def at_share(self, share: float) -> int:
        """Of the way through its range: evenly over its levels, or in the logarithm."""
        if isinstance(self.variable, Logarithmic):
            position = self.variable.at_share(_share(self.variable, self.low) + share * self.share_of_range)
        else:
            position = self.low + int(share * self.size)
        return min(max(position, self.low), self.high)


def _share(variable: Variable, position: int) -> float:
    return variable.share(position) if isinstance(variable, Logarithmic) else position / max(variable.size - 1, 1)


@dataclass(frozen=True)
class Region:
    space: Space
    factors: list[Factor]
    centre: Point  # where the other axes stay
    held: dict[str, str]  # why, by name

    def systems(self, positions: Sequence[Sequence[int]]) -> list[Point]:
        """From a row of the factors' positions for each."""
        points = []
        for row in positions:
            moved = {factor.axis: position for factor, position in zip(self.factors, row, strict=True)}
            points.append(self.space.canonical(tuple(moved.get(axis, at) for axis, at in enumerate(self.centre))))
        return points

    def presence(self, points: Sequence[Point]) -> Bools:
        """Of each factor, in each system."""
        owners = [name for name, axes in self.space.axes.items() for _ in axes]
        names = [owners[factor.axis] for factor in self.factors]
        rows = [[name not in absent for name in names] for absent in map(self.space.absent, points)]
        return np.array(rows, bool).reshape(len(points), len(names))

    def at_levels(self, levels: Ints) -> list[Point]:
        """Each level is an index into a factor's extremes."""
        extremes = [factor.extremes for factor in self.factors]
        return self.systems([[own[level] for own, level in zip(extremes, row, strict=True)] for row in levels.tolist()])

    def at_shares(self, shares: Floats) -> list[Point]:
        return self.systems([list(map(Factor.at_share, self.factors, row)) for row in shares.tolist()])

    def untied(self, factors: list[int]) -> list[int]:
        """Those that could be fixed together without limiting a variable that stays free."""
        space, fixed = self.space, {self.factors[index].axis: index for index in factors}
        ties = {axis: {other for other in space.tied_to(axis) if space.variables[other].size > 1} for axis in fixed}
        while limiting := {axis for axis in fixed if not ties[axis] <= fixed.keys()}:
            fixed = {axis: index for axis, index in fixed.items() if axis not in limiting}
        return list(fixed.values())

    def holding(self, reasons: dict[int, str]) -> "Region":
        """These factors too, by their index."""
        held = self.held | {self.factors[index].variable.name: why for index, why in reasons.items()}
        factors = [factor for index, factor in enumerate(self.factors) if index not in reasons]
        if not factors:
            causes = "; ".join(f"{names} {why}" for why, names in by_reason(held).items())
            advice = " A copy of the study without that constraint would show their effects." * ("breaking" in causes)
            raise InputError(f"There is nothing to vary: {causes or 'each variable has one level'}.{advice}")
        return Region(self.space, factors, self.centre, held)


def by_reason(held: dict[str, str]) -> dict[str, str]:
    return {why: listed((f"`{name}`" for name in held if held[name] == why), _MOST_NAMED) for why in held.values()}


def region_of(space: Space, current: Point | None) -> Region:
    """An order stays as in the `current` system, if it can."""
    centre = _centre(space, current)
    in_orders = {axis for axes in space.orders for axis in axes}
    free = [axis for axis, variable in enumerate(space.variables) if variable.size > 1 and axis not in in_orders]
    box = _grown(space, centre, free)
    factors = [Factor(axis, space.variables[axis], *box[axis]) for axis in free]
    orders = {
        name: "cannot be swept, since an order has no ends" for name in space.names if space.axes[name] in space.orders
    }
    reasons = {}
    for index, factor in enumerate(factors):
        if factor.size == 1:
            texts = listed(f"`{shortened(text)}`" for text in space.constraints_on(factor.axis))
            reasons[index] = f"cannot change alone without breaking {texts or 'a constraint'}"
        elif len(factor.extremes) > MOST_CHOICES:
            reasons[index] = f"cannot be compared over more than {MOST_CHOICES} choices"
    return Region(space, factors, centre, orders).holding(reasons)


def _centre(space: Space, current: Point | None) -> Point:
    """Well inside the constraints, where there is room on every side."""
    rng, target = Random(0), list(space.middle())
    samples = list(filter(None, (space.sample(rng) for _ in range(_SYSTEMS_FOR_A_CENTRE * bool(space.constraints)))))
    for axis, variable in enumerate(space.variables):
        if samples and variable.ordered and space.constraints_on(axis):
            target[axis] = sorted(point[axis] for point in samples)[len(samples) // 2]
    for axes in space.orders if current else ():
        target[axes.start : axes.stop] = (current or ())[axes.start : axes.stop]
    centre = space.nearest(tuple(target), rng) or space.any_point()
    assert centre  # a study is opened only if it allows a system
    return centre


def _grown(space: Space, centre: Point, axes: list[int]) -> list[tuple[int, int]]:
    """All ends move out in step, so that they share the room. Each stops where it would break a constraint."""
    box = [(position, position) for position in centre]

    def advance(ends: list[End]) -> list[End]:
        wider = list(box)
        for axis, side in ends:
            variable, (low, high) = space.variables[axis], wider[axis]
            step = side * max(variable.size // _STEPS_OF_GROWTH, 1)
            wider[axis] = (variable.shifted(low, step), high) if side < 0 else (low, variable.shifted(high, step))
        if wider != box and space.allows_all(tuple(wider)):
            box[:] = wider
            return ends
        half = len(ends) // 2
        return advance(ends[:half]) + advance(ends[half:]) if half and wider != box else []

    ends = [(axis, side) for side in (-1, 1) for axis in axes]
    while ends:
        ends = advance(ends)
    return box
