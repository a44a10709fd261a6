"""Charts in characters."""

from collections.abc import Sequence
from typing import NamedTuple

from seeker.digits import to_within
from seeker.phrases import shortened

_ROWS, _MOST_COLUMNS, _FEWEST_COLUMNS = 10, 60, 20
_TICKS = 3  # on each axis


class Mark(NamedTuple):
    x: float
    y: float
    sign: str  # one character
    may_move: bool = False  # to the next cell, rather than be hidden by an earlier mark


def bar(share: float, width: int, can_draw: bool) -> str:
    """So much of the width, to half a character."""
    whole, half = divmod(round(2 * share * width), 2)
    return "\u2588" * whole + "\u258c" * half if can_draw else "#" * (whole + half)


def scatter(marks: Sequence[Mark], across: str, up: str, width: int, can_draw: bool) -> list[str]:
    """The lines, with the two axes' titles."""
    upright, tick, corner, level, foot = "\u2502\u2524\u2514\u2500\u252c" if can_draw else "|++-+"
    heights = _Scale([mark.y for mark in marks], _ROWS + 1)
    margin = max(map(len, heights.labels.values())) + 2
    places = _Scale([mark.x for mark in marks], max(min(width - margin - 4, _MOST_COLUMNS), _FEWEST_COLUMNS) | 1)
    cells = [[" "] * (places.cells + 1) for _ in range(heights.cells)]
    for mark in marks:
        row, column = cells[heights.cell(mark.y)], places.cell(mark.x)
        near = sorted(range(len(row)), key=lambda other: abs(other - column)) if mark.may_move else [column]
        if (free := next((other for other in near if row[other] == " "), None)) is not None:
            row[free] = mark.sign
    lines = [" " * 2 + shortened(up, width - 2)]
    for index in reversed(range(heights.cells)):
        label = heights.labels.get(index, "")
        lines.append(f"{label:>{margin}} {tick if label else upright}{''.join(cells[index])}".rstrip())
    lines.append(
        f"{'':{margin}} {corner}" + "".join(foot if i in places.labels else level for i in range(places.cells))
    )
    numbers, end = "", margin + 2 + places.cells
    for column, label in places.labels.items():
        start = min(margin + 2 + column - len(label) // 2, end - len(label))
        numbers = f"{numbers:<{start}}{label}" if start > len(numbers) else numbers
    return [*lines, numbers, shortened(across, end).rjust(end)]


class _Scale:
    def __init__(self, values: Sequence[float], cells: int) -> None:
        self.cells, self._low, self._size = cells, min(values), max(values) - min(values)
        shares = [index / (_TICKS - 1) for index in range(_TICKS)] if self._size else [0.0]
        ticks = [self._low + share * self._size for share in shares]
        self.labels = {self.cell(value): to_within(value, self._size / 2) for value in ticks}

    def cell(self, value: float) -> int:
        return round((value - self._low) / self._size * (self.cells - 1)) if self._size else self.cells // 2
