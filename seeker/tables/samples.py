"""A table as samples of one quantity or several, with no study behind it."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seeker.errors import InputError
from seeker.phrases import counted, listed
from seeker.stats.moments import Floats, Moments
from seeker.study.scalars import Scalar
from seeker.tables.labels import Label, described, label_of, labels_of, name_of, usual_system_columns
from seeker.tables.names import GUIDE_ONLY, is_seed
from seeker.tables.opening import Wanted, open_table
from seeker.tables.options import TableOptions
from seeker.tables.replications.counters import columns_naming_rows
from seeker.tables.replications.identity import replications
from seeker.tables.replications.missing import Results
from seeker.tables.replications.summaries import (
    MEANS_ONLY,
    SummaryColumns,
    check_summaries,
    refuse_means,
    summary_columns,
)
from seeker.tables.replications.wide import systems_in_columns, systems_in_rows
from seeker.tables.table import Table


@dataclass(frozen=True)
class TableSamples:
    name: str
    systems: list[dict[str, Scalar]]
    moments: Moments
    values: Floats | None  # system after system; a table of summaries has none
    excluded: list[tuple[dict[str, Scalar], int]]  # the systems with failed replications, and how many
    notes: list[str]
    warnings: list[str]
    missing: list[dict[str, object]]
    others: Floats | None = None  # beside each value, those of the further quantities


def read_samples(
    path: Path, quantity: str, by: Sequence[str], options: TableOptions, others: Sequence[str] = ()
) -> TableSamples:
    table, layout = open_table(path, Wanted(by, [quantity, *others]), options), options.layout
    table.has_several_objectives = bool(others)
    columns = [table.require(name) for name in by] or usual_system_columns(table)
    if others:
        _require_a_row_for_each_replication(table, [quantity, *others], columns)
    summary = summary_columns(table, quantity, layout, columns)
    if not columns and summary and 0 not in (summary.size, summary.mean, summary.spread):
        columns = [0]
    if not columns and layout == "wide":
        columns = columns_naming_rows(table)
    if not columns and layout != "wide":
        table.require(
            "system", "Name those that tell systems apart with --by, or use --layout wide if each column is a system."
        )
    table.systems = f"by {table.quoted(columns)}"
    if seeds := [column for column, name in enumerate(table.columns) if is_seed(name) and table.parameters and not by]:
        table.systems += f", without the random seed {table.quoted(seeds)}"
    failed = Counter[Label]()
    values = beside = None
    if summary:
        labels, moments = _summaries(table, columns, summary)
    else:
        names = [quantity, *others]
        samples = _wide(table, columns, quantity) if layout == "wide" else _long(table, columns, names, failed)
        labels = [label for label in samples if label not in failed]
        rows = np.array([value for label in labels for value in samples[label]], float).reshape(-1, len(names))
        values, beside = rows[:, 0], rows[:, 1:] if others else None
        moments = Moments.of(values, np.array([len(samples[label]) // len(names) for label in labels], np.int64))
    if not labels:
        advice = " Each has a failed run; --skip-missing leaves out just those runs." * bool(failed)
        raise InputError(f"{table.name} has no system with results.{advice}")
    if moments.n.max() < 2:
        if table.has_trials or table.replication != "a row" or table.skipped:
            raise InputError(
                f"{table.name} has one replication of each system, so nothing says how noisy they are. "
                "If a column only numbers the runs, name the others with --by. For one long run of each, add "
                f"--layout series. {table.reading}"
            )
        raise InputError(f"{table.name} has one row for each system. {MEANS_ONLY}")
    if failed:
        table.skipped.append(f"{counted(len(failed), 'system')} with a failed replication")
        each = listed(f"{name_of(label)} ({counted(runs, 'run')})" for label, runs in failed.items())
        table.warnings.append(f"Excluded for failing: {each}. --skip-missing leaves out just the runs that failed.")
    systems = described(table, columns, [*labels, *failed])
    excluded, notes = list(zip(systems[len(labels) :], failed.values(), strict=True)), [*table.notes, table.reading]
    del systems[len(labels) :]
    return TableSamples(table.name, systems, moments, values, excluded, notes, table.warnings, table.missing, beside)


def _require_a_row_for_each_replication(table: Table, quantities: list[str], taken: list[int]) -> None:
    layout = table.options.layout
    if layout in ("wide", "summary") or any(summary_columns(table, name, layout, taken) for name in quantities):
        raise InputError(
            f"{table.name} is read as {'a wide table' if layout == 'wide' else 'summaries'}, which serves for one "
            "objective. Several need a row for each replication, and a column for each objective."
        )


def _long(table: Table, columns: list[int], quantities: list[str], failed: Counter[Label]) -> dict[Label, list[float]]:
    """Each system's values, row after row."""
    wanted = list(map(table.require, quantities))
    if len(set(wanted)) < len(wanted):
        raise InputError(f"{table.name}: two of {listed(f'`{name}`' for name in quantities)} are the same column.")
    if (guides := table.find_if_exported(GUIDE_ONLY)) is not None:
        table.keep([row for row in table.rows if not table.text(row, guides)], "row", "with rounded values")
    labels, samples = labels_of(table, columns), defaultdict[Label, list[float]](list)
    results, penalties = Results(table), table.find_if_exported("objective")
    names = {label: name_of(label) for label in set(labels)}
    refuse_means(table, labels, [*columns, *wanted])
    for index in replications(table, labels, columns, wanted):
        row = table.rows[index]
        if wanted == [penalties] and table.text(row, wanted[0]):  # which stands in for a failure's objective
            table.failed.discard(row[0])
        if row[0] in table.failed and not table.options.skip_missing:
            failed[labels[index]] += 1
        elif results.has(row, wanted, names[labels[index]]):
            samples[labels[index]] += (table.number(row, at) for at in wanted)
    results.conclude()
    return samples


def _wide(table: Table, columns: list[int], quantity: str) -> dict[Label, list[float]]:
    samples = defaultdict(list)
    if columns:
        for row, column in systems_in_rows(
            table, columns, quantity, lambda row: name_of(label_of(table, row, columns))
        ):
            samples[label_of(table, row, columns)].append(table.number(row, column))
    else:
        for row, column in systems_in_columns(table, quantity):
            samples[(table.columns[column],)].append(table.number(row, column))
    return samples


def _summaries(table: Table, columns: list[int], summary: SummaryColumns) -> tuple[list[Label], Moments]:
    check_summaries(table, labels_of(table, columns), columns, summary)
    rows: dict[Label, tuple[int, float, float]] = {}
    for row in table.rows:
        figures = summary.read(table, row)
        if rows.setdefault(label_of(table, row, columns), figures) != figures:
            raise table.error(row, columns[0], "an earlier row has other figures for this system.")
    n, mean, deviation = np.transpose(list(rows.values())).astype(float)
    return list(rows), Moments(n.astype(np.int64), mean, deviation**2 * (n - 1))
