"""A table as one long run of each system, with a row for each observation."""

import shlex
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seeker.errors import InputError
from seeker.phrases import did_you_mean
from seeker.stats import time_order
from seeker.stats.independence import is_evenly_spaced
from seeker.stats.moments import Floats
from seeker.study.scalars import Scalar
from seeker.tables import names
from seeker.tables.files.cells import Row
from seeker.tables.labels import Label, described, labels_of, name_of, usual_system_columns
from seeker.tables.opening import Wanted, open_table
from seeker.tables.options import TableOptions
from seeker.tables.replications.dependence import numbers_in, times_in
from seeker.tables.replications.missing import Results, mark_failures
from seeker.tables.table import Table

Runs = dict[Label, tuple[list[Row], int]]  # each system's rows, and the column of its observations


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
    if not columns and table.find(quantity) is not None:
        table.require("system", "Name those that tell systems apart with --by.")
    runs = _in_rows(table, columns, table.require(quantity)) if columns else _in_columns(table, quantity)
    observed = list(dict.fromkeys(column for _, column in runs.values()))
    mark_failures(table, [*columns, *observed])
    table.take_off_units(observed)
    others = [at for at in range(len(table.columns)) if at not in (*columns, *observed)]
    results = Results(table, "observation")
    series = [_series(table, rows, column, others, results, name_of(label)) for label, (rows, column) in runs.items()]
    results.conclude()
    systems = described(table, columns, list(runs))
    return TableSeries(table.name, systems, series, [*table.notes, table.reading], table.warnings, table.missing)


def _in_rows(table: Table, columns: list[int], quantity: int) -> Runs:
    rows, table.systems = defaultdict[Label, list[Row]](list), f"by {table.quoted(columns)}"
    for label, row in zip(labels_of(table, columns), table.rows, strict=True):
        rows[label].append(row)
    return {label: (own, quantity) for label, own in rows.items()}


def _in_columns(table: Table, quantity: str) -> Runs:
    """Some runs may end before others, or begin after them in a file with the newest row first."""
    counters, kinds = [], (names.is_time, names.is_step, names.is_index, names.identifies_runs)
    for at, name in enumerate(table.columns):
        own = times_in(table, table.rows, at)
        if any(is_kind(name) for is_kind in kinds) or is_evenly_spaced(own) or (at == 0 and time_order.direction(own)):
            counters.append(at)
            table.skipped.append(f"the column {table.quoted([at])}")
    systems = [column for column in range(len(table.columns)) if column not in counters]
    is_a_slip = did_you_mean(quantity, table.columns) and not all(quantity in table.columns[at] for at in systems)
    filled = {at: np.flatnonzero(~np.isnan(numbers_in(table, table.rows, at))) for at in systems}
    if is_a_slip or len(systems) < 2 or not all(map(len, filled.values())):
        table.require(quantity)
    table.systems = "a column each"
    table.notes.append(f"No column is called `{quantity}`, so each column was taken for one system's `{quantity}`.")
    return {(table.columns[at],): (table.rows[own[0] : own[-1] + 1], at) for at, own in filled.items()}


def _series(table: Table, rows: list[Row], quantity: int, others: list[int], results: Results, name: str) -> Floats:
    """One run's observations in the order of time; with `--average time`, its means over equal intervals."""
    columns = [each for at in others if (each := _may_order(table, rows, at))]
    ordering = time_order.ordering_column(numbers_in(table, rows, quantity), columns)
    order = np.argsort(ordering.values, kind="stable").tolist() if ordering else range(len(rows))
    order = [at for at in order if results.has(rows[at], [quantity], name)]
    values, average = np.array([table.number(rows[at], quantity) for at in order], float), table.options.average
    if len(set(values)) >= time_order.FEWEST_TO_SEE_AN_ORDER and time_order.direction(values, share=1):
        raise table.error(rows[0], quantity, "it never turns back, so it is sorted or a running total, and no series.")
    by = table.quoted([ordering.place]) if ordering else "the file"
    table.replication = f"none; a system's rows are one run, in the order of {by}"
    clock = time_order.clock_among([each._replace(values=each.values[order]) for each in columns])
    if clock and average == "time":
        table.replication += f", averaged over {table.quoted([clock.place])}"
        return time_order.time_averages(clock.values, values)
    if average == "time":
        raise InputError(f"{table.name}: --average time needs a column with the time of each row of {name}.")
    if clock and not average and not time_order.are_even(clock.values):
        raise InputError(
            f"{table.name}: the rows come at uneven times in {table.quoted([clock.place])}, so say which mean is "
            "meant. For a level such as a queue's length, which holds until the next row, add --average time. If each "
            "row counts alike, as customers' waits do, add --average rows."
        )
    return values


def _may_order(table: Table, rows: list[Row], place: int) -> time_order.Column | None:
    """The column, if it may give the order or the time. It is refused if it shows that the rows are not one run."""
    name, first = table.columns[place], table.text(rows[0], place)
    is_one_for_a_run = names.is_run(name) or names.is_seed(name) or names.names_a_measure(name)
    if is_one_for_a_run and (other := next((row for row in rows if table.text(row, place) != first), None)):
        raise table.error(
            other, place, "a system's rows differ in it, so they are not one run. Keep one with --where "
            f"{shlex.quote(f'{name}={first}')}. Several runs are replications: leave out --layout series, and give a "
            "row for each."
        )  # fmt: skip
    times = times_in(table, rows, place)
    if np.isnan(times[0]) and (names.is_time(name) or name.lower() in ("date", "timestamp")) and first:
        raise table.error(rows[0], place, "write its times as numbers, as h:mm:ss, or as in 2025-01-31 23:59:00.")
    if np.isnan(times).any() or len(np.unique(times)) < time_order.FEWEST_TO_SEE_AN_ORDER:
        return None
    is_time = names.is_time(name) or names.is_step(name) or table.number_in(first) is None
    naming = time_order.MAY_BE_TIME if "time" in name.lower() else time_order.NO_TIME
    column = time_order.Column(place, times, time_order.IS_TIME if is_time else naming)
    if time_order.starts_again(column) or (time_order.repeats_evenly(column) and table.options.average != "rows"):
        raise table.error(
            rows[-1], place, "a system has its values more than once, so these are several runs or several things. If "
            "a column tells them apart, add it to --by, or keep one with --where."
        )  # fmt: skip
    return column
