"""Small pieces of wording that messages share."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from difflib import get_close_matches


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence with a leading space that offers the closest known word, or nothing."""
    by_lower_case = {name.lower(): name for name in known}
    close = get_close_matches(word.lower(), by_lower_case, n=1)
    return f" Did you mean {_in_backticks(by_lower_case[close[0]])}?" if close else ""


def as_name(name: str) -> str:
    """An output as an expression names it."""
    is_plain = re.fullmatch(r"[^\W\d]\w*(?:\.[^\W\d]\w*)*", name) and name not in ("and", "or", "not", "if", "else")
    return name if is_plain else _in_backticks(name)


def _in_backticks(name: str) -> str:
    return f"`{name.replace('`', '``')}`"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(words: Iterable[str], most: int = 12) -> str:
    items = list(words)
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest


def shortened(text: str, most: int = 80) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."


def duration(seconds: float) -> str:
    if 0 < seconds < 0.01:
        return f"{max(seconds * 1000, 0.001):.2g}ms"
    if seconds < 10:
        return f"{seconds:.2g}s"
    minutes, second = divmod(round(seconds), 60)
    hours, minute = divmod(minutes, 60)
    days, hour = divmod(hours, 24)
    if days:
        return f"{days:,}d{hour:02}h"
    if hours:
        return f"{hours}h{minute:02}m"
    return f"{minutes}m{second:02}s" if minutes else f"{second}s"


def limits(seconds: float | None, replications: int | None) -> str:
    parts = [duration(seconds) if seconds else "", counted(replications, "replication") if replications else ""]
    return " or ".join(filter(None, parts))


def written(value: object) -> str:
    """A value as a simulator gets it: plain digits with no exponent, and no `.0` on a whole number."""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return format(Decimal(repr(value)).normalize(), "f")
    return str(value)


def assignments(variables: Mapping[str, object]) -> str:
    return ", ".join(f"{name}={written(value)}" for name, value in variables.items())


def figure(value: float, digits: int = 6) -> str:
    """A measured number for people to read."""
    if 10 ** min(digits, 3) <= abs(value) < 1e15:
        return f"{Decimal(f'{value:.{digits}g}'):,f}"
    return f"{value:.{digits}g}"


def span(low: float, high: float) -> str:
    """An interval, with enough digits to tell its ends apart."""
    digits = next((n for n in range(6, 17) if high - low >= 10 ** (2 - n) * max(abs(low), abs(high))), 6)
    return f"{figure(low, digits)} to {figure(high, digits)}"


def percent(share: float) -> str:
    return f"{share * 100:.10g}%"


def storable(text: str) -> str:
    """Without the stray bytes of a file name that is not UTF-8."""
    return re.sub("[\ud800-\udfff]", "\ufffd", text)


def printable(text: str) -> str:
    """Without the control characters by which a user's text or a simulator's log could drive a terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "\ufffd", re.sub(r"\x1b\[[0-9;]*m", "", storable(text)))
