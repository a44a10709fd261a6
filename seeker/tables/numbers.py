"""Numbers in a table, with a decimal point or a decimal comma, and perhaps marks between thousands or a unit."""

import math
import re
from collections.abc import Iterable

from seeker.tables.files.cells import Cell

_EXPONENT = r"(?:[eE][-+]?\d+)?"
_PLAIN = {mark: re.compile(rf"[-+]?(?:\d+(?:\{mark}\d*)?|\{mark}\d+){_EXPONENT}", re.ASCII) for mark in ".,"}
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{other} '\u2019\u2009])\d{{3}}(?:\1\d{{3}})*(?:\{mark}\d*)?", re.ASCII)
    for mark, other in (".,", ",.")
}
_DURATION = re.compile(r"(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d):([0-5]\d(?:[.,]\d+)?)", re.ASCII)
_CURRENCY = r"[A-Z]{0,2}[$\u20ac\u00a3\u00a5\u20b9]|USD|EUR|GBP|CHF|JPY"
_WITH_A_UNIT = re.compile(rf"(-?)({_CURRENCY})? ?(-?\d(?:[\d.,' ]*\d)?) ?(%|{_CURRENCY}|[^\W\d]+(?:/\w+)?)?")


def without_unit(cell: Cell) -> tuple[Cell, str]:
    """`1:40:22` is 6022 seconds, `81.59%` is 81.59 in %, and `($5.00)` is -5.00 in $. Any other cell has no unit."""
    text = re.sub(r"^\((.*)\)$", r"-\1", str(cell).replace("\N{MINUS SIGN}", "-"))
    if parts := _DURATION.fullmatch(text):
        days, hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in parts.groups())
        return ((days * 24 + hours) * 60 + minutes) * 60 + seconds, "seconds"
    parts = _WITH_A_UNIT.fullmatch(text)
    return (parts[1] + parts[3], parts[2] or parts[4]) if parts and bool(parts[2]) != bool(parts[4]) else (cell, "")


def is_money(unit: str) -> bool:
    return bool(re.fullmatch(_CURRENCY, unit))


def read_number(cell: Cell, mark: str) -> int | float | None:
    """A finite number, given the decimal mark; else None."""
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else None
    word = cell.replace("\N{MINUS SIGN}", "-")
    if not _PLAIN[mark].fullmatch(word):
        if not (grouped := _GROUPED[mark].fullmatch(word)):
            return None
        word = word.replace(grouped[1], "")
    if len(word) < 25 and word.lstrip("+-").isdigit():
        return int(word)
    value = float(word.replace(",", "."))
    return value if math.isfinite(value) else None


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The one that more of the cells need; None if each can be read with either."""
    votes = 0
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell):
            votes += (read_number(cell, ".") is not None) - (read_number(cell, ",") is not None)
            if abs(votes) > 100:
                break
    return "." if votes > 0 else "," if votes < 0 else None
