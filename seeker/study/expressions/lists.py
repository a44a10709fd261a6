"""The functions on lists. A list that is an output comes as the JSON text in which it is stored."""

import json
import math
from collections.abc import Sequence
from statistics import fmean
from typing import Any

from seeker.stats.warm_up import warm_up
from seeker.study.expressions.syntax import Node

TAKE_A_LIST = ("element", "position", "sum", "mean", "least", "greatest", "quantile", "steady")


def list_in(node: Node) -> Node | None:
    """The operand that must be a list."""
    return node.operands[0] if node.operator in TAKE_A_LIST else None


def items(value: Any) -> Sequence[Any]:
    found: Sequence[Any] = json.loads(value) if isinstance(value, str) else value
    return found


def element(value: Any, index: Any) -> Any:
    elements = items(value)
    if index != int(index) or not 0 <= index < len(elements):
        raise ValueError("there is no such element")
    return elements[int(index)]


def quantile(value: Any, share: Any) -> Any:
    """Linear between the order statistics, as in NumPy, R and Excel (Hyndman and Fan's type 7)."""
    ordered = sorted(items(value))
    if not ordered or not 0 <= share <= 1:
        raise ValueError("there is no such quantile")
    place = share * (len(ordered) - 1)
    below, above = ordered[math.floor(place)], ordered[math.ceil(place)]
    return below + (place - math.floor(place)) * (above - below)


def steady(value: Any) -> float:
    """The mean after the warm-up."""
    series = items(value)
    return fmean(series[warm_up(series) :])
