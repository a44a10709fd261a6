"""Tables with a column for each system, or with a row for each and its replications side by side."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from statistics import median

import numpy as np

from seeker.errors import InputError
from seeker.phrases import counted, listed
from seeker.tables import names
from seeker.tables.files.cells import Row
from seeker.tables.replications.counters import family_of, is_counter, is_named_like, is_text
from seeker.tables.replications.dependence import numbers_in, require_independent
from seeker.tables.replications.factors import mixture_error
from seeker.tables.replications.identity import replications
from seeker.tables.replications.missing import Results, mark_failures
from seeker.tables.replications.totals import (
    drop_computed_totals,
    drop_margin,
    is_computed_column,
    is_extreme_column,
    refuse_unnumbered,
)
from seeker.tables.table import Table

_MOST_TO_EXAMINE = 20  # columns, for being computed from others
_ANOTHER_SCALE = 10  # times

Place = tuple[Row, int]  # of a cell


def systems_in_columns(table: Table, quantity: str) -> list[Place]:
    """The cells that hold replications."""
    columns = _filled_columns(table, ())
    counters = [column for column in columns if is_counter(table, column, columns)]
    labels = [column for column in columns if column not in counters and is_text(table, column)]
    for column in labels:
        if len({table.text(row, column) for row in table.rows}) == len(table.rows) and column == columns[0]:
            raise table.error(
                table.rows[0], column, "this is text. If the column names the systems, give it a header and say so "
                "with --by; if it names the replications, with --run-id."
            )  # fmt: skip
    columns = _with_results(table, [column for column in columns if column not in (*counters, *labels)], quantity)
    if counters:
        table.skipped.append(f"{table.quoted(counters)}, which counts the rows and is no system")
    columns = _without_statistics(table, columns, by_name=False)
    drop_computed_totals(table, columns, counters)
    refuse_unnumbered(table, counters)
    for column in columns:
        if table.columns.count(table.columns[column]) > 1:
            table.find(table.columns[column])  # refuses it
    rows = [table.rows[index] for index in replications(table, [0] * len(table.rows), (), columns)]
    if labels:
        table.skipped.append(f"the text in {table.quoted(labels)}")
    table.systems = f"the columns {listed((table.columns[column] for column in columns), 8)}"
    _point_out_another_scale(table, columns)
    lines = [[(row, column) for row in rows] for column in columns]
    return _with_values(table, lines, lambda place: table.columns[place[1]])


def systems_in_rows(
    table: Table, taken: Sequence[int], quantity: str, name_of: Callable[[Row], Hashable]
) -> list[Place]:
    columns = [
        column
        for column in _filled_columns(table, taken)
        if not (
            names.identifies_runs(name := table.columns[column]) or names.is_index(name) or names.is_sample_size(name)
        )
        and names.loosely(name) not in names.SYSTEM_NAMES
    ]
    columns = _without_statistics(table, _with_results(table, columns, quantity), by_name=True)
    family, size = Counter(family_of(table.columns[column]) for column in columns).most_common(1)[0]
    for column in columns:
        is_odd = size > 1 and family_of(table.columns[column]) != family
        if (is_odd or is_text(table, column)) and (alike := _rows_of_one_system(table, name_of, column)):
            raise mixture_error(table, column, alike, "")
        if is_odd and size > len(columns) / 2:
            raise InputError(
                f"{table.name}: `{table.columns[column]}` is not named like the other columns of replications. "
                f"Remove it, or {table.splitting_advice}."
            )
    drop_margin(table, taken[0], columns)
    table.replication = f"a cell of a system's row, in {counted(len(columns), 'column')}"
    rows = list({(name_of(row), *(row[1][column] for column in columns)): row for row in table.rows}.values())
    if len(columns) > 2:
        table.keep(rows, "row", "that repeated another")
    if not table.options.run_id:
        series = np.transpose([numbers_in(table, table.rows, column) for column in columns])
        require_independent(table, [each[~np.isnan(each)] for each in series], "the columns")
    return _with_values(table, [[(row, column) for column in columns] for row in table.rows], lambda p: name_of(p[0]))


def _filled_columns(table: Table, taken: Sequence[int]) -> list[int]:
    mark_failures(table, taken)
    table.take_off_units(column for column in range(len(table.columns)) if column not in taken)
    columns = []
    for column, name in enumerate(table.columns):
        row = next((row for row in table.rows if row[1][column] != ""), None)
        if row and column not in (*taken, table.status):
            if not name and column > 0:
                raise table.error(row, column, "this column has values, but no name.")
            columns.append(column)
    return columns


def _with_results(table: Table, columns: list[int], quantity: str) -> list[int]:
    """Of `A cost`, `A wait`, `B cost` and `B wait`, those with the quantity."""
    if not columns:
        raise InputError(f"{table.name} has no column of results.")
    if len(columns) > 1 and table.find(quantity) in columns:
        raise InputError(
            f"{table.name} has a column `{quantity}`, so the others are no replications of it. Leave out --layout wide."
        )
    wanted = set(names.words_of(quantity).split())
    words = {column: set(names.words_of(table.columns[column]).split()) for column in columns}
    own = [column for column in columns if wanted < words[column]]
    rest = [column for column in columns if column not in own]
    if len(own) > 1 and rest and all(any(words[mine] - wanted < words[other] for other in rest) for mine in own):
        table.skipped.append(f"columns of other quantities: {table.quoted(rest)}")
        return own
    return columns


def _without_statistics(table: Table, columns: list[int], by_name: bool) -> list[int]:
    """`by_name` where no replication could be called `Max`; a system could."""
    named = [column for column in columns if names.may_be_statistic(table.columns[column])]
    plain = [column for column in columns if column not in named]
    derived = []
    for column in reversed(plain[1:] if len(plain) <= _MOST_TO_EXAMINE else plain[-3:]):
        earlier = plain[: plain.index(column)]
        if is_named_like(table, column, earlier[-1:]) or len(plain) <= 2:
            continue
        if is_computed_column(table, column, earlier):
            derived.append(column)
            plain.remove(column)
    at_the_side = [column for column in named if plain and column > plain[-1]]
    closing = at_the_side if any(names.is_statistic(table.columns[column]) for column in at_the_side) else []
    found = [
        column
        for column in sorted(named + derived)
        if by_name
        or column in derived
        or column in closing
        or (len(plain) > 1 and (is_extreme_column(table, column, plain) or is_computed_column(table, column, plain)))
    ]
    if found:
        table.skipped.append(f"summaries of other columns: {table.quoted(found)}")
    if len(found) == len(columns):
        raise InputError(f"{table.name} has only summaries. For those, use the columns `n`, `mean` and `std`.")
    return [column for column in columns if column not in found]


def _point_out_another_scale(table: Table, columns: list[int]) -> None:
    sizes = {}
    for column in columns:
        if numbers := [abs(n) for row in table.rows[:50] if (n := table.cell_number(row, column)) is not None]:
            sizes[column] = median(numbers)
    usual = median(sizes.values()) if len(sizes) > 2 else 0
    odd = [column for column, size in sizes.items() if not usual / _ANOTHER_SCALE <= size <= usual * _ANOTHER_SCALE]
    if usual and odd:
        table.warnings.append(f"Taken for a system, though on another scale than the rest: {table.quoted(odd)}.")


def _rows_of_one_system(table: Table, name_of: Callable[[Row], Hashable], column: int) -> list[Row]:
    """That differ in the column; or none."""
    groups: dict[Hashable, list[Row]] = {}
    for row in table.rows:
        groups.setdefault(name_of(row), []).append(row)
    return next((rows for rows in groups.values() if len({cells[column] for _, cells in rows}) > 1), [])


def _with_values(table: Table, lines: list[list[Place]], system_of: Callable[[Place], Hashable]) -> list[Place]:
    """Each line is one system's cells. A gap is a run with no result; so is an early end, if that may be an error."""
    if len({table.units.get(column) for line in lines for _, column in line}) > 1:
        raise InputError(f"{table.name}: its columns do not all have one unit. It has {table.units_in_words}.")
    results, found = Results(table), list[Place]()
    for line in lines:
        filled = [at for at, (row, column) in enumerate(line) if row[1][column] != "" or table.hides_errors]
        runs = line[: max(filled, default=-1) + 1]
        found += (place for place in runs if results.has(place[0], [place[1]], system_of(place)))
    results.conclude()
    return found
