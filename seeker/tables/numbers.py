"""Numbers in a table, with a decimal point or a decimal comma, and perhaps marks between thousands."""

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
