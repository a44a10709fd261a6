"""A table under its header, whose cells can say where they are when they are wrong."""

import re
import shlex
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from statistics import median

from seeker.errors import InputError
from seeker.phrases import counted, did_you_mean, listed, shortened, written
from seeker.tables.files.cells import Cell, Cells, Row
from seeker.tables.files.hidden_cells import NEVER_CALCULATED
from seeker.tables.names import is_missing, is_statistic, loosely
from seeker.tables.numbers import decimal_mark, read_number, without_unit
from seeker.tables.options import TableOptions

_ROWS_ABOVE_HEADER = 50
_PHASES = ("search", "selection", "evaluation", "sensitivity", "imported")


@dataclass
class Table:
    name: str
    columns: list[str]
    rows: list[Row]
    mark: str | None  # the decimal one, if anything shows it
    options: TableOptions
    sheet: str | None = None
    hides_errors: bool = False
    # What the format of another tool says.
    parameters: list[int] = field(default_factory=list)  # the columns of the model's inputs
    aliases: dict[str, int] = field(default_factory=dict)  # the columns' names in the file, where they were changed
    exports: list[int] = field(default_factory=list)  # the rows on which joined files begin
    has_trials: bool = False  # each row is one, and an empty input had no effect on it
    # What it is read for.
    has_several_objectives: bool = False  # any of its results may then be the same in all of a system's rows
    # How it was read.
    systems: str = ""
    replication: str = "a row"
    status: int | None = None  # the column that says which runs failed
    failed: set[int] = field(default_factory=set)  # those rows' numbers
    units: dict[int, str] = field(default_factory=dict)  # by column
    skipped: list[str] = field(default_factory=list)
    missing: list[dict[str, object]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    splitting_advice: str = "add the column to --by"  # how the user can make a column tell systems apart

    @property
    def reading(self) -> str:
        sheet = f" the sheet `{self.sheet}`" if self.sheet else ""
        units = f" Units: {self.units_in_words}." if self.units else ""
        return (
            f"Read{sheet} as follows. Systems: {self.systems}. A replication: {self.replication}.{units} "
            f"Skipped: {'; '.join(self.skipped) or 'nothing'}."
        )

    @property
    def units_in_words(self) -> str:
        return listed(f"{self.quoted([column])} in {unit}" for column, unit in self.units.items())

    def take_off_units(self, columns: Iterable[int]) -> None:
        """From each of these columns in which all results have the same one."""
        for column in columns:
            rows = (cells for at, cells in self.rows if at not in self.failed and not is_missing(str(cells[column])))
            if (first := next(rows, None)) and (unit := without_unit(first[column])[1]):
                read = [(cells, *without_unit(cells[column])) for cells in (first, *rows)]
                if all(own == unit for _, _, own in read):
                    self.units[column] = unit
                    self.mark = self.options.decimal or decimal_mark(bare for _, bare, _ in read) or self.mark
                    for cells, bare, _ in read:
                        cells[column] = bare
            self._refuse_points_that_may_be_thousands(column)

    def _refuse_points_that_may_be_thousands(self, column: int) -> None:
        """`1.114` among numbers such as `952`, where no cell shows the decimal mark."""
        texts = [self.text(row, column) for row in self.rows if self.mark is None and isinstance(row[1][column], str)]
        whole = [int(text) for text in texts if re.fullmatch(r"[1-9]\d\d", text)]
        pointed = [text for text in texts if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text)]
        if whole and pointed and min(whole) > 30 * median(map(float, pointed)):
            raise InputError(
                f"{self.name}, column {self.quoted([column])}: beside `{whole[0]}`, the point in `{pointed[0]}` may "
                "mark thousands. If it does, add --decimal , and otherwise --decimal ."
            )

    @property
    def is_own_export(self) -> bool:
        phase = self.find("phase")
        return phase is not None and bool(self.rows) and self.text(self.rows[0], phase) in _PHASES

    def keep(self, rows: list[Row], noun: str, why: str) -> None:
        if len(rows) < len(self.rows):
            self.skipped.append(f"{counted(len(self.rows) - len(rows), noun)} {why}")
        self.rows = rows

    def quoted(self, columns: Iterable[int]) -> str:
        names = (f"`{self.columns[column]}`" if self.columns[column] else f"column {column + 1}" for column in columns)
        return listed(names)

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that has one; exactly, or else in any case and spacing."""
        for name in names:
            exact = [index for index, column in enumerate(self.columns) if column == name]
            found = exact or [index for index, column in enumerate(self.columns) if loosely(column) == loosely(name)]
            if len(found) > 1:
                raise InputError(f"{self.name}: more than one column is called `{name}`. Rename or remove one.")
            if found:
                return found[0]
            if name in self.aliases:
                return self.aliases[name]
        return None

    def find_if_exported(self, name: str) -> int | None:
        """A fixed column of Seeker's own export; in any other table, the name may mean something else."""
        return self.find(name) if self.is_own_export else None

    def require(self, name: str, advice: str = "") -> int:
        if (column := self.find(name)) is None:
            named = [column for column in self.columns if column]
            raise InputError(
                f"{self._place()} has no column `{name}`.{did_you_mean(name, named)} "
                f"Its columns are {listed(map(shortened, named), 20)}. {self._where_it_stands(name) or advice}".strip()
            )
        return column

    def _where_it_stands(self, name: str) -> str:
        for _, cells in self.rows[:_ROWS_ABOVE_HEADER]:
            if name in cells and (column := self.columns[cells.index(name)]):
                condition = shlex.quote(f"{column}={name}")
                return f"It is a value of `{column}`: use --where {condition}, and name the numbers' column."
        return ""

    def _place(self) -> str:
        return f"{self.name}, sheet `{self.sheet}` (--sheet takes another)," if self.sheet else self.name

    def error(self, row: Row, column: int, message: str) -> InputError:
        sheet = f", sheet `{self.sheet}`" if self.sheet else ""
        return InputError(f"{self.name}{sheet}, row {row[0]}, column `{self.columns[column] or column + 1}`: {message}")

    def text(self, row: Row, column: int) -> str:
        return written(row[1][column])

    def number_in(self, cell: Cell) -> int | float | None:
        """For looking at the table's shape; `value` and `number` are the strict ones."""
        return read_number(cell, self.mark or ".")

    def cell_number(self, row: Row, column: int) -> int | float | None:
        return self.number_in(row[1][column])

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
        if value == NEVER_CALCULATED:
            raise self.error(row, column, f"it is {value}. Open the file in a spreadsheet program, and save it.")
        if isinstance(value, str):
            if read_number(value, "," if self.mark != "," else ".") is not None:
                raise self.error(row, column, f"`{value}` has another decimal mark than the rest of the table.")
            hint = " A unit is read only if the whole column has the same." * bool(without_unit(value)[1])
            hint = " Write a time as h:mm:ss." if re.fullmatch(r"\d+:\d\d", value) else hint
            problem = f"`{shortened(value)}` is not a finite number.{hint}"
            raise self.error(row, column, problem if value else "it is empty.")
        if abs(value) > 1e100:
            raise self.error(row, column, "it is beyond 1e100.")
        return value


