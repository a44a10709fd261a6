"""Constraints on outputs: on a mean, or on a probability."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from seeker.phrases import did_you_mean, figure, shortened
from seeker.study.expressions.expression import UNDEFINED, Expression
from seeker.study.expressions.syntax import Node
from seeker.study.schema import ConstraintSection


@dataclass(frozen=True)
class OutputConstraint:
    """The mean of `quantity` must be at most, or at least, `bound`. For a chance, the quantity is 0 or 1."""

    text: str
    quantity: Expression
    bound: float
    at_most: bool
    is_chance: bool
    tolerance: float
    risk: float | None  # by default, one less the selection's confidence

    def excess(self, names: Mapping[str, Any]) -> float:
        """How far one replication is on the wrong side of the bound."""
        beyond = float(self.quantity.evaluate(names)) - self.bound
        return beyond if self.at_most else -beyond

    @property
    def allowed_chance(self) -> float | None:
        """Of the unwanted one of the two results."""
        return (self.bound if self.at_most else 1 - self.bound) if self.is_chance else None

    def in_own_units(self, excess: float) -> float:
        return self.bound + (excess if self.at_most else -excess)


def sort_constraint(
    section: ConstraintSection, variables: list[str], parameters: Mapping[str, Any]
) -> tuple[list[Expression], list[OutputConstraint]]:
    """Into conditions on the variables and constraints on outputs. Raises ValueError with a message for the user."""
    condition = section.condition
    if not condition.is_condition:
        raise ValueError(f"`{shortened(condition.text)}` is not a condition. Compare it, as in `... <= 10`.")
    inputs = {*variables, *parameters}
    if set(condition.names) <= inputs:
        if section.chance:
            raise ValueError("`chance` needs a condition on an output; this one is always true or always false.")
        return [condition], []
    if section.chance:
        return [], [_chance(section)]
    parts = condition.conjuncts()
    try:
        on_outputs = [_mean(part, section, parameters, len(parts) > 1) for part in parts if set(part.names) - inputs]
    except ValueError as error:
        output = next(name for name in condition.names if name not in inputs)
        hint = did_you_mean(output, inputs)
        raise ValueError(f"{error} `{output}` is taken for an output.{hint}" if hint else str(error)) from None
    return [part for part in parts if set(part.names) <= inputs], on_outputs


def _chance(section: ConstraintSection) -> OutputConstraint:
    bound = section.at_least if section.at_most is None else section.at_most
    assert bound is not None
    at_most = section.at_most is not None
    tolerance = section.tolerance or min(bound, 1 - bound) / 5
    if tolerance >= (bound if at_most else 1 - bound):
        raise ValueError(
            f"no system could meet this with a `tolerance` of {figure(tolerance)} to spare. Make it smaller."
        )
    text = f"P({section.condition.text}) {'<=' if at_most else '>='} {figure(bound)}"
    return OutputConstraint(text, section.condition, bound, at_most, True, tolerance, section.risk)


def _mean(
    part: Expression, section: ConstraintSection, parameters: Mapping[str, Any], is_part: bool
) -> OutputConstraint:
    if part.tree.operator not in ("<", "<=", ">", ">="):
        raise ValueError("a constraint on a mean compares with <= or >=. For any other condition, use `chance`.")
    left, right = (Expression(part.text, side) for side in part.tree.operands)
    at_most = part.tree.operator in ("<", "<=")
    if set(left.names) <= set(parameters):
        left, right, at_most = right, left, not at_most
    if set(right.names) <= set(parameters):
        try:
            quantity, bound = left, float(right.evaluate(parameters))
        except UNDEFINED:
            raise ValueError("its bound has no value.") from None
    else:  # the bound varies too, so it is the difference that is bounded, by 0
        quantity, bound = Expression(part.text, Node("+", (left.tree, Node("negative", (right.tree,))))), 0.0
    tolerance = section.tolerance or 0.02 * abs(bound)
    if not tolerance:
        raise ValueError(
            "its bound is 0 or varies, so it needs a `tolerance`, in the output's units: "
            f"{{mean: '{shortened(part.text)}', tolerance: 1}}."
        )
    text = f"{part.text} ({'at most' if at_most else 'at least'} {figure(bound)})" if is_part else part.text
    return OutputConstraint(text, quantity, bound, at_most, False, tolerance, section.risk)
