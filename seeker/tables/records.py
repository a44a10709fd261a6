"""A table as replications of a study's systems."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from statistics import NormalDist, pstdev
from typing import Any

from seeker.errors import InputError
from seeker.phrases import shortened, written
from seeker.study.model import EXPORT_COLUMNS, Study, find_system
from seeker.study.scalars import Value
from seeker.study.space import Point
from seeker.study.variables import Variable
from seeker.tables.cells import Row
from seeker.tables.dialects import RUN_NAMES, read_table
from seeker.tables.layouts import MEANS_ONLY, SIZE_NAMES, SummaryColumns, summary_columns, wide_cells, without_repeats
from seeker.tables.table import Table, loosely

STAND_IN = "stands_for_summary"  # an output of the rows that are made from a mean and a standard deviation
_MOST_STAND_INS = 1_000_000


@dataclass
class Record:
    row: int
    point: Point  # on the grid, though it may break a constraint
    outputs: dict[str, Any] = field(default_factory=dict)
    objective: float | None = None  # where the table gives it directly
    seed: int | None = None
    status: str = "ok"
    seconds: float | None = None


@dataclass(frozen=True)
class Records:
    name: str
    points: list[Point]
    records: list[Record]  # empty for a table that only lists systems
    notes: list[str]


def read_records(
    path: Path, study: Study, layout: str | None = None, decimal: str | None = None, results: bool = True
) -> Records:
    """Without `results`, a table that has none is in order too."""
    table = read_table(path, [*study.space.names, *study.needed_outputs, "objective"], decimal)
    variables = study.space.variables
    if layout == "wide" and all(table.find(name) is None for name in study.space.names):
        records = _systems_in_columns(table, study)
        return Records(table.name, [record.point for record in records], records, table.notes)
    columns = [table.require(variable.name, "Each variable needs a column.") for variable in variables]
    if len(set(columns)) < len(columns):
        raise InputError(f"{table.name}: two variables differ only in their case, and need a column each.")
    points = [
        tuple(_position(table, row, *pair) for pair in zip(columns, variables, strict=True)) for row in table.rows
    ]
    columns += _parameter_columns(table, study, columns)
    if summary := summary_columns(table, next(iter(study.needed_outputs), "objective"), layout, columns):
        records = _stand_ins(table, points, summary)
    elif layout == "wide":
        point_of = {row[0]: point for row, point in zip(table.rows, points, strict=True)}
        records = [
            Record(row[0], point_of[row[0]], objective=table.number(row, at)) for row, at in wide_cells(table, columns)
        ]
    elif results or any(table.find(name) is not None for name in (*study.needed_outputs, "objective", "value")):
        records = _long(table, study, points, columns)
    else:
        records = []
    return Records(table.name, list(dict.fromkeys(points)), records, table.notes)


def _level(variable: Variable, value: Value) -> int | None:
    if not variable.ordered:
        return variable.position(value)
    # Other tools write 0.30000000000000004 for 0.3.
    exact = variable.position(value)
    return exact if exact is not None or isinstance(value, str) else variable.position(float(f"{value:.12g}"))


def _position(table: Table, row: Row, column: int, variable: Variable) -> int:
    value = table.number(row, column) if variable.ordered else table.text(row, column)
    if (position := _level(variable, value)) is None:
        raise table.error(
            row, column, f"`{shortened(written(value))}` is not a level of `{variable.name}`, which is {variable}."
        )
    return position


def _parameter_columns(table: Table, study: Study, taken: list[int]) -> list[int]:
    columns = []
    for name, expected in study.parameters.items():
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


def _long(table: Table, study: Study, points: list[Point], taken: list[int]) -> list[Record]:
    seed, seconds = table.find("seed"), table.find_if_exported("seconds")
    status = table.find_if_exported("status")
    needed = {name: table.find(f"output.{name}", name) for name in study.needed_outputs}
    given = None
    if missing := [name for name, column in needed.items() if column is None]:
        given = None if study.output_constraints else table.find("objective", "value")
        if given is None:
            table.require(missing[0], "" if study.output_constraints else "A column `objective` would serve too.")
    size = table.find(*SIZE_NAMES)
    if (
        size not in (None, *taken, *needed.values())
        and len(set(points)) == len(points)
        and table.find("seed", *RUN_NAMES) is None
    ):
        raise InputError(f"{table.name} has one row for each system. {MEANS_ONLY}")
    ignored = {*map(loosely, (*EXPORT_COLUMNS, *RUN_NAMES)), "scenario", "[step]", ""}
    outputs = {i: name.removeprefix("output.") for i, name in enumerate(table.columns) if loosely(name) not in ignored}
    outputs = {i: name for i, name in outputs.items() if i not in (*taken, given)}
    outputs |= {column: name for name, column in needed.items() if column is not None}
    records = []
    for index in without_repeats(table, points):
        row = table.rows[index]
        record = Record(
            row[0], points[index], {name: table.value(row, at) for at, name in outputs.items() if row[1][at] != ""}
        )
        record.status = "ok" if status is None else table.text(row, status)
        if record.status == "ok" and STAND_IN in record.outputs and given is None:
            record.objective = table.number(row, table.require("objective"))
        elif record.status == "ok":
            record.outputs |= {name: table.number(row, column) for name, column in needed.items() if column is not None}
            record.objective = None if given is None else table.number(row, given)
        if seed is not None and row[1][seed] != "":
            number = table.number(row, seed)
            if number != int(number) or abs(number) >= 2**63:
                raise table.error(row, seed, "a seed is a whole number of at most 63 bits.")
            record.seed = int(number)
        record.seconds = None if seconds is None or row[1][seconds] == "" else table.number(row, seconds)
        records.append(record)
    return records


def _systems_in_columns(table: Table, study: Study) -> list[Record]:
    """Each header names a system, as `x=1, y=2`; with one variable, its value is enough."""
    variables, points, records = study.space.variables, {}, []
    for row, column in wide_cells(table, ()):
        if column not in points:
            try:
                points[column] = find_system(study.space, _assignments(table.columns[column], variables[0].name))
            except ValueError as error:
                raise table.error(row, column, f"its name must give a system, as `x=1, y=2`: {error}") from None
        records.append(Record(row[0], points[column], objective=table.number(row, column)))
    return records


def _assignments(header: str, first: str) -> dict[str, str]:
    return dict(re.findall(r"(\w+)\s*=\s*(.*?)\s*(?=[,; ]\s*\w+\s*=|$)", header)) or {first: header}


def _stand_ins(table: Table, points: list[Point], summary: SummaryColumns) -> list[Record]:
    """Normal scores with exactly each summary's size, mean and standard deviation; no more is used of them."""
    records: list[Record] = []
    for row, point in zip(table.rows, points, strict=True):
        n, mean, deviation = summary.read(table, row)
        if len(records) + n > _MOST_STAND_INS:
            raise table.error(row, summary.size, f"summaries can stand for at most {_MOST_STAND_INS:,} replications.")
        scores = [NormalDist().inv_cdf((index + 0.5) / n) for index in range(n)]
        scale = deviation * ((n - 1) / n) ** 0.5 / (pstdev(scores) or 1)
        records += [Record(row[0], point, {STAND_IN: 1}, mean + scale * score) for score in scores]
    table.notes.append(f"Each summary is stored as rows with its mean and standard deviation, marked `{STAND_IN}`.")
    return records
