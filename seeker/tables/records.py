"""A table as replications of a study's systems."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from statistics import NormalDist, pstdev
from typing import Any

from seeker.errors import InputError
from seeker.phrases import assignments, counted
from seeker.study.model import Study
from seeker.study.space import Point
from seeker.study.systems import find_system
from seeker.tables.files.cells import Row
from seeker.tables.levels import Levels
from seeker.tables.names import GUIDE_ONLY
from seeker.tables.opening import Wanted, open_table
from seeker.tables.options import TableOptions
from seeker.tables.outputs import OutputColumns, parameter_columns, unnamed_output
from seeker.tables.replications.identity import replications
from seeker.tables.replications.missing import Results
from seeker.tables.replications.summaries import SummaryColumns, check_summaries, refuse_means, summary_columns
from seeker.tables.replications.wide import systems_in_columns, systems_in_rows
from seeker.tables.table import Table

STAND_IN = "stands_for_summary"  # an output of the rows that are made from a mean and a standard deviation
_MOST_STAND_INS = 1_000_000
_AS_USUAL = TableOptions()
_WIDE = "a wide table"


@dataclass
class Record:
    row: int
    point: Point  # on the grid, though it may break a constraint
    outputs: dict[str, Any] = field(default_factory=dict)
    objective: float | None = None  # where the table gives it directly
    seed: int | None = None
    status: str = "ok"
    seconds: float | None = None

    @property
    def is_guide(self) -> bool:
        return GUIDE_ONLY in self.outputs


@dataclass(frozen=True)
class Records:
    name: str
    points: list[Point]
    records: list[Record]  # empty for a table that only lists systems
    notes: list[str]
    warnings: list[str]
    missing: list[dict[str, object]]


def read_records(path: Path, study: Study, options: TableOptions = _AS_USUAL, results: bool = True) -> Records:
    """Without `results`, a table that has none is in order too."""
    variables = [column.name for variable in study.space.declared for column in variable.columns]
    table = open_table(path, Wanted(variables, [*study.needed_outputs, "objective", "value"]), options)
    table.splitting_advice = "make it a variable of the study"
    table.has_several_objectives = study.has_several_objectives
    if options.layout == "wide" and all(table.find(name) is None for name in variables):
        output = _output_in(table, study, _WIDE)
        records = _as_outputs(_systems_in_columns(table, study), output)
        points = [record.point for record in records]
    else:
        points, records = _systems_by_variables(table, study, results)
    notes = [*table.notes, table.reading]
    return Records(table.name, list(dict.fromkeys(points)), records, notes, table.warnings, table.missing)


def _systems_by_variables(table: Table, study: Study, results: bool) -> tuple[list[Point], list[Record]]:
    levels = Levels(table, study.space)
    layout, columns = table.options.layout, list(levels.columns)
    if len(set(columns)) < len(columns):
        raise InputError(f"{table.name}: two variables differ only in their case, and need a column each.")
    table.systems = f"by {table.quoted(columns)}"
    if (phase := table.find_if_exported("phase")) is not None:
        compared = ("selection", "evaluation")  # only these run systems that are not on the grid
        rows = [row for row in table.rows if table.text(row, phase) not in compared or levels.is_on_the_grid(row)]
        table.keep(rows or table.rows, "row", "of systems that are off the study's grid")
    # As the table has them: two that are rounded to one level are still two.
    read = [(row, system) for row in table.rows if (system := levels.system(row))]
    if not read:
        raise InputError(f"{table.name}: each row lacks a variable's value, or has more elements than the study.")
    table.keep([row for row, _ in read], "row", "of systems whose variables had another shape")
    systems = [system for _, system in read]
    points = [point for point, _ in systems]
    point_of = {row[0]: point for row, point in zip(table.rows, points, strict=True)}
    rounded = {row[0] for row, (_, values) in zip(table.rows, systems, strict=True) if values}
    levels.conclude()
    columns += parameter_columns(table, study, columns)
    if summary := summary_columns(table, _quantity(study), layout, columns):
        output = _output_in(table, study, "a table of summaries")
        check_summaries(table, systems, columns, summary)
        records = _as_outputs(_stand_ins(table, points, summary), output)
    elif layout == "wide":
        output = _output_in(table, study, _WIDE)
        places = systems_in_rows(table, columns, _quantity(study), lambda row: _name(study, point_of[row[0]]))
        records = [Record(row[0], point_of[row[0]], objective=table.number(row, at)) for row, at in places]
        records = _as_outputs(records, output)
    elif results or any(table.find(name) is not None for name in (*study.needed_outputs, "objective", "value")):
        records = _long(table, study, systems, point_of, columns)
    else:
        records = []
    if guides := [record for record in records if record.row in rounded]:
        for record in guides:
            record.outputs[GUIDE_ONLY], record.seed = 1, None
        table.notes.append(
            f"Moved to the nearest level: {counted(len(guides), 'replication')}. They are marked `{GUIDE_ONLY}`, guide "
            "the search, and count in no estimate or guarantee."
        )
    return points, records


def _quantity(study: Study) -> str:
    return next(iter(study.needed_outputs), "objective")


def _output_in(table: Table, study: Study, form: str) -> str | None:
    """None where a table of this form gives the objective."""
    return unnamed_output(table, study, form) if study.has_several_objectives else None


def _as_outputs(records: list[Record], output: str | None) -> list[Record]:
    if output is None:
        return records
    return [replace(each, outputs=each.outputs | {output: each.objective}, objective=None) for each in records]


def _name(study: Study, point: Point) -> str:
    return assignments(study.space.values(point))


def _long(
    table: Table, study: Study, systems: Sequence[Hashable], point_of: dict[int, Point], taken: list[int]
) -> list[Record]:
    seconds, status = table.find_if_exported("seconds"), table.find_if_exported("status")
    columns = OutputColumns(table, study, taken)
    refuse_means(table, systems, [*taken, *columns.results])
    has_both = columns.objective is None and table.find("objective") is not None
    stand_ins = table.find(STAND_IN) if has_both and not study.has_several_objectives else None
    name_of = {point: _name(study, point) for point in set(point_of.values())}
    records, results, seeds = [], Results(table), _Seeds(table, taken)
    for index in replications(table, systems, taken, columns.results):
        row = table.rows[index]
        record = Record(row[0], point_of[row[0]])
        if row[0] in table.failed and not table.options.skip_missing:
            record.status = "failed" if status is None else table.text(row, status)
        if record.status == "ok" and stand_ins is not None and row[1][stand_ins] != "":
            record.objective = table.number(row, table.require("objective"))
        elif record.status == "ok":
            if not results.has(row, columns.results, name_of[record.point]):
                continue
            record.outputs, record.objective = columns.result(row)
        record.outputs = columns.whatever_is_there(row) | record.outputs
        record.seed = seeds.of(row, record.point)
        record.seconds = None if seconds is None or row[1][seconds] == "" else table.number(row, seconds)
        records.append(record)
    results.conclude()
    return records


class _Seeds:
    def __init__(self, table: Table, taken: list[int]) -> None:
        self._table, self._seen = table, set[tuple[Point, int]]()
        self._column = None if (column := table.find("seed")) in taken else column

    def of(self, row: Row, point: Point) -> int | None:
        """None for a system's second result under one seed, which that seed evidently does not decide."""
        if self._column is None or row[1][self._column] == "":
            return None
        seed = self._table.number(row, self._column)
        if seed != int(seed) or abs(seed) >= 2**63:
            raise self._table.error(row, self._column, "a seed is a whole number of at most 63 bits.")
        is_new = (point, int(seed)) not in self._seen
        self._seen.add((point, int(seed)))
        return int(seed) if is_new else None


def _systems_in_columns(table: Table, study: Study) -> list[Record]:
    """Each header names a system, as `x=1, y=2`; with one variable, its value is enough."""
    first, points, records = study.space.names[0], {}, []
    for row, column in systems_in_columns(table, _quantity(study)):
        if column not in points:
            try:
                points[column] = find_system(study.space, _assignments(table.columns[column], first))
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
