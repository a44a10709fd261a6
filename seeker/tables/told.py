"""A table as the results of rows that `ask` printed."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from seeker.errors import InputError
from seeker.phrases import by_element, listed, shortened, shown, written
from seeker.study.model import Study
from seeker.study.scalars import Value
from seeker.tables import names
from seeker.tables.files.cells import Cell, Row, plain_text
from seeker.tables.numbers import decimal_mark, read_number
from seeker.tables.opening import Source, Wanted, open_table
from seeker.tables.options import TableOptions
from seeker.tables.outputs import OutputColumns, parameter_columns
from seeker.tables.replications.missing import mark_failures, says_it_failed
from seeker.tables.table import Table

_SWITCHES = {True: ("1", "yes"), False: ("0", "no")}
_SAME_WITHIN = 1e-9  # other tools write 0.30000000000000004 for 0.3


class Asked(NamedTuple):
    seed: int
    variables: Mapping[str, Value] | None  # None for a request that was withdrawn


@dataclass
class ToldRow:
    row: int
    request: int
    outputs: dict[str, Any]
    objective: float | None = None  # where the table gives it directly
    has_failed: bool = False


@dataclass(frozen=True)
class ToldTable:
    name: str
    rows: list[ToldRow]
    unreadable: list[int]  # the requests whose result is an error or `NA`; an empty one has just not been run yet
    notes: list[str]


def open_told(source: Source, study: Study, options: TableOptions) -> Table:
    return open_table(source, Wanted(["id"], [*study.needed_outputs, "objective", "value", "status"]), options)


def read_told(table: Table, study: Study, asked: Mapping[int, Asked]) -> ToldTable:
    inputs = _Inputs(table, study, asked)
    table.mark = table.options.decimal or _mark_of_results(table, inputs.columns, study.simulator.decimal)
    requests = {row[0]: inputs.request(row) for row in table.rows}
    table.keep([row for row in table.rows if requests[row[0]]], "row", "without an id")
    taken = [*inputs.columns, *parameter_columns(table, study, inputs.columns)]
    found = map(table.find, (*study.needed_outputs, "objective", "value"))
    mark_failures(table, taken, [column for column in found if column is not None] or taken)
    rows = [ToldRow(number, requests[number], {}, has_failed=True) for number in sorted(table.failed)]
    others, unreadable = [row for row in table.rows if row[0] not in table.failed], []
    columns = OutputColumns(table, study, taken) if others else None  # failures alone need no column of results
    for row in others:
        assert columns
        if lacking := [text for at in columns.results if names.is_missing(text := table.text(row, at))]:
            unreadable += [requests[row[0]]] * any(lacking)
            continue
        for at in (at for at in columns.results if says_it_failed(row[1][at])):
            raise table.error(row, at, "for a failure, leave it empty and write `failed` in a column `status`.")
        needed, objective = columns.result(row)
        rows.append(ToldRow(row[0], requests[row[0]], columns.whatever_is_there(row) | needed, objective))
    notes = [f"Read the sheet `{table.sheet}`."] * bool(table.sheet) + table.notes
    notes += [f"Units: {table.units_in_words}."] * bool(table.units)
    return ToldTable(table.name, rows, unreadable, notes + [f"Skipped: {what}." for what in table.skipped])


def _mark_of_results(table: Table, inputs: list[int], usual: str) -> str | None:
    """The points that `ask` wrote may stand beside results with decimal commas, so they show nothing."""
    results = (cell for _, cells in table.rows for column, cell in enumerate(cells) if column not in inputs)
    return decimal_mark(results) or ("," if "," in (table.mark, usual) else None)


class _Inputs:
    """Any of their columns may be left out, as long as the rest tell the request. What is there must be as asked."""

    def __init__(self, table: Table, study: Study, asked: Mapping[int, Asked]) -> None:
        self._table, self._asked = table, asked
        wanted = [column.name for variable in study.space.declared for column in variable.columns]
        self._variables = {name: at for name in wanted if (at := table.find(name)) is not None}
        self._id, self._seed = (
            None if (at := table.find(name)) in self._variables.values() else at for name in ("id", "seed")
        )
        if self._id is None and (self._seed is None or len(self._variables) < len(wanted)):
            table.require("id", "Each row needs the `id` that `seeker ask` gave it, or else its seed and variables.")
        self.columns = [at for at in (self._id, self._seed, *self._variables.values()) if at is not None]
        self._by_seed: dict[int, list[int]] = {}
        for request, (seed, _) in asked.items() if self._id is None else ():
            self._by_seed.setdefault(seed, []).append(request)

    def request(self, row: Row) -> int:
        """0 for a row that has a word or nothing for its id, such as a total."""
        table = self._table
        key = self._id if self._id is not None else self._seed
        assert key is not None
        if not any(map(str.isdigit, table.text(row, key))) or names.is_statistic(table.text(row, key)):
            return 0
        number = _whole(row[1][key])
        if self._id is None:
            fitting = [each for each in self._by_seed.get(number or 0, []) if not self._differences(row, each)]
            if not fitting:
                raise table.error(row, key, "no such system was asked for with this seed.")
            return max(fitting, key=lambda each: self._asked[each].variables is not None)
        if number and 0 < number < min(self._asked, default=0):
            advice = "If the model is the same, remove this column: a row is then known by its seed and variables."
            raise table.error(row, key, f"id {number} was asked before the study started afresh. {advice}")
        if number is None or number not in self._asked:
            known = f"The ids go up to {max(self._asked)}." if self._asked else "Start with `seeker ask`."
            raise table.error(row, key, f"`{shortened(table.text(row, key))}` was never asked for. {known}")
        if differences := self._differences(row, number):
            advice = (
                "If the tool cannot take these seeds, leave the column as it was, or remove it."
                if list(differences) == ["seed"]
                else "A result counts only for what was asked. `seeker import` adds other systems."
            )
            raise InputError(
                f"{table.name}, row {row[0]}: id {number} was asked with {listed(differences.values())}. {advice}"
            )
        return number

    def _differences(self, row: Row, request: int) -> dict[str, str]:
        seed, variables = self._asked[request]
        cells = by_element(variables or {})
        found = {
            name: f"{name}={shown(cells.get(name))}, not `{shortened(self._table.text(row, at))}`"
            for name, at in self._variables.items()
            if variables is not None
            and (row[1][at] != "" or self._id is None)
            and not _is_as_asked(row[1][at], cells.get(name))
        }
        if self._seed is not None and row[1][self._seed] != "" and _whole(row[1][self._seed]) != seed:
            found["seed"] = f"seed {seed}, not `{shortened(self._table.text(row, self._seed))}`"
        return found


def _numbers(cell: Cell) -> list[int | float]:
    return [number for mark in ".," if (number := read_number(cell, mark)) is not None]


def _whole(cell: Cell) -> int | None:
    """With marks between thousands, if that is what they can be."""
    return max((int(number) for number in _numbers(cell) if number == int(number)), default=None)


def _is_as_asked(cell: Cell, value: object) -> bool:
    """A spreadsheet changes the spelling of numbers and of `true`, also in a text such as `007`."""
    text, wanted = plain_text(written(cell)), plain_text(written(value))
    if value is None:
        return names.is_missing(text)
    if wanted in (text, text.removeprefix("'")) or (
        wanted.lower() in ("true", "false") and text.lower() == wanted.lower()
    ):
        return True
    if isinstance(value, bool):
        return text.lower() in _SWITCHES[value]
    number = read_number(wanted, ".")
    return number is not None and any(math.isclose(each, number, rel_tol=_SAME_WITHIN) for each in _numbers(cell))
