"""A table as samples of one quantity or several, with no study behind it."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seeker.errors import InputError
from seeker.phrases import counted, listed, written
from seeker.stats.moments import Floats, Moments
from seeker.study.scalars import Scalar
from seeker.tables.files.cells import Row
from seeker.tables.names import GUIDE_ONLY, SYSTEM_NAMES, is_seed, loosely
from seeker.tables.numbers import read_number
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

Label = tuple[Scalar, ...]


@dataclass(frozen=True)
class TableSamples:
    name: str
    systems: list[dict[str, Scalar]]
    moments: Moments
    values: Floats | None  # system after system; a table of summaries has none
    excluded: int  # systems with a failed replication
    notes: list[str]
    warnings: list[str]
    missing: list[dict[str, object]]
    others: Floats | None = None  # beside each value, those of the further quantities


def read_samples(
    path: Path, quantity: str, by: Sequence[str], options: TableOptions, others: Sequence[str] = ()
) -> TableSamples:
    table, layout = open_table(path, Wanted(by, [quantity, *others]), options), options.layout
    table.has_several_objectives = bool(others)
    columns = [table.require(name) for name in by] or _usual_system_columns(table)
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
    failed: set[Label] = set()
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
        raise InputError(f"{table.name} has no system with results.")
    if moments.n.max() < 2:
        if table.has_trials or table.replication != "a row" or table.skipped:
            raise InputError(
                f"{table.name} has one replication of each system, so nothing says how noisy they are. "
                f"If a column only numbers the runs, name the others with --by. {table.reading}"
            )
        raise InputError(f"{table.name} has one row for each system. {MEANS_ONLY}")
    if failed:
        table.skipped.append(f"{counted(len(failed), 'system')} with a failed replication")
    spellings = Counter(_roughly(label) for label in labels)
    if alike := [_name(label) for label in labels if spellings[_roughly(label)] > 1]:
        table.notes.append(f"Taken as different systems, though their names are nearly the same: {listed(alike)}.")
    names = [table.columns[column] or "system" for column in columns] or ["system"]
    systems = [dict(zip(names, label, strict=True)) for label in labels]
    notes = [*table.notes, table.reading]
    return TableSamples(table.name, systems, moments, values, len(failed), notes, table.warnings, table.missing, beside)


def _require_a_row_for_each_replication(table: Table, quantities: list[str], taken: list[int]) -> None:
    layout = table.options.layout
    if layout in ("wide", "summary") or any(summary_columns(table, name, layout, taken) for name in quantities):
        raise InputError(
            f"{table.name} is read as {'a wide table' if layout == 'wide' else 'summaries'}, which serves for one "
            "objective. Several need a row for each replication, and a column for each objective."
        )


def _usual_system_columns(table: Table) -> list[int]:
    """A column such as `scenario`, unless the file's format names inputs that tell more systems apart."""
    if (named := table.find(*SYSTEM_NAMES)) is None:
        return table.parameters
    finer = list(dict.fromkeys([named, *table.parameters]))
    counts = [len({tuple(cells[at] for at in columns) for _, cells in table.rows}) for columns in ([named], finer)]
    return finer if counts[1] > counts[0] else [named]


def _name(label: Label) -> str:
    return " ".join(map(written, label))


def _roughly(label: Label) -> tuple[str, ...]:
    texts = (loosely(unicodedata.normalize("NFKC", part)) if isinstance(part, str) else str(part) for part in label)
    return tuple(re.sub(r"[\s.,;:*]+$|^[\s*]+", "", text) for text in texts)


def _label(table: Table, row: Row, columns: Sequence[int]) -> Label:
    parts: list[Scalar] = []
    for column in columns:
        text = unicodedata.normalize("NFC", table.text(row, column))
        if not text and not table.has_trials:
            raise table.error(row, column, "it is empty, so the row belongs to no system.")
        number = read_number(row[1][column], table.mark or ".")
        # 1 and 1.0 are one system, but a name such as 010 or 1.10 is not its number.
        is_plain = number is not None and text.replace(",", ".").removesuffix(".0") == written(number)
        parts.append(number if number is not None and is_plain else text)
    return tuple(parts)


def _labels(table: Table, columns: Sequence[int]) -> list[Label]:
    """Of every row."""
    known: dict[object, Label] = {}
    cells = (tuple(row[1][column] for column in columns) for row in table.rows)
    return [
        known.get(own) or known.setdefault(own, _label(table, row, columns))
        for own, row in zip(cells, table.rows, strict=True)
    ]


def _long(table: Table, columns: list[int], quantities: list[str], failed: set[Label]) -> dict[Label, list[float]]:
    """Each system's values, row after row."""
    wanted = list(map(table.require, quantities))
    if len(set(wanted)) < len(wanted):
        raise InputError(f"{table.name}: two of {listed(f'`{name}`' for name in quantities)} are the same column.")
    if (guides := table.find_if_exported(GUIDE_ONLY)) is not None:
        table.keep([row for row in table.rows if not table.text(row, guides)], "row", "with rounded values")
    labels, samples = _labels(table, columns), defaultdict[Label, list[float]](list)
    status, results = table.find_if_exported("status"), Results(table)
    names = {label: _name(label) for label in set(labels)}
    refuse_means(table, labels, [*columns, *wanted])
    for index in replications(table, labels, columns, wanted):
        row = table.rows[index]
        if status is not None and table.text(row, status) != "ok" and not all(table.text(row, at) for at in wanted):
            failed.add(labels[index])
        elif results.has(row, wanted, names[labels[index]]):
            samples[labels[index]] += (table.number(row, at) for at in wanted)
    results.conclude()
    return samples


def _wide(table: Table, columns: list[int], quantity: str) -> dict[Label, list[float]]:
    samples = defaultdict(list)
    if columns:
        for row, column in systems_in_rows(table, columns, quantity, lambda row: _name(_label(table, row, columns))):
            samples[_label(table, row, columns)].append(table.number(row, column))
    else:
        for row, column in systems_in_columns(table, quantity):
            samples[(table.columns[column],)].append(table.number(row, column))
    return samples


def _summaries(table: Table, columns: list[int], summary: SummaryColumns) -> tuple[list[Label], Moments]:
    check_summaries(table, _labels(table, columns), columns)
    rows: dict[Label, tuple[int, float, float]] = {}
    for row in table.rows:
        figures = summary.read(table, row)
        if rows.setdefault(_label(table, row, columns), figures) != figures:
            raise table.error(row, columns[0], "an earlier row has other figures for this system.")
    n, mean, deviation = np.transpose(list(rows.values())).astype(float)
    return list(rows), Moments(n.astype(np.int64), mean, deviation**2 * (n - 1))