def table_of(cells: Cells, expected: Iterable[str], options: TableOptions) -> Table:
    """`expected` are names that the header is likely to have; titles and the like may stand above it."""
    if not cells.rows:
        raise InputError(f"{cells.name} is empty.")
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
    mark = options.decimal or decimal_mark(cell for _, row in rows for cell in row)
    if mark is None and cells.delimiter == ";" and any("," in str(cell) for _, row in rows for cell in row):
        mark = ","
    return Table(cells.name, columns, rows, mark, options, cells.sheet, cells.hides_errors)


def _is_comment(row: Row) -> bool:
    return str(row[1][0]).startswith("# ") or (str(row[1][0]).startswith("#") and not any(row[1][1:]))


def _hits(cells: list[Cell], expected: set[str]) -> int:
    """A closing `Mean`, or `cost` as the name of a metric, stands beside results. A header's numbers only count."""
    numbers = [number for cell in cells if (number := read_number(cell, ".") or read_number(cell, ",")) is not None]
    found = expected & {loosely(str(cell)) for cell in cells}
    counts = all(isinstance(number, int) for number in numbers) and numbers == sorted(numbers)
    return len(found) if not numbers or (counts and not any(map(is_statistic, found))) else len(found) // 2


def _header_index(rows: Sequence[Row], expected: set[str]) -> int:
    top = [cells for _, cells in rows[:_ROWS_ABOVE_HEADER]]
    filled = [sum(cell != "" for cell in cells) for cells in top]
    hits = [_hits(cells, expected) * (count > 1) for cells, count in zip(top, filled, strict=True)]
    usual = Counter(filled).most_common(1)[0][0]
    if max(hits):
        return max(range(len(top)), key=lambda index: (hits[index], filled[index] >= usual, -index))
    return next(index for index, count in enumerate(filled) if count >= max(usual - 1, min(usual, 2)))
