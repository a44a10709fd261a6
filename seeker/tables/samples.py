"""A table as samples of one quantity, with no study behind it."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seeker.errors import InputError
from seeker.phrases import counted, listed, written
from seeker.stats.moments import Moments
from seeker.study.scalars import Value
from seeker.tables.cells import Row
from seeker.tables.dialects import SYSTEM_NAMES, read_table
from seeker.tables.layouts import MEANS_ONLY, SummaryColumns, summary_columns, wide_cells, without_repeats
from seeker.tables.numbers import read_number
from seeker.tables.table import Table, loosely

Label = tuple[Value, ...]


@dataclass(frozen=True)
class TableSamples:
    name: str
    systems: list[dict[str, Value]]
    moments: Moments
    excluded: int  # systems with a failed replication
    notes: list[str]


def read_samples(path: Path, quantity: str, by: Sequence[str], layout: str | None, decimal: str | None) -> TableSamples:
    table = read_table(path, [quantity, *by], decimal)
    default = table.find(*SYSTEM_NAMES, "scenario name")
    columns = [table.require(name) for name in by] or ([default] if default is not None else table.system_columns)
    summary = summary_columns(table, quantity, layout, columns)
    if not columns and summary and 0 not in (summary.size, summary.mean, summary.spread):
        columns = [0]
    if not columns and layout != "wide":
        table.require(
            "system", "Name those that tell systems apart with --by, or use --layout wide if each column is a system."
        )
    failed: set[Label] = set()
    if summary:
        labels, moments = _summaries(table, columns, summary)
    else:
        samples = _wide(table, columns) if layout == "wide" else _long(table, columns, table.require(quantity), failed)
        labels = [label for label in samples if label not in failed]
        values = np.array([value for label in labels for value in samples[label]], float)
        moments = Moments.of(values, np.array([len(samples[label]) for label in labels], np.int64))
    if not labels:
        raise InputError(f"{table.name} has no system with results.")
    if moments.n.max() < 2:
        raise InputError(f"{table.name} has one row for each system. {MEANS_ONLY}")
    if failed:
        table.notes.append(f"Left out for a failed replication: {counted(len(failed), 'system')}.")
    spellings = Counter(_roughly(label) for label in labels)
    if alike := [" ".join(map(written, label)) for label in labels if spellings[_roughly(label)] > 1]:
        table.notes.append(f"Taken as different systems, though their names are nearly the same: {listed(alike)}.")
    names = [table.columns[column] or "system" for column in columns] or ["system"]
    return TableSamples(
        table.name, [dict(zip(names, label, strict=True)) for label in labels], moments, len(failed), table.notes
    )


def _roughly(label: Label) -> tuple[str, ...]:
    texts = (loosely(unicodedata.normalize("NFKC", part)) if isinstance(part, str) else str(part) for part in label)
    return tuple(re.sub(r"[\s.,;:*]+$|^[\s*]+", "", text) for text in texts)


def _label(table: Table, row: Row, columns: Sequence[int]) -> Label:
    parts: list[Value] = []
    for column in columns:
        text = unicodedata.normalize("NFC", table.text(row, column))
        if not text:
            raise table.error(row, column, "it is empty, so the row belongs to no system.")
        number = read_number(row[1][column], table.mark or ".")
        # 1 and 1.0 are one system, but a name such as 010 or 1.10 is not its number.
        is_plain = number is not None and text.replace(",", ".").removesuffix(".0") == written(number)
        parts.append(number if number is not None and is_plain else text)
    return tuple(parts)


def _long(table: Table, columns: list[int], quantity: int, failed: set[Label]) -> dict[Label, list[float]]:
    labels, samples = [_label(table, row, columns) for row in table.rows], defaultdict(list)
    status = table.find_if_exported("status")
    for index in without_repeats(table, labels):
        row = table.rows[index]
        if status is not None and table.text(row, status) != "ok" and not table.text(row, quantity):
            failed.add(labels[index])
        else:
            samples[labels[index]].append(table.number(row, quantity))
    return samples


def _wide(table: Table, columns: list[int]) -> dict[Label, list[float]]:
    samples = defaultdict(list)
    for row, column in wide_cells(table, columns):
        if not columns and table.columns.count(table.columns[column]) > 1:
            table.find(table.columns[column])  # refuses it
        samples[_label(table, row, columns) or (table.columns[column],)].append(table.number(row, column))
    return samples


def _summaries(table: Table, columns: list[int], summary: SummaryColumns) -> tuple[list[Label], Moments]:
    rows: dict[Label, tuple[int, float, float]] = {}
    for row in table.rows:
        figures = summary.read(table, row)
        if rows.setdefault(_label(table, row, columns), figures) != figures:
            raise table.error(row, columns[0], "an earlier row has other figures for this system.")
    n, mean, deviation = np.transpose(list(rows.values())).astype(float)
    return list(rows), Moments(n.astype(np.int64), mean, deviation**2 * (n - 1))
