"""The systems that a study allows."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import accumulate, pairwise
from random import Random
from typing import Any

from seeker.study.boxes import Box, Boxes, Conditional
from seeker.study.boxes import Point as Point
from seeker.study.boxes import Undecided as Undecided
from seeker.study.conditions import Condition
from seeker.study.declared import Declared, Order, Vector
from seeker.study.expressions.expression import Expression
from seeker.study.expressions.syntax import Node
from seeker.study.repairs import Total, as_order, precedence_in, total_in
from seeker.study.scalars import Value

# Effort, as `boxes` counts it.
_THOROUGH = 1_000_000
_BRIEF = 20_000
_FOR_A_COUNT = 100_000
_MOST_COUNTED = 10**300  # a larger number is none that a reader of JSON can hold
_PASSES_OVER_TOTALS = 5  # meeting one may break another


class Space:
    """A point has a position on each axis. `variables` are those axes, as search methods see them."""

    def __init__(
        self,
        declared: Sequence[Declared],
        constraints: Sequence[Expression] = (),
        parameters: Mapping[str, Any] | None = None,
    ) -> None:
        self.declared = tuple(declared)
        self.names = tuple(variable.name for variable in declared)
        self.variables = tuple(axis for variable in declared for axis in variable.axes)
        ends = pairwise(accumulate((len(variable.axes) for variable in declared), initial=0))
        self.axes = {name: range(*each) for name, each in zip(self.names, ends, strict=True)}
        self.vectors = [self.axes[each.name] for each in declared if isinstance(each, Vector)]
        self.orders = [self.axes[each.name] for each in declared if isinstance(each, Order)]
        self.constraints = tuple(part for whole in constraints for part in whole.conjuncts())
        self.grid_size = math.prod(variable.count for variable in declared)
        self._parameters = dict(parameters or {})
        self._by_name = dict(zip(self.names, declared, strict=True))
        self._axis_names = [axis.name for axis in self.variables]
        self._constraints = list(map(self._condition, self.constraints))
        needs = {each.name: each.when.names if each.when else () for each in declared}
        names = TopologicalSorter(needs).static_order()  # raises CycleError
        self.in_order_of_dependence = [self._by_name[name] for name in names if name in needs]
        self._conditionals = {
            each.name: Conditional(self._condition(each.when), self.axes[each.name], each.resting)
            for each in self.in_order_of_dependence
            if each.when
        }
        self._boxes = self._boxes_of(self._constraints, list(self._conditionals.values()))
        self.has_conditions, self.has_lists = bool(self._conditionals), bool(self.vectors or self.orders)
        self.deciding_axes = sorted({axis for each in self._conditionals.values() for axis in each.when.axes})

    def _condition(self, written: Expression) -> Condition:
        return Condition(written, self._by_name, self._parameters, self._axis_names)

    def _boxes_of(self, constraints: Sequence[Condition], conditionals: Sequence[Conditional]) -> Boxes:
        return Boxes(self.variables, self._parameters, constraints, conditionals, self.orders)

    def values(self, point: Point) -> dict[str, Value]:
        absent = self.absent(point)
        return {
            each.name: None if each.name in absent else each.value(point[axes.start : axes.stop])
            for each, axes in zip(self.declared, self.axes.values(), strict=True)
        }

    def locate(self, values: Mapping[str, Value]) -> Point | None:
        """The allowed system with these values, if there is one."""
        if values.keys() != self.axes.keys():
            return None
        positions: list[int] = []
        for variable in self.declared:
            value = values[variable.name]
            if (own := variable.resting if value is None else variable.positions(value)) is None:
                return None
            positions += own
        point = tuple(positions)
        is_whole = self.absent(point) == {name for name, value in values.items() if value is None}
        return point if is_whole and self.broken_by(point) is None else None

    def has_the_shape_of(self, values: Mapping[str, Value]) -> bool:
        """Whether these are values for its variables, on the grid or off it."""
        return values.keys() == self.axes.keys() and all(each.fits(values[each.name]) for each in self.declared)

    def absent(self, point: Point) -> set[str]:
        """The variables whose `when` does not hold."""
        return self._exact(point)[1] if self._conditionals else set()

    def exists(self, variable: Declared, values: Mapping[str, Value]) -> bool:
        """Given the values, on the grid or off it, of those that it depends on."""
        if not variable.when:
            return True
        exact = dict(self._parameters)
        for other in (self._by_name[name] for name in variable.when.names if name in self._by_name):
            exact |= other.exactly(values[other.name])
        return bool(self._conditionals[variable.name].when.truth(exact))

    def may_have(self, variable: Declared, present: bool) -> bool:
        """Whether some allowed system has this conditional variable, or lacks it; True if that is hard to tell."""
        assert variable.when
        condition = variable.when.tree if present else Node("not", (variable.when.tree,))
        wanted = self._condition(Expression(variable.when.text, condition))
        boxes = self._boxes_of([wanted, *self._constraints], list(self._conditionals.values()))
        try:
            return next(boxes.parts(_BRIEF // len(self._conditionals)), None) is not None
        except Undecided:
            return True

    def _exact(self, point: Point) -> tuple[dict[str, Any], set[str]]:
        """What conditions are computed from, and the variables that are absent."""
        names, absent = self._axis_names, set()
        exact = self._parameters | {names[axis]: self.variables[axis].exact(point[axis]) for axis in self._boxes.named}
        for name, (when, axes, _) in self._conditionals.items():
            if not when.truth(exact):
                absent.add(name)
                exact |= dict.fromkeys(names[axes.start : axes.stop])
        return exact, absent

    def allows(self, point: Point) -> bool:
        """Each system is one point only: an absent variable rests, and an order has each position once."""
        if (self.has_conditions or self.orders) and (
            any(len(set(point[axes.start : axes.stop])) < len(axes) for axes in self.orders)
            or self.canonical(point) != point
        ):
            return False
        return self.broken_by(point) is None

    def allows_all(self, box: Box) -> bool:
        """Whether every system in the box is known to meet the constraints."""
        return self._constraints_boxes.allows_all(box, _BRIEF + self._constraints_boxes.cost)

    @cached_property
    def _constraints_boxes(self) -> Boxes:
        """Without the `when`s, if no constraint depends on one."""
        named = {axis for each in self._constraints for axis in each.axes}
        is_conditional = any(not named.isdisjoint(each.axes) for each in self._conditionals.values())
        return self._boxes if is_conditional else self._boxes_of(self._constraints, [])

    def constraints_on(self, axis: int) -> list[str]:
        return list(dict.fromkeys(each.expression.text for each in self._constraints if axis in each.axes))

    def tied_to(self, axis: int) -> set[int]:
        """The axes of its own variable, of its constraints, and of the variables whose existence it decides."""
        groups = [*self.axes.values(), *(each.axes for each in self._constraints)]
        dependent = [each.axes for each in self._conditionals.values() if axis in each.when.axes]
        return set[int]().union(*(group for group in groups if axis in group), *dependent)

    def broken_by(self, point: Point) -> Expression | None:
        """The first constraint that fails, or that has no value, at this point."""
        names = self._exact(point)[0] if self._constraints else {}
        return next((each.expression for each in self._constraints if each.truth(names) is False), None)

    def canonical(self, point: Point) -> Point:
        """With each absent variable at rest."""
        for name in self.absent(point):
            _, axes, resting = self._conditionals[name]
            point = (*point[: axes.start], *resting, *point[axes.stop :])
        return point

    def repaired(self, point: Point, rng: Random) -> Point:
        """A system close to any point of the grid, which meets the constraints that are quick to meet."""
        if not (self.has_conditions or self.has_lists):
            return point
        positions = list(point)
        for axes, precedences in zip(self.orders, self._precedences, strict=True):
            positions[axes.start : axes.stop] = as_order(point[axes.start : axes.stop], precedences)
        self.meet_totals(positions, rng)
        return self.canonical(tuple(positions))

    def meet_totals(self, positions: list[int], rng: Random) -> None:
        for _ in range(_PASSES_OVER_TOTALS if len(self.totals) > 1 else 1):
            for total in self.totals.values():
                total.meet(positions, rng)

    @cached_property
    def totals(self) -> dict[Condition, Total]:
        """The linear constraints on vectors."""
        elements = {axis for axes in self.vectors for axis in axes}
        return {
            each: total
            for each in (self._constraints if elements else ())
            if (total := total_in(each.expression.tree, self.variables, self._parameters, elements))
        }

    def totals_on(self, vector: range | slice) -> list[Total]:
        """Those that have all its elements."""
        return [each for each in self.totals.values() if each.tops.keys() >= set(range(vector.start, vector.stop))]

    def has_exact_total(self, vector: range | slice) -> bool:
        return any(total.low == total.high for total in self.totals_on(vector))

    @cached_property
    def _precedences(self) -> list[list[tuple[int, int]]]:
        trees = [constraint.expression.tree for constraint in self._constraints]
        orders = (self.variables[axes.start : axes.stop] for axes in self.orders)
        return [[pair for tree in trees if (pair := precedence_in(tree, items))] for items in orders]

    def middle(self) -> Point:
        """Of the grid; it may not be allowed."""
        return tuple(position for variable in self.declared for position in variable.resting)

    def nearest(self, target: Point, rng: Random) -> Point | None:
        """An allowed system at or close to the target; None if a brief look finds none."""
        if self.broken_by(target := self.repaired(target, rng)) is None:
            return target
        one_descent = sum(self.variables[axis].size.bit_length() for axis in self._boxes.named) * self._boxes.cost
        try:
            part = next(self._boxes.parts(_BRIEF + 3 * one_descent, target, rng), None)
        except Undecided:
            return None
        return None if part is None else part.nearest(target)

    def sample(self, rng: Random) -> Point | None:
        """A random allowed system: about uniform, on each variable's scale, unless the constraints leave little."""
        for _ in range(50):
            positions = [variable.at_random(rng) for variable in self.variables]
            for axes in self.orders:
                positions[axes.start : axes.stop] = rng.sample(range(len(axes)), len(axes))
            if self.broken_by(point := self.repaired(tuple(positions), rng)) is None:
                return point
        return self.nearest(point, rng)

    def any_point(self) -> Point | None:
        """None if no system is allowed. Raises Undecided if none was found but one may exist."""
        rng = Random(0)
        found = (self.sample(rng) for _ in range(10))
        return next((point for point in found if point is not None), None) or next(self.points(), None)

    def points(self, expected: int = 0) -> Iterator[Point]:
        """Every allowed system. Raises Undecided after an effort that suits `expected` of them."""
        for part in self._boxes.parts(_THOROUGH + 20 * expected * self._boxes.cost):
            yield from part.points()

    @cached_property
    def count(self) -> int | None:
        """The number of allowed systems, if a moment is enough to find it."""
        return self.size(_MOST_COUNTED, _FOR_A_COUNT)

    def size(self, at_most: int, effort: int | None = None) -> int | None:
        """The number of allowed systems; None if there are more, or if they cannot be counted."""
        size = 1
        for group in self._independent_groups():
            count = self._count(group, at_most // size, effort)
            if not count or (size := size * count) > at_most:
                return None if count else count
        return size

    def _independent_groups(self) -> list[set[int]]:
        """Of axes that no condition links to others. The empty one is for constraints on parameters alone."""
        groups = [set(axes) for axes in self.axes.values()]
        links = [each.axes for each in self._constraints]
        for link in links + [[*each.when.axes, *each.axes] for each in self._conditionals.values()]:
            joined = set[int]().union(*(group for group in groups if not group.isdisjoint(link)))
            groups = [joined, *(group for group in groups if group.isdisjoint(link))]
        return groups

    def _count(self, group: set[int], at_most: int, effort: int | None) -> int | None:
        constraints = [each for each in self._constraints if (each.axes[0] in group if each.axes else not group)]
        conditionals = [each for each in self._conditionals.values() if each.axes[0] in group]
        if not constraints and not conditionals:
            return math.prod(each.count for each in self.declared if self.axes[each.name][0] in group)
        total = self.totals.get(constraints[0]) if len(constraints) == 1 and not conditionals else None
        if total and total.weights.keys() == group and (ways := total.count()) is not None:
            return ways
        boxes, count, axes = self._boxes_of(constraints, conditionals), 0, list(group)
        try:
            for part in boxes.parts(effort or _THOROUGH + 20 * min(at_most, 10_000) * boxes.cost):
                if (count := count + part.count(axes)) > at_most:
                    return None
        except Undecided:
            return None
        return count
