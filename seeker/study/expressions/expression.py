"""Expressions of a study: checked when it is read, then evaluated for a system or a replication."""

import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial
from statistics import fmean
from typing import Any

from seeker.phrases import shortened
from seeker.study import scalars
from seeker.study.expressions import lists, syntax
from seeker.study.expressions.syntax import COMPARISONS, Node, walk
from seeker.study.expressions.types import Types, check_lists, possible_texts

# What an evaluation raises where the expression has no value, as in 1/0 or log(-1).
UNDEFINED = (ArithmeticError, ValueError)

Evaluator = Callable[[Mapping[str, Any]], Any]


class Absent(ValueError):
    """It needs a variable whose `when` does not hold."""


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
    "list": lambda *elements: elements, "element": lists.element, "position": lambda order, item: order.index(item),
    "sum": lambda each: sum(lists.items(each)), "mean": lambda each: fmean(lists.items(each)),
    "least": lambda each: min(lists.items(each)), "greatest": lambda each: max(lists.items(each)),
    "quantile": lists.quantile, "steady": lists.steady,
}  # fmt: skip
# Constraints on variables use fractions, so that 0.1 + 0.2 <= 0.3 holds as it does on paper.
EXACT: dict[str, Callable[..., Any]] = _FLOATING | {
    "/": _exact_quotient,
    "^": _exact_power,
    "mean": lambda each: _exact_quotient(sum(each), len(each)),
}


class Expression:
    """Raises ValueError, with a message for the user, when the text is not an expression."""

    def __init__(self, text: str, part: Node | None = None) -> None:
        self.text = " ".join(text.split("\n")).strip()
        self.tree = part or syntax.parse(self.text)
        self.size = sum(1 for _ in walk(self.tree))
        self.names = _names(self.tree)
        self.evaluate = _compile(self.tree, _FLOATING, scalars.plain)
        self.evaluate_exactly = _compile(self.tree, EXACT, lambda number: number)
        for node in walk(self.tree):
            if node.operator in ("^", "exp", "/") and not _names(node) and not part:
                self._check_constant(node)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Expression) and self.tree == other.tree

    def __hash__(self) -> int:
        return hash(self.tree)

    @property
    def is_condition(self) -> bool:
        return _is_condition(self.tree)

    @property
    def lists(self) -> tuple[str, ...]:
        """The names that it takes for lists."""
        return tuple(dict.fromkeys(str(each.value) for each in map(lists.list_in, walk(self.tree)) if each))

    @property
    def series(self) -> tuple[str, ...]:
        """The names whose steady state it takes."""
        return tuple(str(node.operands[0].value) for node in walk(self.tree) if node.operator == "steady")

    def conjuncts(self) -> list["Expression"]:
        """The conditions that `and` joins, each of which can be settled alone."""
        if self.tree.operator != "and":
            return [self]
        return [each for part in self.tree.operands for each in Expression(self.text, part).conjuncts()]

    def check_types(self, types: Types) -> None:
        """A name that is not among `types` is a number."""
        check_lists(self.tree, types)
        if possible_texts(self.tree, types) is not None:
            raise ValueError(f"`{shortened(self.text)}` is text, not a number.")

    def _check_constant(self, node: Node) -> None:
        check_lists(node, {})
        possible_texts(node, {})
        try:
            _compile(node, _FLOATING, scalars.plain)({})
        except UNDEFINED as error:
            problem = "is too large" if isinstance(error, OverflowError) else "has no value"
            raise ValueError(f"a part of `{shortened(self.text)}` {problem}.") from None


def _names(tree: Node) -> tuple[str, ...]:
    return tuple(dict.fromkeys(str(node.value) for node in walk(tree) if node.operator == "name"))


def _is_condition(node: Node) -> bool:
    if node.operator == "if":
        return all(map(_is_condition, node.operands[1:]))
    return node.operator in (*COMPARISONS, "and", "or", "not")


def _compile(node: Node, functions: Mapping[str, Callable[..., Any]], number: Callable[[Any], Any]) -> Evaluator:
    if node.operator == "name":
        return _named(str(node.value))
    if not node.operands:
        constant = number(node.value) if node.operator == "number" else node.value
        return lambda _: constant
    operands = [_compile(operand, functions, number) for operand in node.operands]
    if node.operator == "if":
        test, then, otherwise = operands
        return lambda names: then(names) if _or_else(test, names, False) else otherwise(names)
    if node.operator in ("and", "or"):
        return partial(_connected, operands, node.operator == "or")
    if node.operator == "+":
        return lambda names: sum([_or_else(term, names, 0) for term in operands])
    function = functions[node.operator]
    return lambda names: function(*[operand(names) for operand in operands])


def _named(name: str) -> Evaluator:
    def look_up(names: Mapping[str, Any]) -> Any:
        if (value := names[name]) is None:
            raise Absent(name)
        return value

    return look_up


def _or_else(evaluate: Evaluator, names: Mapping[str, Any], if_absent: Any) -> Any:
    try:
        return evaluate(names)
    except Absent:
        return if_absent


def _connected(operands: list[Evaluator], decisive: bool, names: Mapping[str, Any]) -> bool:
    """`or` is decided by a true part and `and` by a false one, whatever is absent from the others."""
    absent = None
    for operand in operands:
        try:
            if bool(operand(names)) == decisive:
                return decisive
        except Absent as error:
            absent = error
    if absent:
        raise absent
    return not decisive
