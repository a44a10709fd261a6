"""The columns of a table that hold what a study's simulator put out."""

import json
import math
from collections.abc import Collection
from contextlib import suppress
from typing import Any

from seeker.phrases import by_element, written
from seeker.study.model import EXPORT_COLUMNS, Study
from seeker.tables import names
from seeker.tables.files.cells import Row
from seeker.tables.names import loosely
from seeker.tables.table import Table

_NO_OUTPUTS = {*map(loosely, EXPORT_COLUMNS), "scenario", "[step]", "trial", ""}


class OutputColumns:
    def __init__(self, table: Table, study: Study, taken: Collection[int]) -> None:
        """`taken` are the columns of the inputs."""
        self._table, self._lists = table, study.list_outputs
        found = {name: table.find(f"output.{name}", name) for name in study.needed_outputs}
        self._needed = {name: column for name, column in found.items() if column is not None}
        self.objective = None  # where the table gives it in place of the outputs
        if missing := [name for name in found if name not in self._needed]:
            self.objective = None if study.output_constraints else table.find("objective", "value")
            if self.objective is None or self.objective in taken:
                table.require(missing[0], "" if study.output_constraints else "A column `objective` would serve too.")
        self.results = [*self._needed.values(), *([] if self.objective is None else [self.objective])]
        self._all = {
            column: name.removeprefix("output.")
            for column, name in enumerate(table.columns)
            if loosely(name) not in _NO_OUTPUTS and not names.is_run(name) and column not in (*taken, self.objective)
        } | {column: name for name, column in self._needed.items()}

    def result(self, row: Row) -> tuple[dict[str, Any], float | None]:
        """The outputs that the study needs, and the objective if the table gives it."""
        needed = {name: self._output(row, at, name in self._lists) for name, at in self._needed.items()}
        return needed, None if self.objective is None else self._table.number(row, self.objective)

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
