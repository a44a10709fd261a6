"""The systems that a study allows.

Allowed systems can be a vanishing share of the grid (a sum that must equal 100), so they are found
by halving boxes of the grid and dropping those that interval arithmetic rules out.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import product
from random import Random

from seeker.study.expressions.expression import UNDEFINED, Expression
from seeker.study.expressions.intervals import holds
from seeker.study.scalars import Exact, Value
from seeker.study.variables import Variable

Point = tuple[int, ...]  # a system, as the position of each variable's level
Box = tuple[tuple[int, int], ...]  # the first and the last position of each variable

# Effort is counted in expression nodes visited, not in seconds, so that results are repeatable.
_THOROUGH = 1_000_000
_BRIEF = 20_000
_FOR_A_COUNT = 100_000
_MOST_COUNTED = 10**300  # a larger number is none that a reader of JSON can hold


class Undecided(Exception):
    """The effort ran out before the constraints were settled."""


class Space:
    def __init__(
        self,
        variables: Sequence[Variable],
        constraints: Sequence[Expression] = (),
        parameters: Mapping[str, Exact | str] | None = None,
    ) -> None:
        self.variables = tuple(variables)
        self.names = tuple(variable.name for variable in variables)
        self.constraints = constraints = tuple(part for whole in constraints for part in whole.conjuncts())
        self.grid_size = math.prod(variable.size for variable in variables)
        self._parameters = dict(parameters or {})
        self._axes = [
            [self.names.index(name) for name in constraint.names if name in self.names] for constraint in constraints
        ]
        self._constrained = sorted({axis for axes in self._axes for axis in axes})
        self._box_cost = sum(constraint.size for constraint in constraints) + len(variables)
        self._whole: Box = tuple((0, variable.size - 1) for variable in variables)

    def values(self, point: Point) -> dict[str, Value]:
        return {v.name: v.value(position) for v, position in zip(self.variables, point, strict=True)}

    def locate(self, values: Mapping[str, Value]) -> Point | None:
        """The allowed system with these values, if there is one."""
        if len(values) != len(self.variables):
            return None
        positions = []
        for variable in self.variables:
            position = variable.position(values[variable.name]) if variable.name in values else None
            if position is None:
                return None
            positions.append(position)
        point = tuple(positions)
        return point if self.allows(point) else None

    def allows(self, point: Point) -> bool:
        return not self.constraints or self.broken_by(point) is None

    def broken_by(self, point: Point) -> Expression | None:
        """The first constraint that fails, or that has no value, at this point."""
        names = self._parameters | {self.names[a]: self.variables[a].exact(point[a]) for a in self._constrained}
        return next((constraint for constraint in self.constraints if not _is_true(constraint, names)), None)

    def middle(self) -> Point:
        """Of the grid; it may break a constraint."""
        return tuple(variable.size // 2 for variable in self.variables)

    def nearest(self, target: Point, rng: Random) -> Point | None:
        """An allowed system at or close to the target; None if a brief look finds none."""
        if self.allows(target):
            return target
        one_descent = sum(self.variables[axis].size.bit_length() for axis in self._constrained) * self._box_cost
        try:
            box = next(self._boxes(_BRIEF + 3 * one_descent, target, rng), None)
        except Undecided:
            return None
        return None if box is None else _clip(target, box)

    def sample(self, rng: Random) -> Point | None:
        """A random allowed system: uniform unless the constraints reject nearly all of the grid."""
        for _ in range(50):
            point = tuple(rng.randrange(variable.size) for variable in self.variables)
            if self.allows(point):
                return point
        return self.nearest(point, rng)

    def any_point(self) -> Point | None:
        """None if no system is allowed. Raises Undecided if none was found but one may exist."""
        rng = Random(0)
        found = (self.sample(rng) for _ in range(10))
        return next((point for point in found if point is not None), None) or next(self.points(), None)

    def points(self, expected: int = 0) -> Iterator[Point]:
        """Every allowed system. Raises Undecided after an effort that suits `expected` of them."""
        for box in self._boxes(_THOROUGH + 20 * expected * self._box_cost):
            yield from _points_of(box)

    @cached_property
    def count(self) -> int | None:
        """The number of allowed systems, if a moment is enough to find it."""
        return self.size(_MOST_COUNTED, _FOR_A_COUNT)

    def size(self, at_most: int, effort: int | None = None) -> int | None:
        """The number of allowed systems; None if there are more, or if they cannot be counted."""
        total = 0
        try:
            for box in self._boxes(effort or _THOROUGH + 20 * min(at_most, 10_000) * self._box_cost):
                total += math.prod(high - low + 1 for low, high in box)
                if total > at_most:
                    return None
        except Undecided:
            return None
        return total

    def _boxes(self, effort: int, target: Point | None = None, rng: Random | None = None) -> Iterator[Box]:
        """Disjoint boxes that together hold exactly the allowed systems, those near the target first."""
        stack = [(self._whole, list(range(len(self.constraints))))]
        while stack:
            effort -= self._box_cost
            if effort < 0:
                raise Undecided
            box, unsettled = stack.pop()
            still_open = self._open_constraints(box, unsettled)
            if still_open is None:
                continue
            if not still_open:
                yield box
                continue
            axes = list(self._axes[still_open[0]])  # one at a time, or each one's dead ends multiply the others'
            if rng:
                rng.shuffle(axes)
            axis = max(axes, key=lambda axis: box[axis][1] - box[axis][0])
            low, high = box[axis]
            cut = (low + high) // 2
            halves = [(cut + 1, high), (low, cut)]
            for half in reversed(halves) if target and target[axis] > cut else halves:
                stack.append(((*box[:axis], half, *box[axis + 1 :]), still_open))

    def _open_constraints(self, box: Box, unsettled: list[int]) -> list[int] | None:
        """Those that hold on a part of the box only; None if one fails on all of it."""
        ranges = {name: (value, value) for name, value in self._parameters.items()}
        ranges |= {self.names[axis]: self.variables[axis].bounds(*box[axis]) for axis in self._constrained}
        still_open = []
        for index in unsettled:
            constraint = self.constraints[index]
            if all(box[axis][0] == box[axis][1] for axis in self._axes[index]):
                truth: bool | None = _is_true(constraint, {name: ranges[name][0] for name in constraint.names})
            else:
                truth = holds(constraint, ranges)
            if truth is False:
                return None
            if truth is None:
                still_open.append(index)
        return still_open


def _is_true(constraint: Expression, names: Mapping[str, Exact | str]) -> bool:
    try:
        return bool(constraint.evaluate_exactly(names))
    except UNDEFINED:
        return False


def _clip(point: Point, box: Box) -> Point:
    return tuple(min(max(position, low), high) for position, (low, high) in zip(point, box, strict=True))


def _points_of(box: Box) -> Iterator[Point]:
    if all(high - low < 10_000 for low, high in box):
        yield from product(*(range(low, high + 1) for low, high in box))
        return
    # `product` would first copy each range, and one can have 10^12 levels.
    for position in range(box[0][0], box[0][1] + 1):
        for rest in _points_of(box[1:]):
            yield (position, *rest)
