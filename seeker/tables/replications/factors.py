"""Columns in which a system's rows differ by design, so that the rows are not replications of one thing."""

import shlex
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import compress, count

import numpy as np

from seeker.errors import InputError
from seeker.phrases import listed, shortened
from seeker.stats.independence import factor_p_value, is_balanced
from seeker.tables import names
from seeker.tables.files.cells import Cell, Row
from seeker.tables.replications.dependence import EACH_ROW_ADVICE, numbers_in
from seeker.tables.table import Table

_BY_CHANCE = 1e-3
_BY_CHANCE_WITHOUT_RUNS = 1e-2  # then nothing else says that the rows are separate runs


def mixture_error(table: Table, column: int, rows: Sequence[Row], which: str, run_id: Sequence[int] = ()) -> InputError:
    """`rows` show the values that differ."""
    name = table.columns[column] or str(column + 1)
    values = [value for value in dict.fromkeys(table.text(row, column) for row in rows) if value]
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
    table: Table, groups: list[list[Row]], columns: Sequence[int], results: Sequence[int], has_runs: bool
) -> None:
    """`groups` has each system's rows. Refuses what is evidently a mixture, and tells of an input with no effect."""
    several = [group for group in groups if len(group) > 1]
    tested = results[: None if table.has_several_objectives else 1]
    for column in sorted(columns, key=lambda column: not names.names_a_measure(table.columns[column])):
        name, levels = table.columns[column], [[cells[column] for _, cells in group] for group in several]
        varied = [group for group, own in zip(several, levels, strict=True) if len(set(own)) > 1]
        if not varied or (table.has_trials and column not in table.parameters):
            continue
        if (names.is_agent(name) and not has_runs) or _names_the_quantity(table, column, levels, results, has_runs):
            raise mixture_error(table, column, varied[0], "")
        if column in table.parameters or (is_balanced(levels, _BY_CHANCE) and not (has_runs and names.is_step(name))):
            p_value = min(_p_value(table, several, column, each, has_runs or table.has_trials) for each in tested)
            if p_value * len(tested) < (_BY_CHANCE if has_runs else _BY_CHANCE_WITHOUT_RUNS):
                raise mixture_error(table, column, varied[0], "")
            table.warnings.append(
                f"A system's replications also differ in `{name}`, which looks like an input, but shows no effect. "
                f"They are pooled; to keep them apart, {table.splitting_advice}."
            )


def _names_the_quantity(
    table: Table, column: int, levels: list[list[Cell]], results: Sequence[int], has_runs: bool
) -> bool:
    """As `metric` does for `value`; or it is a second input, each of whose levels a system has at most once."""
    distinct = set().union(*levels)
    if len(distinct) == sum(map(len, levels)) or any(table.number_in(level) is not None for level in distinct):
        return False
    is_generic = all(names.is_any_value(table.columns[result]) for result in results)
    if names.names_a_measure(table.columns[column]) and (is_generic or not has_runs):
        return True
    are_words = not any(character.isdigit() for level in distinct for character in str(level))
    once_each = all(len(own) == len(set(own)) for own in levels) and len(distinct) == max(map(len, levels))
    return not has_runs and are_words and "" not in distinct and (is_generic or once_each)


def _p_value(table: Table, groups: list[list[Row]], column: int, result: int, has_runs: bool) -> float:
    """That neither the column's level has an effect, nor the run that its levels may be parts of."""
    values = numbers_in(table, [row for group in groups for row in group], result)
    levels = [(system, cells[column]) for system, group in enumerate(groups) for _, cells in group]
    if not (levels := list(compress(levels, known := ~np.isnan(values)))):
        return 1.0
    counters = defaultdict[Hashable, Iterator[int]](count)
    occurrences = [(level[0], next(counters[level])) for level in levels]
    return min(factor_p_value(values[known], levels), 1 if has_runs else factor_p_value(values[known], occurrences))
