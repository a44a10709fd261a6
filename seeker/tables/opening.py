"""From a file to the table's rows that may hold replications."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from seeker.errors import InputError
from seeker.phrases import did_you_mean, listed, shortened
from seeker.tables import names
from seeker.tables.dialects import apply_dialects, without_later_preambles
from seeker.tables.files.cells import Cells, Contents, read_bytes, text_cells
from seeker.tables.files.workbooks import is_workbook, read_sheet
from seeker.tables.options import TableOptions
from seeker.tables.replications.summaries import summary_columns
from seeker.tables.replications.totals import drop_labelled_totals
from seeker.tables.table import Table, table_of

_USUAL_HEADERS = (*names.SYSTEM_NAMES, "replication", "rep", "run", "[run number]", "replicate", "trial", "iteration")

Source = Path | Contents | Cells


@dataclass(frozen=True)
class Wanted:
    """The columns that the caller will look for."""

    systems: Sequence[str]  # if there are none, a column such as `system`
    results: Sequence[str]  # any of them


def open_table(source: Source, wanted: Wanted, options: TableOptions) -> Table:
    table = _table(source if isinstance(source, Cells) else _cells(source, wanted, options), wanted, options)
    drop_labelled_totals(table)
    _keep_where(table, options.where)
    if not table.rows:
        raise InputError(f"{table.name} has no usable rows. Skipped: {'; '.join(table.skipped)}.")
    return table


def _cells(file: Path | Contents, wanted: Wanted, options: TableOptions) -> Cells:
    name, data = file if isinstance(file, Contents) else read_bytes(file)
    if is_workbook(data):
        return read_sheet(data, name, options.sheet, lambda top: _suitability(top, wanted, options))
    if options.sheet is not None:
        raise InputError(f"--sheet is for workbooks, and {name} is not one.")
    return text_cells(data, name)


def _table(cells: Cells, wanted: Wanted, options: TableOptions) -> Table:
    cells, exports = without_later_preambles(cells)
    table = table_of(cells, [*wanted.systems, *wanted.results, *_USUAL_HEADERS, "[step]", "state", "mean"], options)
    table.exports = exports
    apply_dialects(table)
    return table


def _suitability(top: Cells, wanted: Wanted, options: TableOptions) -> tuple[int, ...]:
    """By its columns alone: a sheet must not be passed over for a fault in its results."""
    try:
        table = _table(top, wanted, options)
        found = [table.find(name) for name in wanted.systems] or [table.find(*names.SYSTEM_NAMES), *table.parameters]
        systems = [column for column in found if column is not None]
        has_systems = bool(systems) and (not wanted.systems or None not in found)
        has_results = table.find(*wanted.results) is not None
        is_summary = summary_columns(table, wanted.results[0], None, systems) is not None
    except InputError:
        return (0,)
    if options.layout == "wide":
        cells = [cells[column] for _, cells in table.rows for column in range(1, len(table.columns))]
        filled = [cell for cell in cells if cell != ""]
        numbers = sum(not isinstance(cell, str) or not any(map(str.isalpha, cell)) for cell in filled)
        is_summary_alone = is_summary or len(table.rows) < 2
        return (int(len(table.columns) > 1 and numbers > 0.7 * len(filled) and not is_summary_alone),)
    if options.layout == "summary":
        return (int(is_summary),)
    repeats = len({tuple(cells[column] for column in systems) for _, cells in table.rows}) < len(table.rows)
    return (int(has_results or is_summary) + int(has_systems), int(has_results and has_systems and repeats))


def _keep_where(table: Table, conditions: Sequence[str]) -> None:
    """Values for one column are alternatives."""
    wanted = defaultdict[int, set[str]](set)
    for condition in conditions:
        splits = [(condition[:at].strip(), condition[at + 1 :].strip()) for at, c in enumerate(condition) if c == "="]
        if not splits:
            raise InputError(f"--where {condition}: write it as COLUMN=VALUE.")
        name, value = next((split for split in splits if table.find(split[0]) is not None), splits[0])
        column = table.require(name)
        wanted[column] |= _spellings(table, column, value)
    if wanted:
        rows = [row for row in table.rows if all(table.text(row, at) in texts for at, texts in wanted.items())]
        table.keep(rows, "row", f"outside --where {', '.join(conditions)}")


def _spellings(table: Table, column: int, value: str) -> set[str]:
    present = dict.fromkeys(table.text(row, column) for row in table.rows)
    number = table.number_in(value)
    found = {text for text in present if text == value or (number is not None and table.number_in(text) == number)}
    found = found or {text for text in present if text.casefold() == value.casefold()}
    if not found:
        raise InputError(
            f"{table.name}: no row has `{table.columns[column]}` = `{value}`.{did_you_mean(value, present)} "
            f"It has {listed(map(shortened, present))}."
        )
    return found
