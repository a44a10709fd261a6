"""Interval arithmetic: whether a constraint holds on all, none or some of a box of systems."""

from collections.abc import Mapping
from itertools import product
from typing import Any

from seeker.study.expressions.expression import EXACT, UNDEFINED, Expression
from seeker.study.expressions.syntax import COMPARISONS, Node

Interval = tuple[Any, Any]  # the least and the greatest value, of numbers or of texts

_EITHER = (False, True)


def holds(constraint: Expression, ranges: Mapping[str, Interval]) -> bool | None:
    """None when the ranges do not decide it, or when it may have no value somewhere in them."""
    try:
        everywhere, somewhere = _truth(_bounds(constraint.tree, ranges))
    except UNDEFINED:
        return None
    return everywhere if everywhere == somewhere else None


def _truth(interval: Interval) -> tuple[bool, bool]:
    low, high = interval
    return not low <= 0 <= high, not low == high == 0


def _bounds(node: Node, ranges: Mapping[str, Interval]) -> Interval:
    if node.operator == "name":
        return ranges[str(node.value)]
    if not node.operands:
        return node.value, node.value
    if node.operator in ("and", "or"):
        decisive, undecided = node.operator == "or", False
        for operand in node.operands:
            truth = _truth(_bounds(operand, ranges))
            if truth == (decisive, decisive):
                return truth
            undecided |= truth == _EITHER
        return _EITHER if undecided else (not decisive, not decisive)
    if node.operator == "if":
        test, then, otherwise = node.operands
        always, ever = _truth(_bounds(test, ranges))
        reached = [branch for branch, taken in [(then, ever), (otherwise, not always)] if taken]
        ends = [end for branch in reached for end in _bounds(branch, ranges)]
        return min(ends), max(ends)
    return _apply(node.operator, [_bounds(operand, ranges) for operand in node.operands])


def _apply(operator: str, operands: list[Interval]) -> Interval:
    function = EXACT[operator]
    lows, highs = zip(*operands, strict=True)
    if operator in ("+", "min", "max") or lows == highs:
        return function(*lows), function(*highs)
    (low, high), (last_low, last_high) = operands[0], operands[-1]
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
