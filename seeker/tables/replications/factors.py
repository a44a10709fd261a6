"""Columns in which a system's rows differ by design, so that the rows are not replications of one thing."""

import math
import shlex
from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from seeker.errors import InputError
from seeker.phrases import listed, shortened, written
from seeker.stats.independence import factor_p_value, serial_p_value
from seeker.stats.moments import Floats, Ints
from seeker.tables import names
from seeker.tables.files.cells import Cell
from seeker.tables.options import EACH_ROW
from seeker.tables.table import Table

_SERIES_ADVICE = "For one long run of each system, use `select --data` with --layout series."
EACH_ROW_ADVICE = f"If each row is an independent replication all the same, add --run-id {EACH_ROW}."
_BY_CHANCE = 1e-3
_BY_CHANCE_WITHOUT_RUNS = 1e-2  # then nothing else says that the rows are separate runs
_FEWEST_IN_A_DESIGN = 8  # rows, before the same order in every system means anything


def mixture_error(table: Table, column: int, rows: Sequence[int], which: str, run_id: Sequence[int] = ()) -> InputError:
    """`rows`, by their index, show the values that differ."""
    name = table.columns[column] or str(column + 1)
    values = [value for value in dict.fromkeys(table.text(table.rows[row], column) for row in rows) if value]
    is_step = names.is_step(name) or names.is_time(name)
    example = values[-1] if is_step or table.number_in(values[-1]) is not None else values[0]
    pooling = EACH_ROW_ADVICE
    if names.is_agent(name) or names.names_a_measure(name):
        pooling = ""
    elif run_id and not is_step:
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
    evidence = [_Evidence(table, several, result) for result in results[: None if table.has_several_objectives else 1]]
    for column in sorted(columns, key=lambda column: not names.names_a_measure(table.columns[column])):
        name, levels = table.columns[column], [[table.rows[row][1][column] for row in group] for group in several]
        varied = [group for group, own in zip(several, levels, strict=True) if len(set(own)) > 1]
        if not varied or (table.has_trials and column not in table.parameters):
            continue
        if _names_the_quantity(table, column, levels, results, has_runs):
            raise mixture_error(table, column, varied[0], "")
        if not has_runs and names.is_entity(name) and _lists_entities(levels):
            raise InputError(
                f"{table.name} has a row for each `{name}`, as the log of one run does, and those are not "
                f"replications. Give it one row for each run, such as its mean. {_SERIES_ADVICE} {EACH_ROW_ADVICE}"
            )
        if not has_runs and _counts_steps(table, name, levels):
            if not names.is_period(name) or any(each.is_serial for each in evidence):
                raise InputError(
                    f"{table.name}: each system's rows follow one another in `{name}`, as the steps of one run do, "
                    f"and those are not replications. Add a column `replication`. {_SERIES_ADVICE} {EACH_ROW_ADVICE}"
                )
            table.warnings.append(
                f"Each `{name}` is taken for an independent replication. That is wrong if they are parts of one run."
            )
        elif column in table.parameters or (_is_balanced(levels) and not (has_runs and names.is_step(name))):
            p_value = len(evidence) * min(each.p_value_of(column, has_runs or table.has_trials) for each in evidence)
            if p_value < (_BY_CHANCE if has_runs else _BY_CHANCE_WITHOUT_RUNS):
                raise mixture_error(table, column, varied[0], "")
            table.warnings.append(
                f"A system's replications also differ in `{name}`, which looks like an input. They are pooled; "
                f"to keep them apart, {table.splitting_advice}."
            )
    if not table.has_trials and any(each.is_serial for each in evidence):
        table.warnings.append(
            "Neighbouring rows have similar results. Unless the table is sorted by them, its rows are not independent "
            f"replications, and the confidence is not earned. {_SERIES_ADVICE}"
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


def _lists_entities(levels: list[list[Cell]]) -> bool:
    """Each equally often, and by whole numbers or names: not an output such as the size of an order."""
    are_labels = not any(isinstance(level, float) or "." in level for level in levels[0])
    return are_labels and all(len(set(Counter(own).values())) == 1 for own in levels)


def _counts_steps(table: Table, name: str, levels: list[list[Cell]]) -> bool:
    if not (names.is_step(name) or names.is_time(name) or names.is_period(name) or names.is_arrival(name)):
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
        self._table, self._groups, self._result = table, groups, result

    @cached_property
    def _rows(self) -> list[tuple[int, list[Cell], float]]:
        """Each with its system and its result."""
        rows = ((system, self._table.rows[row]) for system, group in enumerate(self._groups) for row in group)
        found = ((system, row[1], self._table.cell_number(row, self._result)) for system, row in rows)
        return [(system, cells, value) for system, cells, value in found if value is not None]

    @cached_property
    def _values(self) -> Floats:
        return np.array([max(-1e100, min(value, 1e100)) for _, _, value in self._rows], float)

    @cached_property
    def _systems(self) -> Ints:
        return _numbered([system for system, _, _ in self._rows])

    @property
    def is_serial(self) -> bool:
        return bool(self._rows) and serial_p_value(self._values, self._systems) < _BY_CHANCE**2

    def p_value_of(self, column: int, has_runs: bool) -> float:
        """That neither its level has an effect, nor the run that its levels may be parts of."""
        if not self._rows:
            return 1.0
        levels, seen = [(system, cells[column]) for system, cells, _ in self._rows], Counter[Hashable]()
        p_value = factor_p_value(self._values, self._systems, _numbered(levels))
        if has_runs:
            return p_value
        occurrences = []
        for level in levels:
            seen[level] += 1
            occurrences.append((level[0], seen[level]))
        return min(p_value, factor_p_value(self._values, self._systems, _numbered(occurrences)))


def _numbered(labels: Sequence[Hashable]) -> Ints:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(label, len(numbers)) for label in labels], np.int64)
