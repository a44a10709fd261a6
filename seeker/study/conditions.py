"""Conditions on variables, rewritten over the axes of the grid, so that each depends on no more than it must."""

from collections.abc import Mapping, Sequence
from typing import Any

from seeker.study.declared import Declared, Order, Vector
from seeker.study.expressions.expression import UNDEFINED, Absent, Expression
from seeker.study.expressions.syntax import Node


class Condition:
    def __init__(
        self, written: Expression, declared: Mapping[str, Declared], parameters: Mapping[str, Any], axes: Sequence[str]
    ) -> None:
        self.expression = Expression(written.text, _on_axes(written.tree, declared, parameters))
        self._variables = [name for name in self.expression.names if name not in parameters]
        self.axes = [axes.index(name) for name in self._variables]

    def is_void(self, names: Mapping[str, Any]) -> bool:
        """Whether all its variables are absent."""
        return bool(self._variables) and all(names[name] is None for name in self._variables)

    def truth(self, names: Mapping[str, Any]) -> bool | None:
        """None if it needs a variable that is absent. It is false where it has no value, as in 1/0."""
        try:
            return None if self.is_void(names) else bool(self.expression.evaluate_exactly(names))
        except Absent:
            return None
        except UNDEFINED:
            return False


def _on_axes(node: Node, declared: Mapping[str, Declared], parameters: Mapping[str, Any]) -> Node:
    def order_in(call: Node) -> Order | None:
        variable = declared.get(str(call.operands[0].value)) if call.operator in ("element", "position") else None
        return variable if isinstance(variable, Order) else None

    def is_an_item(node: Node, order: Order | None) -> bool:
        return node.operator in ("text", "number") and order is not None and node.value in order.level.levels

    def rewritten(node: Node) -> Node:
        if node.operator == "name":
            variable, value = declared.get(str(node.value)), parameters.get(str(node.value))
            if isinstance(variable, Vector | Order):
                return _elements(variable)
            return Node("list", tuple(map(_constant, value))) if isinstance(value, list) else node
        if node.operator in ("==", "!="):  # `order[0] == 'a'` is about one item, not about all
            for one, other in (node.operands, node.operands[::-1]):
                if one.operator == "element" and is_an_item(other, order_in(one)):
                    order, index = one.operands
                    return rewritten(Node(node.operator, (Node("position", (order, other)), index)))
        if node.operator == "position" and (own := order_in(node)) and is_an_item(node.operands[1], own):
            return Node("name", value=own.axes[own.level.levels.index(node.operands[1].value)].name)
        operands = tuple(map(rewritten, node.operands))
        if node.operator == "element" and operands[1].operator == "number":
            return operands[0].operands[int(operands[1].value)]
        return Node(node.operator, operands, node.value)

    return rewritten(node)


def _elements(variable: Vector | Order) -> Node:
    axes = tuple(Node("name", value=axis.name) for axis in variable.axes)
    if isinstance(variable, Vector):
        return Node("list", axes)
    items, positions = Node("list", tuple(map(_constant, variable.level.levels))), Node("list", axes)
    at_each = (Node("position", (positions, _constant(index))) for index in range(variable.length))
    return Node("list", tuple(Node("element", (items, item)) for item in at_each))


def _constant(value: Any) -> Node:
    return Node("text" if isinstance(value, str) else "number", value=value)
