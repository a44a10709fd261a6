"""Interval arithmetic: whether a constraint holds on all, none or some of a box of systems."""

from collections.abc import Mapping
from itertools import product
from typing import Any

from seeker.study.expressions.expression import EXACT, UNDEFINED, Absent, Expression
from seeker.study.expressions.syntax import COMPARISONS, Node

Interval = tuple[Any, Any]  # the least and the greatest value, of numbers or of texts
Ranges = Mapping[str, Interval | None]  # None for an absent variable

_EITHER = (False, True)
_RISING = ("+", "min", "max", "list", "sum", "mean", "least", "greatest", "quantile")  # with each operand


def holds(constraint: Expression, ranges: Ranges) -> bool | None:
    """None when the ranges do not decide it, or when it may have no value somewhere in them.

    Raises Absent if it needs an absent variable everywhere in them.
    """
    try:
        everywhere, somewhere = _truth(_bounds(constraint.tree, ranges))
    except Absent:
        raise
    except UNDEFINED:
        return None
    return everywhere if everywhere == somewhere else None


def _truth(interval: Interval) -> tuple[bool, bool]:
    low, high = interval
    return not low <= 0 <= high, not low == high == 0


def _bounds(node: Node, ranges: Ranges) -> Interval:
    if node.operator == "name":
        if (ends := ranges[str(node.value)]) is None:
            raise Absent
        return ends
    if not node.operands:
        return node.value, node.value
    if node.operator in ("and", "or", "if"):
        try:
            return _of_branches(node, ranges)
        except Absent:
            raise ArithmeticError("the branch that needs it may not be reached") from None
    return _apply(
        node.operator, [(_of_term if node.operator == "+" else _bounds)(each, ranges) for each in node.operands]
    )


def _of_term(node: Node, ranges: Ranges) -> Interval:
    try:
        return _bounds(node, ranges)
    except Absent:
        return 0, 0


def _of_branches(node: Node, ranges: Ranges) -> Interval:
    if node.operator in ("and", "or"):
        decisive, undecided = node.operator == "or", False
        for operand in node.operands:
            truth = _truth(_bounds(operand, ranges))
            if truth == (decisive, decisive):
                return truth
            undecided |= truth == _EITHER
        return _EITHER if undecided else (not decisive, not decisive)
    test, then, otherwise = node.operands
    always, ever = _truth(_bounds(test, ranges))
    reached = [branch for branch, taken in [(then, ever), (otherwise, not always)] if taken]
    ends = [end for branch in reached for end in _bounds(branch, ranges)]
    return min(ends), max(ends)


def _apply(operator: str, operands: list[Interval]) -> Interval:
    function = EXACT[operator]
    lows, highs = zip(*operands, strict=True)
    if operator in _RISING or lows == highs:
        return function(*lows), function(*highs)
    (low, high), (last_low, last_high) = operands[0], operands[-1]
    if operator == "element" and last_low == last_high:
        return function(low, last_low), function(high, last_low)
    if operator in ("element", "position"):
        raise ArithmeticError("it may be any element, or none")
    if operator == "not":
        always, ever = _truth(operands[0])
        return not ever, not always
    if operator in ("==", "!="):
        apart = high < last_low or last_high < low
        return (operator == "!=",) * 2 if apart else _EITHER
    if operator == "%" and last_low > 0:
        return 0, last_high
    if not _is_monotone(operator, operands):
        raise ArithmeticError(f"{operator} is not bounded by its corners here")
    ends = [function(*corner) for corner in product(*operands)]
    if operator in ("abs", "^") and low < 0 < high and last_low != 0:
        ends.append(0)
    return min(ends), max(ends)


def _is_monotone(operator: str, operands: list[Interval]) -> bool:
    """Whether the extremes lie at the corners of the operands' box, or at a first operand of 0."""
    (low, high), (last_low, last_high) = operands[0], operands[-1]
    if operator in COMPARISONS:
        return True
    if operator in ("/", "//"):
        return not last_low <= 0 <= last_high
    if operator == "^":
        whole = last_low == last_high == int(last_low)
        return bool(low > 0 or (whole and (last_low >= 0 or high < 0)))
    if operator in ("log", "round"):
        return len(operands) == 1 or last_low == last_high
    return operator != "%"
