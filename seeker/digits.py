"""Measured numbers for people: no more digits than their intervals earn, and bounds rounded outward."""

import math
from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

from seeker.phrases import figure, short_exponent

_EVEN_ENOUGH = 1.2  # the longer side of an interval over the shorter, for it to be given as ±
_WIDE = Context(prec=400)
_MOST_DIGITS = 15
_FINEST = 0.01  # of a half-width: two more digits at most


def to_within(value: float, half_width: float | None) -> str:
    """To the second digit of the half-width."""
    place = _place(half_width, value)
    return figure(value) if place is None else _text(_rounded(value, place, ROUND_HALF_EVEN))


def rough_half_width(deviation: float, n: int) -> float:
    """Of a mean, for choosing its digits only."""
    return 2 * deviation / math.sqrt(n)


def usual_half_width(half_widths: Iterable[float | None]) -> float | None:
    """For the digits of a column: the lower median of those that show noise."""
    known = sorted(filter(None, half_widths))
    return known[(len(known) - 1) // 2] if known else None


def span(low: float, high: float) -> str:
    place = _place((high - low) / 2, max(abs(low), abs(high)))
    if place is None:
        return f"{figure(low)} to {figure(high)}"
    return f"{_text(_rounded(low, place, ROUND_FLOOR))} to {_text(_rounded(high, place, ROUND_CEILING))}"


def with_interval(value: float, low: float, high: float, spread: float = 0) -> str:
    """86.5 ± 5.4, or 86.5 (83.1 to 93.9) where one side is longer. What is printed holds the whole interval.

    In a column of values with this spread, a very wide interval does not round the value's place among them away.
    """
    half = (high - low) / 2
    place = _place(min(half, max(spread, _FINEST * half)) if spread else half, value)
    if place is None:
        return figure(value)
    middle = _rounded(value, place, ROUND_HALF_EVEN)
    if max(high - value, value - low) > _EVEN_ENOUGH * min(high - value, value - low):
        return f"{_text(middle)} ({span(low, high)})"
    reach = max(_rounded(high, place, ROUND_CEILING) - middle, middle - _rounded(low, place, ROUND_FLOOR))
    return f"{_text(middle)} ± {_text(reach)}"


def bound(value: float, half_width: float, upper: bool) -> str:
    place = _place(half_width, value)
    return figure(value) if place is None else _text(_rounded(value, place, ROUND_CEILING if upper else ROUND_FLOOR))


def at_most(value: float) -> str:
    """An upper bound, in two digits."""
    place = _place(abs(value), value)
    return figure(value) if place is None else _text(_rounded(value, place, ROUND_CEILING).normalize())


def roughly(count: float) -> int:
    """A forecast, in two digits."""
    return int(float(f"{max(count, 1):.2g}"))


def _place(half_width: float | None, value: float) -> int | None:
    """The power of ten of the last digit; None where there is no noise to speak of."""
    if not half_width or not math.isfinite(half_width) or half_width < abs(value) * 10.0 ** (2 - _MOST_DIGITS):
        return None
    return math.floor(math.log10(half_width)) - 1


def _rounded(value: float, place: int, rounding: str) -> Decimal:
    return Decimal(repr(float(value))).quantize(Decimal(1).scaleb(place), rounding, _WIDE)


def _text(number: Decimal) -> str:
    if not number:
        return f"{abs(number):f}" if number.adjusted() >= -4 else "0"
    return f"{number:,f}" if -4 <= number.adjusted() < _MOST_DIGITS else short_exponent(f"{number:e}")
