"""Rows are replications only if they behave as such: in the order of its runs, a system's results are independent."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from itertools import product

import numpy as np

from seeker.errors import InputError
from seeker.stats.independence import dependence_p_value, is_evenly_spaced, is_running_mean
from seeker.stats.moments import Floats
from seeker.stats.time_order import direction
from seeker.tables import names
from seeker.tables.files.cells import Row
from seeker.tables.numbers import without_unit
from seeker.tables.options import EACH_ROW
from seeker.tables.table import Table

EACH_ROW_ADVICE = f"If each row is an independent replication all the same, add --run-id {EACH_ROW}."
_SO = (
    "as the steps of one run or running means do, so they are not replications. For one long run of each system, use "
    f"`select --data` with --layout series. {EACH_ROW_ADVICE}"
)
_DATE = re.compile(r"^(\d\d)[-/.](\d\d)[-/.](\d{4})")
_BY_CHANCE = 2e-3
_MISSING_FROM_A_COUNTER = 0.5  # as a share of the runs that are there
_FEWEST, _ENOUGH_TO_TEST = 4, 20  # rows of a system


def require_independent_rows(
    table: Table, systems: list[list[Row]], key: Sequence[int], others: Sequence[int], results: Sequence[int]
) -> None:
    """`systems` has each one's rows. The columns of the `key` name the runs; if there are none, one of `others` may."""
    longest = max(systems, key=len)
    numbers = {at: own for at in others if np.isfinite(own := times_in(table, longest, at)).all()}
    if not key:
        _refuse_a_clock(table, systems, numbers)
        counters = [at for at, own in numbers.items() if is_evenly_spaced(own, _MISSING_FROM_A_COUNTER)]
        values = numbers_in(table, longest, results[0])  # a column that only ranks them comes last
        key = sorted(counters, key=lambda at: abs(direction(values[np.argsort(numbers[at])], 1)))[:1]
    runs = [sorted(zip(_names_of_runs(table, rows, key), rows, strict=True)) for rows in systems]
    rows, series = [row for _, row in max(runs, key=len)], []
    for result, other in product(results, numbers) if len(rows) >= _FEWEST else ():
        if is_running_mean(numbers_in(table, rows, result), numbers_in(table, rows, other)):
            raise table.error(rows[-1], result, f"it is the running mean of {table.quoted([other])}. Name that column.")
    # Systems that share their runs' names may share their seeds, so those must line up.
    shared = {name: at for at, name in enumerate(sorted({name for own in runs for name, _ in own}))}
    for named, result in product(runs, results):
        places = [shared[name] for name, _ in named]
        places = places if len(set(places)) == len(named) and len(shared) <= 2 * len(rows) else [*range(len(named))]
        series.append(np.full(places[-1] + 1, np.nan))
        series[-1][places] = numbers_in(table, [row for _, row in named], result)
    require_independent(table, series, table.quoted(key) or "the file")


def require_independent(table: Table, series: Sequence[Floats], order: str) -> None:
    if dependence_p_value(series) <= _BY_CHANCE:
        raise InputError(f"{table.name}: in the order of {order}, a system's results depend on one another, {_SO}")


def numbers_in(table: Table, rows: Sequence[Row], column: int) -> Floats:
    """NaN where a cell has none."""
    return np.array([table.cell_number(row, column) for row in rows], float).clip(-1e100, 1e100)


def times_in(table: Table, rows: Sequence[Row], column: int) -> Floats:
    """Numbers, or else h:mm:ss or dates as seconds. Day and month are in the order that gives the shorter span."""
    if table.cell_number(rows[0], column) is None:
        if without_unit(rows[0][1][column])[1] == "seconds":
            with suppress(ValueError):
                return np.array([without_unit(cells[column])[0] for _, cells in rows], float)
        readings = []
        for order in (r"\3-\1-\2", r"\3-\2-\1"):
            with suppress(ValueError, OverflowError, OSError):
                texts = (re.sub(r"\b\d(?=[-/.: ])", r"0\g<0>", table.text(row, column)) for row in rows)
                dates = (datetime.fromisoformat(_DATE.sub(order, text).replace("/", "-")) for text in texts)
                readings.append(np.array([date.replace(tzinfo=date.tzinfo or UTC).timestamp() for date in dates]))
        if readings:
            return min(readings, key=np.ptp)
    return numbers_in(table, rows, column)


def _names_of_runs(table: Table, rows: list[Row], key: Sequence[int]) -> list[tuple[tuple[float, str], ...]]:
    """In a form that sorts: `run 9` comes before `run 10`."""
    columns = [
        [
            (0, re.sub(r"\d+", lambda d: d[0].zfill(20), table.text(row, at))) if np.isnan(time) else (time, "")
            for row, time in zip(rows, times_in(table, rows, at).tolist(), strict=True)
        ]
        for at in key
    ]
    return list(zip(*columns, strict=True)) if key else [()] * len(rows)


def _refuse_a_clock(table: Table, systems: list[list[Row]], numbers: dict[int, Floats]) -> None:
    """Few rows cannot show dependence, but a clock does: all systems share its strides, or it is a time that rises."""
    for column, own in numbers.items():
        is_a_time = names.is_time(name := table.columns[column]) or names.is_step(name)
        has_strides = len(own) < _ENOUGH_TO_TEST and is_evenly_spaced(own) and np.ptp(own) + 1 != len(own)
        if len(own) >= _FEWEST and (is_a_time or has_strides):
            clocks = [times_in(table, rows, column) for rows in systems if len(rows) > 1]
            is_shared = len(clocks) > 1 and len({tuple(np.sort(each)[:2]) for each in clocks}) == 1
            rises = all((np.diff(each) > 0).all() for each in clocks) and sum(map(len, clocks)) >= 2 * _FEWEST
            if (is_shared and is_evenly_spaced(own)) or (is_a_time and rises):
                raise InputError(f"{table.name}: each system's rows follow one another in `{name}`, {_SO}")
