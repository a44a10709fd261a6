"""A table as one long run of each system: a row for each observation, in the order of time."""

import shlex
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from seeker.errors import InputError
from seeker.phrases import did_you_mean
from seeker.stats.moments import Floats
from seeker.study.scalars import Scalar
from seeker.tables import names
from seeker.tables.files.cells import Row
from seeker.tables.labels import Label, described, labels_of, name_of, usual_system_columns
from seeker.tables.opening import Wanted, open_table
from seeker.tables.options import TableOptions
from seeker.tables.replications.missing import Results
from seeker.tables.table import Table

_NEARLY_ALL = 0.9  # of the steps in a column, for it to count the rows or the time
_MOST_REPEATED = 0.3  # of its steps
_FEWEST_TO_SEE_AN_ORDER = 20  # observations


@dataclass(frozen=True)
class TableSeries:
    name: str
    systems: list[dict[str, Scalar]]
    series: list[Floats]
    notes: list[str]
    warnings: list[str]
    missing: list[dict[str, object]]


def read_series(path: Path, quantity: str, by: Sequence[str], options: TableOptions) -> TableSeries:
    if options.run_id:
        raise InputError("--run-id is for replications, and --layout series takes one run of each system.")
    table = open_table(path, Wanted(by, [quantity]), options)
    columns = [table.require(name) for name in by] or usual_system_columns(table)
    results = Results(table, "observation")
    if columns or table.find(quantity) is not None:
        if not columns:
            table.require("system", "Name those that tell systems apart with --by.")
        runs, table.systems = _in_rows(table, columns, table.require(quantity)), f"by {table.quoted(columns)}"
    else:
        runs, table.systems = _in_columns(table, quantity), "a column each"
    series = [
        np.array([table.number(row, column) for row in rows if results.has(row, [column], name)], float)
        for name, (rows, column) in zip(map(name_of, runs), runs.values(), strict=True)
    ]
    results.conclude()
    table.replication = "none; a system's rows are one run, in the order of the file"
    systems = described(table, columns, list(runs))
    return TableSeries(table.name, systems, series, [*table.notes, table.reading], table.warnings, table.missing)


def _in_rows(table: Table, columns: list[int], quantity: int) -> dict[Label, tuple[list[Row], int]]:
    rows = defaultdict[Label, list[Row]](list)
    for label, row in zip(labels_of(table, columns), table.rows, strict=True):
        rows[label].append(row)
    others = [column for column in range(len(table.columns)) if column not in (*columns, quantity)]
    for own in rows.values():
        _require_one_run(table, own, others, quantity)
    return {label: (own, quantity) for label, own in rows.items()}


def _in_columns(table: Table, quantity: str) -> dict[Label, tuple[list[Row], int]]:
    """Some runs may end before others."""
    counters = [at for at, name in enumerate(table.columns) if _counts(name) or names.identifies_runs(name)]
    systems = [column for column in range(len(table.columns)) if column not in counters]
    is_a_slip = did_you_mean(quantity, table.columns) and not all(quantity in table.columns[at] for at in systems)
    if is_a_slip or len(systems) < 2 or any(table.cell_number(table.rows[0], column) is None for column in systems):
        table.require(quantity)
    _require_one_run(table, table.rows, counters, systems[0])
    table.skipped += [f"the column {table.quoted([column])}" for column in counters]
    table.notes.append(f"No column is called `{quantity}`, so each column was taken for one system's `{quantity}`.")
    ends = {at: max(index for index, row in enumerate(table.rows) if row[1][at] != "") + 1 for at in systems}
    return {(table.columns[column],): (table.rows[:end], column) for column, end in ends.items()}


def _counts(name: str) -> bool:
    """Whether it may number the observations, or give their time."""
    kinds = names.is_step, names.is_time, names.is_index, names.is_entity, names.is_arrival, names.is_run_or_step
    return any(is_kind(name) for is_kind in kinds) or names.words_of(name) in (
        "obs",
        "observation",
        "n",
        "i",
        "id number",
    )


def _require_one_run(table: Table, rows: list[Row], columns: list[int], quantity: int) -> None:
    for column in columns:
        name, first = table.columns[column], rows[0][1][column]
        if names.is_run(name) or names.is_seed(name) or names.names_a_measure(name):
            if other := next((row for row in rows if row[1][column] != first), None):
                condition = shlex.quote(f"{name}={table.text(rows[0], column)}")
                raise table.error(
                    other, column, f"a system's rows differ in it, so they are not one run. Keep one with --where "
                    f"{condition}. Several runs are replications: leave out --layout series, and give a row for each."
                )  # fmt: skip
        elif _counts(name) and len(rows) >= _FEWEST_TO_SEE_AN_ORDER:
            _require_time_order(table, rows, column)
    values = [row[1][quantity] for row in rows]
    if len(set(values)) >= _FEWEST_TO_SEE_AN_ORDER and _is_sorted(table, rows, quantity):
        raise table.error(rows[0], quantity, "it never turns back, so it is sorted or a running total, and no series.")


def _is_sorted(table: Table, rows: list[Row], column: int) -> bool:
    numbers = (number for row in rows if (number := table.cell_number(row, column)) is not None)
    directions = set()
    for before, after in pairwise(numbers):
        directions |= {after > before} if after != before else set()
        if len(directions) > 1:
            return False
    return True


def _require_time_order(table: Table, rows: list[Row], column: int) -> None:
    """A column that mostly moves one way counts time. Any other of such a name may be an output."""
    times = np.array([table.cell_number(row, column) for row in rows], float)
    steps = np.diff(times)
    if np.mean(steps <= 0) >= _NEARLY_ALL and times[-1] < times[0] == np.nanmax(times):
        raise table.error(rows[1], column, "it runs backwards. Sort the rows by time, with the earliest first.")
    # Customers may leave a little out of order, but only another run goes most of the way back.
    restarts = np.flatnonzero(-steps > (np.fmax.accumulate(times) - times[0])[:-1] * _NEARLY_ALL)
    restarts = restarts[restarts >= _FEWEST_TO_SEE_AN_ORDER]
    is_counting = np.mean(steps >= 0) >= _NEARLY_ALL and len(np.unique(times)) >= _FEWEST_TO_SEE_AN_ORDER
    doubt = (
        f"Several rows share each {table.quoted([column])}. If they are of different things, such as stations, keep "
        "one with --where."
    )
    if is_counting and np.mean(steps == 0) > _MOST_REPEATED and doubt not in table.warnings:
        table.warnings.append(doubt)
    if np.mean(steps > 0) >= _NEARLY_ALL and len(restarts):
        raise table.error(
            rows[restarts[0] + 1], column, "it starts again within a system, so these are several runs. If a column "
            "tells them apart, add it to --by, or keep one run with --where."
        )  # fmt: skip
