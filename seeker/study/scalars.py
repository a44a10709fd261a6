"""Numbers, durations and the like, read from text as people write them.

Each reader raises ValueError with a message for the user.
"""

import re
from decimal import Decimal, InvalidOperation
from fractions import Fraction

from seeker.phrases import shortened

Scalar = int | float | str
Value = Scalar | list[Scalar] | None  # of a variable; None where it is absent
Exact = int | Fraction

_NUMBER = re.compile(r"[-+]?(?:\d+(?:_\d+)*(?:\.(?:\d+(?:_\d+)*)?)?|\.\d+(?:_\d+)*)(?:[eE][-+]?\d+)?", re.ASCII)
_UNITS = {
    name: seconds
    for names, seconds in [
        ("ms msec millisecond milliseconds", 0.001),
        ("s sec secs second seconds", 1),
        ("m min mins minute minutes", 60),
        ("h hr hrs hour hours", 3600),
        ("d day days", 86400),
        ("w week weeks", 604800),
    ]
    for name in names.split()
}
_AMOUNT_AND_UNIT = re.compile(r"(\d+(?:\.\d*)?|\.\d+)\s*([a-z]+)\s*(?:(?:and|,\s)\s*)?")


def text(raw: object) -> str:
    if raw is None:
        raise ValueError("it has no value.")
    if not isinstance(raw, str):
        raise ValueError(f"expected one value, but found a {'list' if isinstance(raw, list) else 'mapping'}.")
    return str(raw)


def is_number(word: str) -> bool:
    return _NUMBER.fullmatch(word.strip()) is not None


def exact(raw: object) -> Exact:
    word = text(raw).strip().replace("\N{MINUS SIGN}", "-")
    if not is_number(word):
        hint = ""
        if re.fullmatch(r"[-+]?\d[\d.]*([, ']\d[\d.]*)+", word):
            hint = " Write a point for decimals and nothing between thousands, as in 1234.5."
        raise ValueError(f"`{shortened(word)}` is not a finite number.{hint}")
    try:
        decimal = Decimal(word)
    except InvalidOperation:
        decimal = None
    if decimal is None or len(word) > 100 or abs(decimal.adjusted()) > 100:
        raise ValueError(f"`{shortened(word)}` is outside the range 1e-100 to 1e100.")
    return simplest(Fraction(decimal))


def simplest(number: Exact) -> Exact:
    return int(number) if number.denominator == 1 else number


def plain(number: Exact) -> int | float:
    return int(number) if number.denominator == 1 else float(number)


def magnitude(number: Exact) -> int:
    """The exponent of its first digit, as 2 for 345. It is above 0."""
    guess = len(str(number.numerator)) - len(str(number.denominator))
    return guess if Fraction(10) ** guess <= number else guess - 1


def number(raw: object) -> int | float:
    return plain(exact(raw))


def positive(raw: object) -> int | float:
    value = number(raw)
    if value <= 0:
        raise ValueError(f"it must be above 0, not {text(raw)}.")
    return value


def whole(raw: object, least: int = 0, most: int = 2**63 - 1) -> int:
    value = exact(raw)
    if not isinstance(value, int) or value < least:
        raise ValueError(f"it must be a whole number of at least {least}, not {text(raw)}.")
    if value > most:
        raise ValueError(f"it must be at most {most:,}, not {text(raw)}.")
    return value


def count(raw: object) -> int:
    return whole(raw, least=1)


def is_switch(word: str) -> bool:
    return word.strip().lower() in ("true", "yes", "on", "false", "no", "off")


def switch(raw: object) -> bool:
    word = text(raw).strip().lower()
    if not is_switch(word):
        raise ValueError(f"it must be true or false, not `{shortened(word)}`.")
    return word in ("true", "yes", "on")


def share(raw: object) -> float:
    word = text(raw).strip()
    return float(Fraction(exact(word[:-1]), 100) if word.endswith("%") else exact(word))


def confidence(raw: object) -> float:
    value = share(raw)
    if not 0.5 <= value <= 0.999999:
        raise ValueError(f"it must be from 0.5 to 0.999999, not {text(raw)}. Write 0.95 or 95%.")
    return value


def seconds(raw: object) -> float:
    word = text(raw).strip().lower()
    if short := re.fullmatch(r"(\d+):(\d\d?)", word):
        large, small = int(short[1]), int(short[2])
        raise ValueError(f"`{word}` is ambiguous. Write {large * 60 + small}s or {large}h{small}m.")
    if is_number(word):
        total = float(exact(word))
    elif clock := re.fullmatch(r"(\d{1,9}):([0-5]\d):([0-5]\d(?:\.\d+)?)", word):
        total = int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3])
    else:
        parts = _AMOUNT_AND_UNIT.findall(word[:100])
        if not parts or _AMOUNT_AND_UNIT.sub("", word[:100]) or any(unit not in _UNITS for _, unit in parts):
            raise ValueError(f"`{shortened(word)}` is not a time. Write it like 90s, 10m, 1h30m, 2d or 01:30:00.")
        total = sum(float(amount) * _UNITS[unit] for amount, unit in parts)
    if total <= 0:
        raise ValueError(f"it must be above 0, not {text(raw)}.")
    return total
