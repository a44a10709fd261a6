"""Rows and columns that sum up the others, and so are no replications."""

import math
import statistics
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise, permutations

import numpy as np

from seeker.phrases import listed
from seeker.tables import names
from seeker.tables.files.cells import Row
from seeker.tables.table import Table

_FEWEST_SUMMED = 3
_MOST_CLOSING_ROWS = 12
_BY_CHANCE_AT_THE_END = 1e-2
_MOST_TO_COMPARE = 12
_MOST_UNNUMBERED = 1 / 3
_BY_CHANCE = 1e-4  # that values which only happen to lie there would match a statistic to so many digits
Statistic = Callable[[list[float]], float]

_SUMS_AND_MEANS: tuple[Statistic, ...] = (statistics.fmean, math.fsum, statistics.stdev, statistics.pstdev)
_EXTREMES_AND_MIDDLES: tuple[Statistic, ...] = (
    min, max, statistics.median, statistics.fmean, len, lambda values: max(values) - min(values),
)  # fmt: skip


def drop_labelled_totals(table: Table) -> None:
    """By a label such as `Average`: where a run's number belongs, in the closing rows, or after each block."""
    counters = [column for column, name in enumerate(table.columns) if names.identifies_runs(name)]
    labels = [next((cell for cell in cells if cell != ""), "") for _, cells in table.rows]
    counts = Counter(labels)
    in_blocks = {first for first, second in pairwise(labels) if first == second}
    found = {}
    for index, ((_, cells), label) in enumerate(zip(table.rows, labels, strict=True)):
        in_counters = [cell for column in counters if isinstance(cell := cells[column], str) and not cell.isdigit()]
        if word := next(filter(names.may_be_statistic, in_counters), None):
            found[index] = word
        elif isinstance(label, str) and label not in in_blocks:
            system, _, last_word = label.rpartition(" ")
            is_subtotal = counts[label] == 1 and counts[system] > 1 and names.may_be_statistic(last_word)
            is_unnumbered = bool(counters) and in_counters.count("") == len(counters)
            follows_a_block = bool(index) and (labels[index - 1] in in_blocks or index - 1 in found)
            is_labelled = (
                names.may_be_statistic(label) if is_unnumbered else follows_a_block and names.is_statistic(label)
            )
            if is_subtotal or is_labelled:
                found[index] = label
    found |= _closing_rows(labels, counts)
    _drop(table, found)


def _closing_rows(labels: Sequence[object], counts: Counter[str | float]) -> dict[int, str]:
    """After `Average`, a label is a statistic even if it is not known as one; but not in a list of systems."""
    closing: dict[int, str] = {}
    follows_numbers = str(labels[0]).isdigit() if labels else False
    for index in range(len(labels) - 1, max(0, len(labels) - 1 - _MOST_CLOSING_ROWS), -1):
        label = labels[index]
        if not isinstance(label, str) or counts[label] > 1 or not any(map(str.isalpha, label)):
            if not str(label).endswith("%"):
                break
        elif not (follows_numbers or names.may_be_statistic(label)):
            break
        closing[index] = str(label)
    return closing if any(map(names.is_statistic, closing.values())) else {}


def drop_computed_totals(table: Table, columns: Sequence[int], counters: Sequence[int]) -> None:
    """Closing rows of a wide table under any label or none, known by being the mean or the sum of the rows above."""
    rows = table.rows
    for index in range(max(_FEWEST_SUMMED, len(rows) - _MOST_CLOSING_ROWS), len(rows)):
        if any(table.text(rows[index], counter).isdigit() for counter in counters):
            continue
        chance, *later = (_chance_of_row(table, row, rows[:index], columns) for row in rows[index : index + 2])
        stands_apart = rows[index][0] - rows[index - 1][0] > rows[1][0] - rows[0][0]
        is_last_or_continued = not later or later[0] < 1
        if chance < (1 if stands_apart else _BY_CHANCE_AT_THE_END if is_last_or_continued else _BY_CHANCE):
            _drop(table, dict.fromkeys(range(index, len(rows)), ""))
            return


def drop_margin(table: Table, label: int, columns: Sequence[int]) -> None:
    """Under a row for each system, a last row such as a pivot table's `All`."""
    *above, last = table.rows
    if names.may_be_statistic(text := table.text(last, label)) and _chance_of_row(table, last, above, columns, 2) < 1:
        _drop(table, {len(above): text})


