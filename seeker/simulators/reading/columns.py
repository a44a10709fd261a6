"""Outputs by column: a header with a needed name, and one row under it, as in a CSV file."""

import csv
import re
from collections.abc import Collection

from seeker.phrases import shortened
from seeker.simulators.reading.quantities import is_meant_as_number
from seeker.simulators.reading.readings import Ambiguous

_DELIMITERS = ";\t,"  # the first that gives a needed name, since a comma may be a decimal one
_LONGEST_HEADER = 100_000  # characters


class Columns:
    """Is shown every line. A header may come again as the run goes on, each time with a new row."""

    def __init__(self, needed: Collection[str]) -> None:
        self._needed = needed
        self.header = self.last_row = ""
        self._names: list[str] = []  # while a row may follow
        self._delimiter, self._has_a_row = ",", False

    @property
    def is_open(self) -> bool:
        return bool(self._names)

    def read(self, line: str) -> dict[str, str] | None:
        """A row's cells by name, nothing for a header, and None for any other line. Raises Ambiguous."""
        if self._names and not line.strip():
            return None
        cells = _cells(line, self._delimiter) if self._names else []
        if any(is_meant_as_number(cell.split(" ")[0]) for cell in cells) and not re.search(r"[^\W\d]\s*(?:=|: )", line):
            if len(cells) == len(self._names):
                return self._row(line.strip(), cells)
            if not self._has_a_row and len(self._names) > 1:
                self.last_row = line.strip()
                return dict.fromkeys(set(self._needed) & set(self._names), f"unreadable in {shortened(line, 60)}")
        self._names = []
        if len(line) > _LONGEST_HEADER or not any(name in line for name in self._needed):
            return None
        for delimiter in _DELIMITERS:
            names = _cells(line.lstrip("# "), delimiter)
            if any(name in self._needed for name in names) and not any(map(is_meant_as_number, names)):
                self.header, self._names, self._delimiter, self._has_a_row = line, names, delimiter, False
                return {}
        return None

    def _row(self, line: str, cells: list[str]) -> dict[str, str]:
        if self._has_a_row and line != self.last_row:
            raise Ambiguous(
                f"The simulator prints several rows under the header `{shortened(self.header.strip())}`:\n"
                f"  {shortened(self.last_row)}\n  {shortened(line)}\n"
                "Have it print one for each replication, or say which is meant with a `pattern` under "
                "`simulator.outputs`. A pattern takes its last match."
            )
        if twice := [name for name in self._needed if self._names.count(name) > 1]:
            raise Ambiguous(f"The simulator's header has `{twice[0]}` twice. Rename one, or give it a `pattern`.")
        self._has_a_row, self.last_row = True, line
        return {name: cell for name, cell in zip(self._names, cells, strict=True) if name}


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]
    except csv.Error:
        return []
