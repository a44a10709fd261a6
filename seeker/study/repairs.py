"""The usual constraints on vectors and orders, which can be met directly: totals, and one item before another."""

import heapq
import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import Any

from seeker.study.declared import Positions, inverse
from seeker.study.expressions.syntax import Node
from seeker.study.variables import Variable

_Linear = dict[int | None, Fraction]  # the weight of each axis's position; None stands for the constant


class _NotLinear(Exception):
    pass


@dataclass(frozen=True)
class Total:
    """A weighted sum of positions that must lie between two bounds."""

    weights: dict[int, int]  # by axis
    low: float
    high: float
    tops: dict[int, int]  # the last position of each axis that may move to meet it

    def meet(self, point: list[int], rng: Random) -> None:
        """Spreads what is too much or too little evenly, as far as the elements have room."""
        weights, tops = self.weights, self.tops
        total = sum(weight * point[axis] for axis, weight in weights.items())
        while excess := total - min(max(total, self.low), self.high):
            sign, before = 1 if excess > 0 else -1, total
            room = {axis: point[axis] if sign * weights[axis] > 0 else top - point[axis] for axis, top in tops.items()}
            movable, left = [axis for axis in tops if room[axis]], int(abs(excess))
            rng.shuffle(movable)
            for done, axis in enumerate(movable):
                weight = abs(weights[axis])
                most = left // weight if self.low == self.high else -(-left // weight)
                levels = min(-(-left // (weight * (len(movable) - done))), most, room[axis])
                point[axis] -= levels if sign * weights[axis] > 0 else -levels
                total, left = total - sign * weight * levels, left - weight * levels
                if left <= 0:
                    break
            if total == before:
                return

    def count(self) -> int | None:
        """Of the ways to meet it, by inclusion and exclusion; None unless its axes are all alike."""
        if (
            self.weights.keys() != self.tops.keys()
            or len({*self.weights.values()}) > 1
            or len({*self.tops.values()}) > 1
        ):
            return None
        n, weight, size = len(self.tops), max(self.weights.values()), max(self.tops.values()) + 1
        low, high = (self.low, self.high) if weight > 0 else (-self.high, -self.low)

        def up_to(bound: float) -> int:
            most = int(min(max(bound, -1), n * size))
            overflows = range(min(most // size, n) + 1)
            return sum((-1) ** k * math.comb(n, k) * math.comb(most - k * size + n, n) for k in overflows)

        return max(up_to(high) - up_to(low - 1), 0)


def total_in(
    tree: Node, axes: Sequence[Variable], parameters: Mapping[str, Any], elements: Collection[int]
) -> Total | None:
    """If the constraint is linear, and has some of these elements of vectors."""
    if tree.operator not in ("<", "<=", "==", ">=", ">"):
        return None
    left, right = tree.operands
    try:
        form = _linear(Node("+", (left, Node("negative", (right,)))), axes, parameters)
    except (_NotLinear, ZeroDivisionError):
        return None
    shares = {axis: weight for axis, weight in form.items() if axis is not None and weight}
    if not (tops := {axis: axes[axis].size - 1 for axis in shares if axis in elements}):
        return None
    scale = math.lcm(*(weight.denominator for weight in shares.values()))
    unit = Fraction(math.gcd(*(int(weight * scale) for weight in shares.values())), scale)
    bound = -form.get(None, Fraction()) / unit
    low = {"<": -math.inf, "<=": -math.inf, ">": math.floor(bound) + 1}.get(tree.operator, math.ceil(bound))
    high = {">": math.inf, ">=": math.inf, "<": math.ceil(bound) - 1}.get(tree.operator, math.floor(bound))
    return (
        Total({axis: int(weight / unit) for axis, weight in shares.items()}, low, high, tops) if low <= high else None
    )


def _linear(node: Node, axes: Sequence[Variable], parameters: Mapping[str, Any]) -> _Linear:
    index = {axis.name: at for at, axis in enumerate(axes)}

    def form(node: Node) -> _Linear:
        value = parameters.get(str(node.value)) if node.operator == "name" else node.value
        if node.operator == "name" and value is None:
            axis = axes[at := index[str(node.value)]]
            if axis.spacing is None:
                raise _NotLinear
            return {at: Fraction(axis.spacing), None: Fraction(axis.exact(0))}
        if isinstance(value, int | Fraction):
            return {None: Fraction(value)}
        forms = list(map(form, node.operands))
        if node.operator in ("+", "list", "sum"):
            return _combined(forms, Fraction(1))
        if node.operator in ("negative", "mean"):
            return _combined(forms, Fraction(1, len(node.operands[0].operands) if node.operator == "mean" else -1))
        if node.operator == "*" and list(forms[0]) == [None]:
            return _combined(forms[1:], forms[0][None])
        if node.operator in ("*", "/") and list(forms[1]) == [None]:
            return _combined(forms[:1], forms[1][None] if node.operator == "*" else 1 / forms[1][None])
        raise _NotLinear

    return form(node)


def _combined(forms: Iterable[_Linear], factor: Fraction) -> _Linear:
    total: _Linear = {}
    for form in forms:
        for axis, weight in form.items():
            total[axis] = total.get(axis, 0) + factor * weight
    return total


def precedence_in(tree: Node, items: Sequence[Variable]) -> tuple[int, int] | None:
    """The item that must come first and the one that must follow, if that is all that the constraint says."""
    names = [Node("name", value=item.name) for item in items]
    if tree.operator not in ("<", "<=", ">", ">=") or not all(side in names for side in tree.operands):
        return None
    left, right = map(names.index, tree.operands)
    return (left, right) if tree.operator[0] == "<" else (right, left)


def as_order(keys: Sequence[int], precedences: Sequence[tuple[int, int]]) -> Positions:
    """Each item's position, by its key; but an item waits for those that must come before it (Kahn's algorithm)."""
    if not precedences:
        return inverse(inverse(keys))
    waiting, followers = [0] * len(keys), [list[int]() for _ in keys]
    for first, second in precedences:
        waiting[second] += 1
        followers[first].append(second)
    ready, sequence = sorted((key, item) for item, key in enumerate(keys) if not waiting[item]), []
    while ready:
        sequence.append(item := heapq.heappop(ready)[1])
        for follower in followers[item]:
            waiting[follower] -= 1
            if not waiting[follower]:
                heapq.heappush(ready, (keys[follower], follower))
    return inverse(sequence if len(sequence) == len(keys) else inverse(keys))
