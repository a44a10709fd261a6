"""Expressions of a study: checked when it is read, then evaluated for a system or a replication."""

import math
import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from seeker.phrases import did_you_mean, listed, shortened
from seeker.study import scalars
from seeker.study.expressions import syntax
from seeker.study.expressions.syntax import COMPARISONS, Node

# What an evaluation raises where the expression has no value, as in 1/0 or log(-1).
UNDEFINED = (ArithmeticError, ValueError)

Evaluator = Callable[[Mapping[str, Any]], Any]


def _exact_power(base: Any, exponent: Any) -> Any:
    if not isinstance(base, float) and exponent == int(exponent):
        bits = max(base.numerator.bit_length(), base.denominator.bit_length())
        if bits * abs(exponent) <= 1000:
            return scalars.simplest(Fraction(base) ** int(exponent))
    return math.pow(base, exponent)


def _exact_quotient(top: Any, bottom: Any) -> Any:
    return Fraction(top, bottom) if isinstance(top, int) and isinstance(bottom, int) else top / bottom


def _round(value: Any, digits: Any = 0) -> Any:
    return round(value, max(-300, min(300, int(digits))))


_FLOATING: dict[str, Callable[..., Any]] = {
    "+": lambda *terms: sum(terms), "negative": operator.neg, "*": operator.mul, "/": operator.truediv,
    "//": operator.floordiv, "%": operator.mod, "^": math.pow, "not": operator.not_,
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
    "==": operator.eq, "!=": operator.ne,
    "abs": abs, "min": min, "max": max, "sqrt": math.sqrt, "log": math.log, "exp": math.exp,
    "floor": math.floor, "ceil": math.ceil, "round": _round,
}  # fmt: skip
# Constraints on variables use fractions, so that 0.1 + 0.2 <= 0.3 holds as it does on paper.
EXACT = _FLOATING | {"/": _exact_quotient, "^": _exact_power}


class Expression:
    """Raises ValueError, with a message for the user, when the text is not an expression."""

    def __init__(self, text: str, part: Node | None = None) -> None:
        self.text = " ".join(text.split("\n")).strip()
        self.tree = part or syntax.parse(self.text)
        self.size = sum(1 for _ in _walk(self.tree))
        self.names = _names(self.tree)
        self.evaluate = _compile(self.tree, _FLOATING, scalars.plain)
        self.evaluate_exactly = _compile(self.tree, EXACT, lambda number: number)
        for node in _walk(self.tree):
            if node.operator in ("^", "exp", "/") and not _names(node):
                self._check_constant(node)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Expression) and self.tree == other.tree

    def __hash__(self) -> int:
        return hash(self.tree)

    @property
    def is_condition(self) -> bool:
        return _is_condition(self.tree)

    def conjuncts(self) -> list["Expression"]:
        """The conditions that `and` joins, each of which can be settled alone."""
        if self.tree.operator != "and":
            return [self]
        return [each for part in self.tree.operands for each in Expression(self.text, part).conjuncts()]

    def check_text(self, texts: Mapping[str, Sequence[str]]) -> None:
        """Refuse arithmetic on text, and comparisons that are false only by a slip of the pen.

        `texts` gives the values of each name that is text.
        """
        if _possible_texts(self.tree, texts) is not None:
            raise ValueError(f"`{shortened(self.text)}` is text, not a number.")

    def _check_constant(self, node: Node) -> None:
        _possible_texts(node, {})
        try:
            _compile(node, _FLOATING, scalars.plain)({})
        except UNDEFINED as error:
            problem = "is too large" if isinstance(error, OverflowError) else "has no value"
            raise ValueError(f"a part of `{shortened(self.text)}` {problem}.") from None


def _walk(node: Node) -> Iterator[Node]:
    yield node
    for operand in node.operands:
        yield from _walk(operand)


def _names(tree: Node) -> tuple[str, ...]:
    return tuple(dict.fromkeys(str(node.value) for node in _walk(tree) if node.operator == "name"))


def _is_condition(node: Node) -> bool:
    if node.operator == "if":
        return all(map(_is_condition, node.operands[1:]))
    return node.operator in (*COMPARISONS, "and", "or", "not")


def _compile(node: Node, functions: Mapping[str, Callable[..., Any]], number: Callable[[Any], Any]) -> Evaluator:
    if node.operator == "name":
        return operator.itemgetter(node.value)
    if not node.operands:
        constant = number(node.value) if node.operator == "number" else node.value
        return lambda _: constant
    operands = [_compile(operand, functions, number) for operand in node.operands]
    if node.operator == "if":
        test, then, otherwise = operands
        return lambda names: then(names) if test(names) else otherwise(names)
    if node.operator in ("and", "or"):
        combine = all if node.operator == "and" else any
        return lambda names: combine(operand(names) for operand in operands)
    function = functions[node.operator]
    return lambda names: function(*[operand(names) for operand in operands])


def _possible_texts(node: Node, texts: Mapping[str, Sequence[str]]) -> Sequence[str] | None:
    """The texts that the node can stand for, or None if it is a number."""
    if node.operator == "text":
        return [str(node.value)]
    if node.operator == "name":
        return texts.get(str(node.value))
    kinds = [_possible_texts(operand, texts) for operand in node.operands]
    if node.operator in ("==", "!="):
        _check_comparable(node, kinds)
        return None
    if node.operator == "if" and kinds[0] is None and kinds[1] is not None and kinds[2] is not None:
        return [*kinds[1], *kinds[2]]
    for operand, kind in zip(node.operands, kinds, strict=True):
        if kind is not None:
            raise ValueError(
                f"`{operand.value or kind[0]}` is text, which can only be compared with == or !=. "
                "Numbers are listed under `values`, not `choices`, and written without quotes."
            )
    return None


def _check_comparable(node: Node, kinds: list[Sequence[str] | None]) -> None:
    for (one, other), (own, others) in [(node.operands, kinds), (node.operands[::-1], kinds[::-1])]:
        if own is not None and others is None and one.operator == "name":
            raise ValueError(f"`{one.value}` is text. Put what it is compared with in quotes: '{other.value}'.")
        if own is not None and other.operator == "text" and one.operator == "name" and other.value not in own:
            raise ValueError(
                f"`{one.value}` is never '{other.value}'.{did_you_mean(str(other.value), own)} It can be {listed(own)}."
            )
    if (kinds[0] is None) != (kinds[1] is None):
        raise ValueError("it compares text with a number. Outputs, too, must be numbers here.")
