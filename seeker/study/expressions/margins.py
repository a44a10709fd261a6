"""How far one replication is from meeting a condition, comparison by comparison."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from seeker.study.expressions.expression import UNDEFINED, Expression
from seeker.study.expressions.syntax import COMPARISONS, Node


class Requirement:
    """A part of a condition that `and`, `or` and `not` do not divide, and the result that is wanted of it."""

    def __init__(self, part: Expression, wanted: bool) -> None:
        self._part, self._wanted = part, wanted
        self._sides = [Expression(part.text, side) for side in part.tree.operands if part.tree.operator in COMPARISONS]

    def margin(self, names: Mapping[str, Any]) -> float:
        """Above 0 where it is met. Infinite where nothing measures by how much, and NaN where it has no value."""
        try:
            is_met = bool(self._part.evaluate(names)) == self._wanted
            sides = [side.evaluate(names) for side in self._sides]
            if not sides or isinstance(sides[0], str):
                return math.inf if is_met else -math.inf
            size = abs(float(sides[0] - sides[1]))
        except (*UNDEFINED, KeyError, TypeError):  # a failure, or an import, may lack the outputs
            return math.nan
        # An output that rests on its bound, as in `late <= 0`, could not have done better.
        return (size or math.inf) if is_met else -size


@dataclass(frozen=True)
class Requirements:
    needs_all: bool  # or else any one
    parts: tuple["Requirements | Requirement", ...]

    @classmethod
    def of(cls, condition: Expression, wanted: bool) -> "Requirements":
        return cls(True, (_divided(condition.text, condition.tree, wanted),))

    def __iter__(self) -> Iterator[Requirement]:
        for part in self.parts:
            yield from part if isinstance(part, Requirements) else (part,)


def _without_kinks(comparison: Node) -> Node:
    """`abs(a) <= b` is `a <= b and -a <= b`, whose margins are smooth; likewise with `max` and `min`."""
    for index, side in enumerate(comparison.operands):
        if side.operator in ("abs", "max", "min"):
            terms = (*side.operands, Node("negative", side.operands)) if side.operator == "abs" else side.operands
            other = comparison.operands[1 - index]
            parts = tuple(Node(comparison.operator, (other, term) if index else (term, other)) for term in terms)
            is_the_lesser_side = comparison.operator.startswith("<") != bool(index)
            return Node("and" if is_the_lesser_side == (side.operator != "min") else "or", parts)
    return comparison


def _divided(text: str, node: Node, wanted: bool) -> Requirements | Requirement:
    """With each `not` moved inwards, by De Morgan's laws."""
    if node.operator == "not":
        return _divided(text, node.operands[0], not wanted)
    if node.operator == "if":
        test, then, otherwise = node.operands
        node = Node("or", (Node("and", (test, then)), Node("and", (Node("not", (test,)), otherwise))))
    if node.operator in ("<", "<=", ">", ">="):
        node = _without_kinks(node)
    if node.operator in ("and", "or"):
        return Requirements((node.operator == "and") == wanted, tuple(_divided(text, n, wanted) for n in node.operands))
    return Requirement(Expression(text, node), wanted)
