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
    if isinstance(value, list):
        return ",".join(map(written, value))
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return format(Decimal(repr(value)).normalize(), "f")
    return str(value)


def shown(value: object) -> str:
    """A value for people: exact too, but with an exponent in place of a long row of zeros."""
    if isinstance(value, list):
        return ",".join(map(shown, value))
    if value is None:
        return "absent"
    is_extreme = isinstance(value, float) and value and not 1e-4 <= abs(value) < 1e16
    return short_exponent(repr(value)) if is_extreme else written(value)


def assignments(variables: Mapping[str, object]) -> str:
    return ", ".join(f"{name}={shown(value)}" for name, value in variables.items() if value is not None)


def element_name(name: str, index: int) -> str:
    return f"{name}[{index}]"


def by_element(variables: Mapping[str, object]) -> dict[str, object]:
    """With each list spread over names such as `staff[0]`."""
    flat: dict[str, object] = {}
    for name, value in variables.items():
        if isinstance(value, list):
            flat |= {element_name(name, index): each for index, each in enumerate(value)}
        else:
            flat[name] = value
    return flat


def figure(value: float, digits: int = 6) -> str:
    """A measured number for people to read."""
    if 10 ** min(digits, 3) <= abs(value) < 1e15:
        return f"{Decimal(f'{value:.{digits}g}'):,f}"
    return short_exponent(f"{value:.{digits}g}")


def short_exponent(number: str) -> str:
    return re.sub(r"e\+?(-?)0*(?=\d)", r"e\1", number)


def percent(share: float) -> str:
    return f"{share * 100:.10g}%"


def storable(text: str) -> str:
    """Without the stray bytes of a file name that is not UTF-8."""
    return re.sub("[\ud800-\udfff]", "\ufffd", text)


def printable(text: str) -> str:
    """Without the control characters by which a user's text or a simulator's log could drive a terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "\ufffd", re.sub(r"\x1b\[[0-9;]*m", "", storable(text)))


def without_folders(text: str) -> str:
    """With each absolute path cut down to its last name."""
    return re.sub(r"""(?<![\w/:.<])(?:[A-Za-z]:|~|\\)?(?:[/\\]+[^/\\'"`:\s][^/\\'"`:\n]*(?=[/\\]))+[/\\]+""", "", text)
