"""A variable as the study declares it: one value, a vector or an order. Each takes one or more axes of the grid."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from seeker.phrases import counted, element_name
from seeker.study.expressions.expression import Expression
from seeker.study.expressions.types import Type
from seeker.study.scalars import Exact, Scalar, Value
from seeker.study.variables import Listed, Stepped, Variable

Positions = tuple[int, ...]  # on each of its axes


@dataclass(frozen=True)
class _Declared:
    name: str
    level: Variable  # what it, or each of its elements, can be; the first's, if they have ranges of their own
    when: Expression | None = field(default=None, kw_only=True)

    @property
    def length(self) -> int | None:
        return None

    @property
    def type(self) -> Type:
        levels = self.level.levels if isinstance(self.level, Listed) else ()
        texts = list(map(str, levels)) if self.level.is_text else None
        return Type(texts, self.length, levels if isinstance(self, Order) else ())

    @cached_property
    def columns(self) -> tuple[Variable, ...]:
        """Its elements, as a table has them."""
        if self.length is None:
            return (self.level,)
        return tuple(replace(self.level, name=element_name(self.name, index)) for index in range(self.length))

    @property
    def axes(self) -> tuple[Variable, ...]:
        return self.columns

    @property
    def count(self) -> int:
        """Of the values that it can take."""
        return math.prod(axis.size for axis in self.axes)

    @cached_property
    def resting(self) -> Positions:
        """Its one place on the grid while it is absent."""
        return tuple(axis.middle for axis in self.axes)

    def on_axes(self, levels: Sequence[int]) -> Positions | None:
        """From the level of each of its columns; None if those do not go together."""
        return tuple(levels)

    def positions(self, value: Value) -> Positions | None:
        elements: Sequence[Scalar | None] = value if isinstance(value, list) else [value]
        if isinstance(value, list) != bool(self.length) or len(elements) != len(self.columns):
            return None
        pairs = zip(self.columns, elements, strict=True)
        levels = [at for column, each in pairs if each is not None and (at := column.position(each)) is not None]
        return self.on_axes(levels) if len(levels) == len(elements) else None

    def fits(self, value: Value) -> bool:
        """Whether the value has its shape, and is text only if its levels are."""
        if value is None:
            return self.when is not None
        length, first = (len(value), value[0]) if isinstance(value, list) else (None, value)
        return length == self.length and isinstance(first, str) == self.level.is_text

    def exactly(self, value: Value) -> dict[str, Exact | str | None]:
        """By the names of its axes."""
        if value is None:
            return dict.fromkeys(axis.name for axis in self.axes)
        elements = zip(self.axes, self._by_axis(value), strict=True)
        return {axis.name: Fraction(repr(each)) if isinstance(each, float) else each for axis, each in elements}

    def _by_axis(self, value: Scalar | list[Scalar]) -> Sequence[Scalar]:
        return value if isinstance(value, list) else [value]

    def _only_when(self) -> str:
        return f", when {self.when.text}" if self.when else ""


@dataclass(frozen=True)
class Single(_Declared):
    def value(self, positions: Positions) -> Value:
        return self.level.value(positions[0])

    def __str__(self) -> str:
        return f"{self.level}{self._only_when()}"


@dataclass(frozen=True)
class Vector(_Declared):
    size: int
    elements: tuple[Variable, ...] = ()  # if they have ranges of their own

    @property
    def length(self) -> int:
        return self.size

    @cached_property
    def columns(self) -> tuple[Variable, ...]:
        return self.elements or super().columns

    def value(self, positions: Positions) -> Value:
        return [column.value(position) for column, position in zip(self.columns, positions, strict=True)]

    def __str__(self) -> str:
        ranges = f": {'; '.join(map(str, self.elements))}" if self.elements else f", each {self.level}"
        return f"{counted(self.size, 'value')}{ranges}{self._only_when()}"


@dataclass(frozen=True)
class Order(_Declared):
    """Each item has an axis, which holds its position in the order."""

    level: Listed  # the items

    @property
    def length(self) -> int:
        return self.level.size

    @cached_property
    def axes(self) -> tuple[Variable, ...]:
        return tuple(Stepped(f"position({self.name}, '{item}')", 0, 1, self.length) for item in self.level.levels)

    @property
    def count(self) -> int:
        return math.factorial(self.length)

    @cached_property
    def resting(self) -> Positions:
        return tuple(range(self.length))

    def on_axes(self, levels: Sequence[int]) -> Positions | None:
        return inverse(levels) if len(set(levels)) == self.length else None

    def value(self, positions: Positions) -> Value:
        return list(map(self.level.value, inverse(positions)))

    def fits(self, value: Value) -> bool:
        return super().fits(value) if value is None else self.positions(value) is not None

    def _by_axis(self, value: Scalar | list[Scalar]) -> Sequence[Scalar]:
        return self.positions(value) or ()

    def __str__(self) -> str:
        return f"an order of {self.level}{self._only_when()}"


Declared = Single | Vector | Order


def inverse(permutation: Sequence[float]) -> Positions:
    """From each item's position to the item at each position, or back. Ties keep their order."""
    return tuple(sorted(range(len(permutation)), key=permutation.__getitem__))
