"""The columns of a table that hold what a study's simulator put out."""

import json
import math
from collections.abc import Collection
from contextlib import suppress
from typing import Any

from seeker.errors import InputError
from seeker.phrases import by_element, listed, written
from seeker.study.model import EXPORT_COLUMNS, Study
from seeker.tables import names
from seeker.tables.files.cells import Row
from seeker.tables.names import loosely
from seeker.tables.numbers import is_money
from seeker.tables.replications.missing import mark_failures
from seeker.tables.table import Table

_NO_OUTPUTS = {*map(loosely, EXPORT_COLUMNS), "scenario", "[step]", "trial", ""}


class OutputColumns:
    def __init__(self, table: Table, study: Study, taken: Collection[int]) -> None:
        """`taken` are the columns of the inputs."""
        self._table, self._lists = table, study.list_outputs
        found = {name: table.find(f"output.{name}", name) for name in study.needed_outputs}
        self._needed = {name: column for name, column in found.items() if column is not None}
        self.objective = None  # where the table gives it in place of the outputs
        missing = [name for name in found if name not in self._needed]
        if missing and study.has_several_objectives:
            self._needed[missing[0]] = _column_for(missing[0], table, study, taken)
        elif missing:
            self.objective = None if study.output_constraints else table.find("objective", "value")
            if self.objective is None or self.objective in taken:
                table.require(missing[0], "" if study.output_constraints else "A column `objective` would serve too.")
        self.results = [*self._needed.values(), *([] if self.objective is None else [self.objective])]
        mark_failures(table, taken, self.results or taken)
        table.take_off_units(self.results)
        self._units = _units(table, study, self._needed)
        no_outputs = {*taken, self.objective, table.status, *_exported_objectives(table)}
        self._all = {
            column: name.removeprefix("output.")
            for column, name in enumerate(table.columns)
            if loosely(name) not in _NO_OUTPUTS and not names.is_run(name) and column not in no_outputs
        } | {column: name for name, column in self._needed.items()}

    def result(self, row: Row) -> tuple[dict[str, Any], float | None]:
        """The outputs that the study needs, and the objective if the table gives it."""
        needed = {name: self._output(row, at, name in self._lists) for name, at in self._needed.items()}
        return needed | self._units, None if self.objective is None else self._table.number(row, self.objective)

    def whatever_is_there(self, row: Row) -> dict[str, Any]:
        return {name: self._table.value(row, at) for at, name in self._all.items() if row[1][at] != ""}

    def _output(self, row: Row, column: int, is_list: bool) -> int | float | str:
        if not is_list:
            return self._table.number(row, column)
        with suppress(ValueError, RecursionError):
            numbers = json.loads(self._table.text(row, column))
            if isinstance(numbers, list) and all(
                isinstance(each, int | float) and abs(each) < math.inf for each in numbers
            ):
                return json.dumps(numbers)
        raise self._table.error(row, column, "it is not a list of finite numbers, such as [1.5, 2].")


def _units(table: Table, study: Study, columns: dict[str, int]) -> dict[str, str]:
    """As outputs. Whether 81% is 81 or 0.81 matters where the study reckons with it, and only the user can say."""
    units = {name: unit for name, at in columns.items() if (unit := table.units.get(at)) and not is_money(unit)}
    formulas = [each.expression for each in study.objectives if each.expression.tree.operator != "name"]
    for name in units:
        if any(name in each.names for each in (*formulas, *(limit.quantity for limit in study.output_constraints))):
            problem = f"it is in {units[name]}, and the study reckons with it. Give plain numbers, in the study's unit."
            raise table.error(table.rows[0], columns[name], problem)
    return {f"{name}.unit": unit for name, unit in units.items()}


def unnamed_output(table: Table, study: Study, form: str) -> str:
    """With several objectives, what a table of this `form` gives, whose numbers have no output's name."""
    noisy = [each.expression for each in study.objectives if not study.is_exact(each)]
    is_plain = len(noisy) == 1 and noisy[0].tree.operator == "name"
    if not is_plain or study.output_constraints or table.is_own_export:
        needed = listed(f"`{name}`" for name in study.needed_outputs) or "none"
        raise InputError(
            f"{table.name}: {form} gives one quantity, and the study has several objectives. Give a row for each "
            f"replication, and a column for each output that they need: {needed}."
        )
    table.notes.append(f"The results are taken for `{study.needed_outputs[0]}`, the only output that the study needs.")
    return study.needed_outputs[0]


def _column_for(output: str, table: Table, study: Study, taken: Collection[int]) -> int:
    column = table.find("objective", "value")
    if column is None or column in taken or table.find(*study.needed_outputs) is not None:
        return table.require(output)
    unnamed_output(table, study, f"the column {table.quoted([column])}")
    return column


def _exported_objectives(table: Table) -> list[int]:
    """Several stand in the place of the column `objective`. They are worked out anew from the outputs."""
    if not table.is_own_export or "objective" in table.columns:
        return []
    return [column for column, name in enumerate(table.columns) if name.startswith(names.OBJECTIVE_PREFIX)]


def parameter_columns(table: Table, study: Study, taken: Collection[int]) -> list[int]:
    """Each must have the study's value throughout."""
    columns = []
    for name, expected in by_element(study.parameters).items():
        if (column := table.find(name)) is not None and column not in taken:
            columns.append(column)
            for row in table.rows:
                if (
                    table.value(row, column) != expected
                    and table.text(row, column).lower() != written(expected).lower()
                ):
                    raise table.error(
                        row, column, f"the study's `{name}` is {written(expected)}, so this is another model."
                    )
    return columns