def _chance_of_row(
    table: Table, row: Row, above: Sequence[Row], columns: Sequence[int], fewest: int = _FEWEST_SUMMED
) -> float:
    checks = ((table.cell_number(row, at), table.text(row, at), _numbers(table, above, [at])) for at in columns)
    return _chance_of_match(checks, fewest)


def refuse_unnumbered(table: Table, counters: Sequence[int]) -> None:
    """Among numbered runs, a row with a word or nothing for its number is probably a summary of an unknown kind."""
    for column in counters if not (table.options.run_id or table.is_own_export) else ():
        odd = [row for row in table.rows if not any(map(str.isdigit, str(row[1][column])))]
        if odd and len(odd) <= _MOST_UNNUMBERED * len(table.rows) and not names.is_seed(table.columns[column]):
            raise table.error(
                odd[0], column, "the other runs have a number here. Remove the row if it sums them up, or number it."
            )


def is_computed_column(table: Table, column: int, others: Sequence[int]) -> bool:
    """Whether it sums up the others in every row, compares two of them, or accumulates one."""
    rows = table.rows[:50]
    own = [table.cell_number(row, column) for row in rows]
    texts = [table.text(row, column) for row in rows]
    rest = [_numbers(table, [row], others) for row in rows]
    if len(others) > 1 and _chance_of_match(zip(own, texts, rest, strict=True), fewest=2) < _BY_CHANCE:
        return True
    if len(others) > _MOST_TO_COMPARE or len(set(own)) < 3 or any(len(values) < len(others) for values in rest):
        return False
    sources = np.transpose(rest)
    formulas = [np.cumsum(a) / divisor for a in sources for divisor in (1, np.arange(1, len(rows) + 1))]
    with np.errstate(all="ignore"):
        for a, b in permutations(sources, 2):
            shares = (a / b, (a - b) / a, (a - b) / b)
            formulas += [a - b, abs(a - b), *shares, *(100 * share for share in shares)]
    return any(all(map(_agrees, own, texts, formula)) for formula in formulas)


def is_extreme_column(table: Table, column: int, others: Sequence[int]) -> bool:
    pairs = [(table.cell_number(row, column), _numbers(table, [row], others)) for row in table.rows[:50]]
    return any(
        all(values and value is not None and math.isclose(value, of(values), rel_tol=0.01) for value, values in pairs)
        for of in _EXTREMES_AND_MIDDLES
    )


def _chance_of_match(checks: Iterable[tuple[float | None, str, list[float]]], fewest: int) -> float:
    """That values would agree so well with one statistic by chance; infinite if they do not agree.

    Each check has a value, its text, and the values that it may sum up.
    """
    chances = dict.fromkeys(_SUMS_AND_MEANS, 1.0)
    for value, text, values in checks:
        if value is None or len(values) < fewest:
            return math.inf
        spread = max(statistics.pstdev(values), abs(value - statistics.fmean(values)))
        coincidence = min(1.0, 2 * _rounding(value, text) / spread) if spread else 1.0
        chances = {of: chance * coincidence for of, chance in chances.items() if _agrees(value, text, of(values))}
        if not chances:
            return math.inf
    return min(chances.values())


def _rounding(value: float, text: str) -> float:
    decimals = len(text) - 1 - max(text.rfind("."), text.rfind(",")) if not text.lstrip("-").isdigit() else 0
    return float(0.51 * 10.0**-decimals + 1e-9 * abs(value))


def _agrees(value: float | None, text: str, expected: float) -> bool:
    return value is not None and abs(value - expected) <= _rounding(value, text)


def _numbers(table: Table, rows: Sequence[Row], columns: Sequence[int]) -> list[float]:
    found = (table.cell_number(row, column) for row in rows for column in columns)
    return [float(number) for number in found if number is not None]


def _drop(table: Table, found: dict[int, str]) -> None:
    if found:
        places = (
            f"`{label}` (row {table.rows[i][0]})" if label else f"row {table.rows[i][0]}"
            for i, label in sorted(found.items())
        )
        table.skipped.append(f"summaries of other rows: {listed(places, 6)}")
        table.rows = [row for index, row in enumerate(table.rows) if index not in found]
