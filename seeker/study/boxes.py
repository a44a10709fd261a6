"""Finding the allowed systems, which can be a vanishing share of the grid (a sum that must equal 100).

Boxes of the grid are halved, and those that interval arithmetic rules out are dropped. Effort is counted in
expression nodes visited, not in seconds, so that results are repeatable.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations, product
from random import Random
from typing import Any, NamedTuple

from seeker.study.conditions import Condition
from seeker.study.expressions.expression import Absent
from seeker.study.expressions.intervals import Interval, holds
from seeker.study.variables import Variable

Point = tuple[int, ...]  # a system, as a position on each axis
Box = tuple[tuple[int, int], ...]  # the first and the last position on each axis


class Undecided(Exception):
    """The effort ran out before the constraints were settled."""


class Conditional(NamedTuple):
    """A variable that exists only when a condition holds."""

    when: Condition
    axes: range
    resting: Point


class Part(NamedTuple):
    """A box of allowed systems. The items of an order that no condition names take the positions that are left."""

    box: Box
    unplaced: list[tuple[list[int], list[int]]]  # for each order: those items' axes, and those positions

    def count(self, axes: Sequence[int]) -> int:
        """Over these axes alone."""
        orders = [items for items, _ in self.unplaced if items[0] in axes]
        ranges = (self.box[axis] for axis in set(axes).difference(*orders))
        return math.prod(high - low + 1 for low, high in ranges) * math.prod(map(math.factorial, map(len, orders)))

    def nearest(self, target: Point) -> Point:
        point = [min(max(position, low), high) for position, (low, high) in zip(target, self.box, strict=True)]
        for items, positions in self.unplaced:
            for axis, position in zip(sorted(items, key=target.__getitem__), positions, strict=True):
                point[axis] = position
        return tuple(point)

    def points(self) -> Iterator[Point]:
        if not self.unplaced:
            yield from _points_of(self.box)
            return
        (items, positions), box = self.unplaced[0], list(self.box)
        for placing in permutations(positions):
            for axis, position in zip(items, placing, strict=True):
                box[axis] = position, position
            yield from Part(tuple(box), self.unplaced[1:]).points()


class Boxes:
    def __init__(
        self,
        variables: Sequence[Variable],
        parameters: Mapping[str, Any],
        constraints: Sequence[Condition],
        conditionals: Sequence[Conditional],  # each after those that it depends on
        orders: Sequence[range],
    ) -> None:
        self._variables, self._constraints, self._conditionals = variables, constraints, conditionals
        self._parameters = {name: (value, value) for name, value in parameters.items()}
        conditions = [*constraints, *(each.when for each in conditionals)]
        self.named = sorted({axis for condition in conditions for axis in condition.axes})
        self._orders = [(order, [axis for axis in self.named if axis in order]) for order in orders]
        self.cost = sum(condition.expression.size for condition in conditions) + len(variables)  # of one box

    def parts(self, effort: int, target: Point | None = None, rng: Random | None = None) -> Iterator[Part]:
        """Disjoint ones that together hold exactly the allowed systems, those near the target first."""
        whole = tuple((0, variable.size - 1) for variable in self._variables)
        stack = [(whole, list(self._constraints))]
        while stack:
            effort -= self.cost
            if effort < 0:
                raise Undecided
            box, unsettled = stack.pop()
            box, ranges, doubtful = self._without_the_absent(box)
            still_open = unsettled if doubtful else self._open_constraints(box, ranges, unsettled)
            if still_open is None or any(_is_crowded([box[axis] for axis in items]) for _, items in self._orders):
                continue
            # One condition at a time, or each one's dead ends multiply the others'.
            if deciding := doubtful or next(iter(still_open), None):
                axes = list(deciding.axes)
            elif not (axes := [axis for _, items in self._orders for axis in items if box[axis][0] < box[axis][1]]):
                yield self._part(box)
                continue
            if rng:
                rng.shuffle(axes)
            axis, lower, upper = _halved(box, axes)
            halves = (lower, upper) if target and target[axis] > lower[axis][1] else (upper, lower)
            stack += [(half, still_open) for half in halves]

    def allows_all(self, whole: Box, effort: int) -> bool:
        """Whether the constraints hold throughout; False if that is hard to tell."""
        stack = [whole]
        while stack and (effort := effort - self.cost) >= 0:
            box, ranges, doubtful = self._without_the_absent(stack.pop())
            if doubtful:
                stack += _halved(box, doubtful.axes)[1:]
            elif self._open_constraints(box, ranges, list(self._constraints)) != []:
                return False
        return not stack

    def _without_the_absent(self, box: Box) -> tuple[Box, dict[str, Interval | None], Condition | None]:
        """Also each name's range, and the first `when` that the box does not decide."""
        variables = self._variables
        ranges: dict[str, Interval | None] = {variables[a].name: variables[a].bounds(*box[a]) for a in self.named}
        ranges |= self._parameters
        for when, axes, resting in self._conditionals:
            if (exists := _truth(when, box, ranges, if_absent=False)) is None:
                return box, ranges, when
            if not exists:
                box = (*box[: axes.start], *zip(resting, resting, strict=True), *box[axes.stop :])
                ranges |= dict.fromkeys(variables[axis].name for axis in axes)
        return box, ranges, None

    def _open_constraints(
        self, box: Box, ranges: Mapping[str, Interval | None], unsettled: list[Condition]
    ) -> list[Condition] | None:
        """Those that hold on a part of the box only; None if one fails on all of it."""
        still_open = []
        for constraint in unsettled:
            if (truth := _truth(constraint, box, ranges, if_absent=True)) is False:
                return None
            if truth is None:
                still_open.append(constraint)
        return still_open

    def _part(self, box: Box) -> Part:
        unplaced = []
        for order, _ in self._orders:
            if items := [axis for axis in order if box[axis][0] < box[axis][1]]:
                taken = {box[axis][0] for axis in order if axis not in items}
                unplaced.append((items, [position for position in range(len(order)) if position not in taken]))
        return Part(box, unplaced)


