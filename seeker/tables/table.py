"""A table under its header, whose cells can say where they are when they are wrong."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from seeker.errors import InputError
from seeker.phrases import did_you_mean, listed, shortened, written
from seeker.tables.cells import Cells, Row
from seeker.tables.numbers import decimal_mark, read_number

_ROWS_ABOVE_HEADER = 50


def loosely(name: str) -> str:
    return re.sub(r"[\s_\-]+", " ", name.casefold()).strip()


@dataclass
class Table:
    name: str
    columns: list[str]
    rows: list[Row]
    mark: str | None  # the decimal one, if anything shows it
    notes: list[str] = field(default_factory=list)
    system_columns: list[int] = field(default_factory=list)  # where the file's format says which they are

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that has one; exactly, or else in any case and spacing."""
        for name in names:
            exact = [index for index, column in enumerate(self.columns) if column == name]
            found = exact or [index for index, column in enumerate(self.columns) if loosely(column) == loosely(name)]
            if len(found) > 1:
                raise InputError(f"{self.name}: more than one column is called `{name}`. Rename or remove one.")
            if found:
                return found[0]
        return None

    def find_if_exported(self, name: str) -> int | None:
        """A fixed column of Seeker's own export; in any other table, the name may mean something else."""
        return self.find(name) if self.find("phase") is not None else None

    def require(self, name: str, advice: str = "") -> int:
        if (column := self.find(name)) is None:
            named = [column for column in self.columns if column]
            raise InputError(
                f"{self.name} has no column `{name}`.{did_you_mean(name, named)} "
                f"Its columns are {listed(map(shortened, named), 20)}. {advice}".strip()
            )
        return column

    def error(self, row: Row, column: int, message: str) -> InputError:
        return InputError(f"{self.name}, row {row[0]}, column `{self.columns[column] or column + 1}`: {message}")

    def text(self, row: Row, column: int) -> str:
        return written(row[1][column])

    def value(self, row: Row, column: int) -> int | float | str:
        """A number if it is one, else its text."""
        cell = row[1][column]
        number = read_number(cell, self.mark or ".")
        if number is not None and self.mark is None and isinstance(cell, str) and "," in cell:
            raise self.error(
                row,
                column,
                f"`{cell}` may have a decimal comma or thousands. Say which with --decimal , or --decimal .",
            )
        return written(cell) if number is None else number

    def number(self, row: Row, column: int) -> int | float:
        value = self.value(row, column)
        if isinstance(value, str):
            if read_number(value, "," if self.mark != "," else ".") is not None:
                raise self.error(row, column, f"`{value}` has another decimal mark than the rest of the table.")
            raise self.error(row, column, f"`{shortened(value)}` is not a finite number." if value else "it is empty.")
        if abs(value) > 1e100:
            raise self.error(row, column, "it is beyond 1e100.")
        return value


def table_of(cells: Cells, expected: Iterable[str], decimal: str | None = None) -> Table:
    """`expected` are names that the header is likely to have; titles and the like may stand above it."""
    start = _header_index(cells.rows, {loosely(name) for name in expected})
    header = cells.rows[start][1]
    columns = [written(cell).lstrip("#").strip() if index == 0 else written(cell) for index, cell in enumerate(header)]
    rows = [row for row in cells.rows[start + 1 :] if row[1] != header and not _is_comment(row)]
    if not rows:
        raise InputError(f"{cells.name} has no rows under its header, on row {cells.rows[start][0]}.")
    if all(len(row[1]) == len(columns) + 1 and str(row[1][0]) == str(n) for n, row in enumerate(rows, 1)):
        columns.insert(0, "")  # R's row names, which have no header
    for number, row in rows:
        if any(cell != "" for cell in row[len(columns) :]) and cells.delimiter not in ("", "\t"):
            hint = " A decimal comma needs quotes, or semicolons between the cells." * (cells.delimiter == ",")
            raise InputError(f"{cells.name}, row {number}: it has more cells than the header's {len(columns)}.{hint}")
        row += [""] * (len(columns) - len(row))
    # Semicolons between cells are how a decimal comma is made room for.
    mark = decimal or decimal_mark(cell for _, row in rows for cell in row)
    if mark is None and cells.delimiter == ";" and any("," in str(cell) for _, row in rows for cell in row):
        mark = ","
    return Table(cells.name, columns, rows, mark, list(cells.notes))


def _is_comment(row: Row) -> bool:
    return str(row[1][0]).startswith("# ") or (str(row[1][0]).startswith("#") and not any(row[1][1:]))


def _header_index(rows: Sequence[Row], expected: set[str]) -> int:
    top = [cells for _, cells in rows[:_ROWS_ABOVE_HEADER]]
    filled = [sum(cell != "" for cell in cells) for cells in top]
    hits = [
        len(expected & {loosely(str(cell)) for cell in cells}) * (count > 1)
        for cells, count in zip(top, filled, strict=True)
    ]
    usual = Counter(filled).most_common(1)[0][0]
    if max(hits):
        return max(range(len(top)), key=lambda index: (hits[index], filled[index] >= usual, -index))
    return next(index for index, count in enumerate(filled) if count >= max(usual - 1, min(usual, 2)))
