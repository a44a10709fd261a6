"""Columns in which a system's rows differ by design, so that the rows are not replications of one thing."""

import math
import shlex
from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import pairwise

import numpy as np

from seeker.errors import InputError
from seeker.phrases import listed, shortened, written
from seeker.stats.independence import factor_p_value, serial_p_value
from seeker.stats.moments import Ints
from seeker.tables import names
from seeker.tables.cells import Cell
from seeker.tables.options import EACH_ROW
from seeker.tables.table import Table

EACH_ROW_ADVICE = f"If each row is an independent replication all the same, add --run-id {EACH_ROW}."
_BY_CHANCE = 1e-3
_FEWEST_IN_A_DESIGN = 8  # rows, before the same order in every system means anything


def mixture_error(table: Table, column: int, rows: Sequence[int], which: str, run_id: Sequence[int] = ()) -> InputError:
    """`rows`, by their index, show the values that differ."""
    name = table.columns[column] or str(column + 1)
    values = [value for value in dict.fromkeys(table.text(table.rows[row], column) for row in rows) if value]
    example = values[-1] if table.number_in(values[-1]) is not None else values[0]
    pooling = EACH_ROW_ADVICE
    if names.is_agent(name) or names.names_a_measure(name):
        pooling = ""
    elif run_id:
        columns = shlex.quote(",".join(table.columns[column] for column in run_id))
        pooling = f"If they are independent replications all the same, add --run-id {columns}."
    return InputError(
        f"{table.name}: one system's rows {f'{which} ' * bool(which)}differ in `{name}` "
        f"({listed(map(shortened, values), 6)}), so they are not replications of one thing. Keep one kind with "
        f"--where {shlex.quote(f'{name}={example}')}, or {table.splitting_advice}. {pooling}".rstrip()
    )


def check_factors(
    table: Table,
    rows: list[int],
    systems: Sequence[Hashable],
    columns: Sequence[int],
    results: Sequence[int],
    has_runs: bool,
) -> None:
    """Refuses what is evidently a mixture, and warns of what may be one."""
    groups: dict[Hashable, list[int]] = {}
    for row in rows:
        groups.setdefault(systems[row], []).append(row)
    several = [group for group in groups.values() if len(group) > 1]
    if not several or not results:
        return
    evidence = _Evidence(table, several, results[0])
    for column in sorted(columns, key=lambda column: not names.names_a_measure(table.columns[column])):
        name, levels = table.columns[column], [[table.rows[row][1][column] for row in group] for group in several]
        varied = [group for group, own in zip(several, levels, strict=True) if len(set(own)) > 1]
        if not varied or (table.has_trials and column not in table.parameters):
            continue
        if _names_the_quantity(table, column, levels, results, has_runs):
            raise mixture_error(table, column, varied[0], "")
        if not has_runs and _counts_steps(table, name, levels):
            if not names.is_period(name) or evidence.is_serial:
                raise InputError(
                    f"{table.name}: each system's rows follow one another in `{name}`, as the steps of one run do, "
                    f"and those are not replications. Add a column `replication`. {EACH_ROW_ADVICE}"
                )
            table.warnings.append(
                f"Each `{name}` is taken for an independent replication. That is wrong if they are parts of one run."
            )
        elif column in table.parameters or _is_balanced(levels):
            if (not has_runs and not table.has_trials) or evidence.shows_effect_of(column):
                raise mixture_error(table, column, varied[0], "")
            table.warnings.append(
                f"A system's replications also differ in `{name}`, which looks like an input. They are pooled; "
                f"to keep them apart, {table.splitting_advice}."
            )
    if not has_runs and not table.has_trials and evidence.is_serial:
        table.warnings.append(
            "Neighbouring rows have similar results. Unless the table is sorted by them, its rows are not independent "
            "replications, and the confidence is not earned."
        )


def _names_the_quantity(
    table: Table, column: int, levels: list[list[Cell]], results: Sequence[int], has_runs: bool
) -> bool:
    """As `metric` does for `value`."""
    distinct = set().union(*levels)
    if len(distinct) == sum(map(len, levels)) or any(table.number_in(level) is not None for level in distinct):
        return False
    is_generic = all(names.is_any_value(table.columns[result]) for result in results)
    if names.names_a_measure(table.columns[column]) and (is_generic or not has_runs):
        return True
    are_words = not any(character.isdigit() for level in distinct for character in str(level))
    once_each = all(len(own) == len(distinct) == len(set(own)) for own in levels)
    return not has_runs and are_words and "" not in distinct and (is_generic or once_each)


def _counts_steps(table: Table, name: str, levels: list[list[Cell]]) -> bool:
    if not (names.is_step(name) or names.is_time(name) or names.is_period(name)):
        return False
    if len(levels) > 1 and all(sorted(map(written, own)) == sorted(map(written, levels[0])) for own in levels):
        return len(set(levels[0])) == len(levels[0]) or not names.is_period(name)
    numbers = [[table.number_in(level) for level in own] for own in levels]
    ascending = all(a is not None and b is not None and a < b for own in numbers for a, b in pairwise(own))
    return ascending and sum(math.lgamma(len(own) + 1) for own in levels) > -math.log(_BY_CHANCE)


def _is_balanced(levels: list[list[Cell]]) -> bool:
    """Every system has several levels, each equally often and more than once; which an output seldom has."""
    log_chance = 0.0
    for own in levels:
        counts = Counter(own)
        times = counts[own[0]]
        if len(counts) < 2 or times < 2 or any(count != times for count in counts.values()):
            return False
        log_chance += (
            math.lgamma(len(own) + 1) - len(counts) * math.lgamma(times + 1) - len(own) * math.log(len(counts))
        )
    same_order = len(levels) > 1 and all(own == levels[0] for own in levels)
    return log_chance < math.log(_BY_CHANCE) or (same_order and sum(map(len, levels)) >= _FEWEST_IN_A_DESIGN)


class _Evidence:
    """What the results themselves show."""

    def __init__(self, table: Table, groups: list[list[int]], result: int) -> None:
        found = (
            (system, table.rows[row][1], table.cell_number(table.rows[row], result))
            for system, group in enumerate(groups)
            for row in group
        )
        self._rows = [(system, cells, value) for system, cells, value in found if value is not None]
        self._values = np.clip(np.array([value for _, _, value in self._rows], float), -1e100, 1e100)
        self._systems = _numbered([system for system, _, _ in self._rows])

    @property
    def is_serial(self) -> bool:
        return bool(self._rows) and serial_p_value(self._values, self._systems) < _BY_CHANCE**2

    def shows_effect_of(self, column: int) -> bool:
        cells = _numbered([(system, cells[column]) for system, cells, _ in self._rows])
        return bool(self._rows) and factor_p_value(self._values, self._systems, cells) < _BY_CHANCE


def _numbered(labels: Sequence[Hashable]) -> Ints:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(label, len(numbers)) for label in labels], np.int64)
