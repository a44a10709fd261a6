"""The kinds of single value, each an axis of the grid. A level is known by its position; no grid is ever built."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from random import Random
from typing import TYPE_CHECKING

from seeker.phrases import counted, listed, shown, written
from seeker.study.expressions.intervals import Interval
from seeker.study.scalars import Exact, Scalar, magnitude, plain, simplest


class _EvenlyWeighted:
    """Its levels all count alike."""

    is_logarithmic = False

    if TYPE_CHECKING:

        @property
        def size(self) -> int: ...

    @property
    def middle(self) -> int:
        return self.size // 2

    def at_random(self, rng: Random) -> int:
        return rng.randrange(self.size)

    def shifted(self, position: int, levels: int) -> int:
        """By so many levels, within its range."""
        return min(max(position + levels, 0), self.size - 1)


@dataclass(frozen=True)
class Stepped(_EvenlyWeighted):
    """Integers, or a continuous range in steps."""

    name: str
    minimum: Exact
    increment: Exact
    size: int
    is_continuous: bool = field(default=False, compare=False)  # whether Seeker chose the step
    ordered = True
    is_switch = is_text = False

    @property
    def spacing(self) -> Exact:
        return self.increment

    @cached_property
    def _in_whole_units(self) -> tuple[int, int, int]:
        """The minimum and the increment over a common denominator: exact, and quicker than fractions."""
        scale = math.lcm(self.minimum.denominator, self.increment.denominator)
        return int(self.minimum * scale), int(self.increment * scale), scale

    def exact(self, position: int) -> Exact:
        first, step, scale = self._in_whole_units
        return first + position * step if scale == 1 else simplest(Fraction(first + position * step, scale))

    def value(self, position: int) -> Scalar:
        first, step, scale = self._in_whole_units
        units = first + position * step
        return units / scale if units % scale else units // scale

    def position(self, value: Scalar) -> int | None:
        if isinstance(value, str):
            return None
        first, step, scale = self._in_whole_units
        position = (round(value * scale) - first + step // 2) // step
        return position if 0 <= position < self.size and self.value(position) == value else None

    def nearest(self, value: float) -> int:
        return max(0, min(self.size - 1, round((Fraction(value) - self.minimum) / self.increment)))

    def bounds(self, low: int, high: int) -> Interval:
        return self.exact(low), self.exact(high)

    def __str__(self) -> str:
        first, last, step = (written(v) for v in (self.value(0), self.value(self.size - 1), plain(self.increment)))
        return f"{first} to {last} in steps of {step} ({counted(self.size, 'level')})"


@dataclass(frozen=True)
class Listed(_EvenlyWeighted):
    """Numbers or false and true (`values`), which are ordered unless they are only labels; or texts (`choices`)."""

    name: str
    levels: tuple[Exact | str, ...]
    ordered: bool
    # Of the texts that stand unquoted in the study, those that spell a number or a boolean, with that value.
    literals: Mapping[str, Scalar] = field(default_factory=dict, compare=False)
    is_continuous = False

    @property
    def size(self) -> int:
        return len(self.levels)

    @cached_property
    def spacing(self) -> Exact | None:
        """Between neighbouring levels, if that is even."""
        steps = {Fraction(high) - Fraction(low) for low, high in pairwise(self.levels)} if self.ordered else set()
        return steps.pop() if len(steps) == 1 else None

    @property
    def is_switch(self) -> bool:
        return isinstance(self.levels[0], bool)

    @property
    def is_text(self) -> bool:
        return isinstance(self.levels[0], str)

    @cached_property
    def _positions(self) -> dict[Scalar, int]:
        return {self.value(position): position for position in range(self.size)}

    def exact(self, position: int) -> Exact | str:
        return self.levels[position]

    def value(self, position: int) -> Scalar:
        level = self.levels[position]
        return level if isinstance(level, str | bool) else plain(level)

    def position(self, value: Scalar) -> int | None:
        return self._positions.get(value)

    def nearest(self, value: float) -> int:
        return min(range(self.size), key=lambda position: abs(float(self.levels[position]) - value))

    def bounds(self, low: int, high: int) -> Interval:
        if self.ordered:
            return self.levels[low], self.levels[high]
        return min(self.levels[low : high + 1]), max(self.levels[low : high + 1])

    def __str__(self) -> str:
        return listed(written(self.value(position)) for position in range(self.size))


@dataclass(frozen=True)
class Logarithmic:
    """Both ends, and the numbers between them that have so many significant digits. Each counts by its logarithm."""

    name: str
    minimum: Exact
    maximum: Exact
    digits: int
    is_integer: bool
    ordered = True
    is_switch = is_text = False
    is_continuous = is_logarithmic = True
    spacing = None

    @cached_property
    def _per_decade(self) -> int:
        return int(9 * 10 ** (self.digits - 1))

    def _number(self, value: Exact) -> Fraction:
        """Counts all numbers of these digits upward: it is whole at each of them, and linear between them."""
        exponent = magnitude(value) - self.digits + 1
        exponent = max(exponent, 0) if self.is_integer else exponent
        return exponent * self._per_decade + value / Fraction(10) ** exponent

    @cached_property
    def _first(self) -> int:
        return math.floor(self._number(self.minimum))

    @cached_property
    def size(self) -> int:
        return 1 if self.minimum == self.maximum else math.ceil(self._number(self.maximum)) - self._first + 1

    def exact(self, position: int) -> Exact:
        if position in (0, self.size - 1):
            return self.maximum if position else self.minimum
        number = self._first + position
        exponent = (number - self._per_decade // 9) // self._per_decade
        exponent = max(exponent, 0) if self.is_integer else exponent
        digits = number - exponent * self._per_decade
        return int(digits * 10**exponent) if exponent >= 0 else simplest(Fraction(digits, 10**-exponent))

    def value(self, position: int) -> Scalar:
        return plain(self.exact(position))

    def position(self, value: Scalar) -> int | None:
        if isinstance(value, str):
            return None
        position = self.nearest(value)
        return position if float(self.exact(position)) == float(value) else None

    def nearest(self, value: float) -> int:
        if not self.minimum < value < self.maximum:
            return 0 if value <= self.minimum else self.size - 1
        below = math.floor(self._number(exact := Fraction(value))) - self._first
        return min(below, min(below + 1, self.size - 1), key=lambda position: abs(self.exact(position) - exact))

    def bounds(self, low: int, high: int) -> Interval:
        return self.exact(low), self.exact(high)

    @cached_property
    def log_range(self) -> float:
        return math.log(self.maximum / self.minimum)

    def share(self, position: int) -> float:
        """Of the way from its first level to its last."""
        return math.log(self.exact(position) / self.minimum) / self.log_range if position else 0.0

    def at_share(self, share: float) -> int:
        if not 0 < share < 1:
            return 0 if share <= 0 else self.size - 1
        return self.nearest(self.minimum * math.exp(share * self.log_range))

    @cached_property
    def middle(self) -> int:
        return self.at_share(1 / 2)

    def at_random(self, rng: Random) -> int:
        return self.at_share(rng.random())

    def shifted(self, position: int, levels: int) -> int:
        """As far as so many levels would be if they were even in the logarithm, and at least one."""
        moved = self.at_share(self.share(position) + levels / self.size)
        return moved if moved != position else min(max(position + (levels > 0) - (levels < 0), 0), self.size - 1)

    def __str__(self) -> str:
        first, last = shown(self.value(0)), shown(self.value(self.size - 1))
        numbers = f"{'whole numbers of up to ' * self.is_integer}{counted(self.digits, 'digit')}"
        return f"{first} to {last} on a log scale ({numbers}, {counted(self.size, 'level')})"


Variable = Stepped | Listed | Logarithmic