def _halved(box: Box, axes: Sequence[int]) -> tuple[int, Box, Box]:
    """The longest of these axes, and the lower and the upper half along it."""
    axis = max(axes, key=lambda axis: box[axis][1] - box[axis][0])
    low, high = box[axis]
    cut = (low + high) // 2
    return axis, (*box[:axis], (low, cut), *box[axis + 1 :]), (*box[:axis], (cut + 1, high), *box[axis + 1 :])


def _truth(condition: Condition, box: Box, ranges: Mapping[str, Interval | None], if_absent: bool) -> bool | None:
    """None if it differs within the box, or may."""
    if all(box[axis][0] == box[axis][1] for axis in condition.axes):
        truth = condition.truth({name: (ends := ranges[name]) and ends[0] for name in condition.expression.names})
        return if_absent if truth is None else truth
    try:
        return holds(condition.expression, ranges)
    except Absent:
        return if_absent


def _is_crowded(ranges: list[tuple[int, int]]) -> bool:
    """Whether some stretch of an order must hold more items than it has positions (Hall's condition)."""
    counts = Counter(ranges)
    return any(
        sum(count for (first, last), count in counts.items() if low <= first and last <= high) > high - low + 1
        for low, high in counts
    )


def _points_of(box: Box) -> Iterator[Point]:
    if all(high - low < 10_000 for low, high in box):
        yield from product(*(range(low, high + 1) for low, high in box))
        return
    # `product` would first copy each range, and one can have 10^12 levels.
    point = [low for low, _ in box]
    while True:
        yield tuple(point)
        axis = next((axis for axis in reversed(range(len(box))) if point[axis] < box[axis][1]), None)
        if axis is None:
            return
        point[axis:] = [point[axis] + 1, *(low for low, _ in box[axis + 1 :])]
