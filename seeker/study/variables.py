"""The three kinds of variable. A level is known by its position; no grid is ever built."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import lcm

from seeker.phrases import counted, listed, written
from seeker.study.expressions.intervals import Interval
from seeker.study.scalars import Exact, Value, plain, simplest


@dataclass(frozen=True)
class Stepped:
    """Integers, or a continuous range in steps."""

    name: str
    minimum: Exact
    increment: Exact
    size: int
    ordered = True
    is_switch = False

    @cached_property
    def _in_whole_units(self) -> tuple[int, int, int]:
        """The minimum and the increment over a common denominator: exact, and quicker than fractions."""
        scale = lcm(self.minimum.denominator, self.increment.denominator)
        return int(self.minimum * scale), int(self.increment * scale), scale

    def exact(self, position: int) -> Exact:
        first, step, scale = self._in_whole_units
        return first + position * step if scale == 1 else simplest(Fraction(first + position * step, scale))

    def value(self, position: int) -> Value:
        first, step, scale = self._in_whole_units
        units = first + position * step
        return units / scale if units % scale else units // scale

    def position(self, value: Value) -> int | None:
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
class Listed:
    """Ordered numbers or false and true (`values`), or unordered texts (`choices`)."""

    name: str
    levels: tuple[Exact | str, ...]
    ordered: bool

    @property
    def size(self) -> int:
        return len(self.levels)

    @property
    def is_switch(self) -> bool:
        return isinstance(self.levels[0], bool)

    @cached_property
    def _positions(self) -> dict[Value, int]:
        return {self.value(position): position for position in range(self.size)}

    def exact(self, position: int) -> Exact | str:
        return self.levels[position]

    def value(self, position: int) -> Value:
        level = self.levels[position]
        return level if isinstance(level, str | bool) else plain(level)

    def position(self, value: Value) -> int | None:
        if isinstance(value, str) and self.is_switch:
            value = {"true": True, "false": False, "1": True, "0": False}.get(value.strip().lower(), value)
        return self._positions.get(value)

    def nearest(self, value: float) -> int:
        return min(range(self.size), key=lambda position: abs(float(self.levels[position]) - value))

    def bounds(self, low: int, high: int) -> Interval:
        if self.ordered:
            return self.levels[low], self.levels[high]
        texts = [str(level) for level in self.levels[low : high + 1]]
        return min(texts), max(texts)

    def __str__(self) -> str:
        return listed(written(self.value(position)) for position in range(self.size))


Variable = Stepped | Listed
