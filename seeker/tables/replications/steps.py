"""Runs that have a row for each step, of which the last is the result."""

import shlex
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from seeker.errors import InputError
from seeker.phrases import written
from seeker.tables import names
from seeker.tables.table import Table

_NEARLY_ALL = 0.9

Group = list[int]  # of rows, by their index


class Steps:
    def __init__(self, table: Table, column: int, of_rows: list[float]) -> None:
        self._table, self._column, self._at = table, column, of_rows

    def are_series(self, runs: list[Group], are_named: bool) -> bool:
        """Most begin at the same step and go on from it. Otherwise the column says when each run ended."""
        steps = [[self._at[row] for row in run] for run in runs]
        [(first, count)] = Counter(map(min, steps)).most_common(1)
        if count < _NEARLY_ALL * len(runs) or 2 * sum(max(own) > first for own in steps) <= len(runs):
            return False
        # With no names for the runs, only the order of the rows shows where each begins.
        return are_named or all(
            own[0] == first and all(after > before or after == first < before for before, after in pairwise(own))
            for own in steps
        )

    def ends(self, run: Group) -> Group:
        """The rows of the last step; of each pass, where the steps begin anew as in files that were joined."""
        at, first, ends = self._at, min(self._at[row] for row in run), []
        for rows in self._passes(run, first):
            last = max(at[row] for row in rows)
            ends += [row for row in rows if at[row] == last]
        starts = [row for row in run if at[row] == first]
        if len(starts) > len(ends) and not self._are_agents(starts):
            raise self._table.error(
                self._table.rows[starts[1]],
                self._column,
                "several runs begin here under one name, and not all reach the last step, so their ends cannot be "
                "told. Give each run a number of its own.",
            )
        return ends

    def _passes(self, run: Group, first: float) -> list[Group]:
        at, passes = self._at, [[run[0]]]
        for before, row in pairwise(run):
            if at[row] < at[before]:
                passes.append([])
            passes[-1].append(row)
        return passes if all(at[rows[0]] == first < at[rows[-1]] for rows in passes) else [run]

    def _are_agents(self, rows: Group) -> bool:
        """Who may die before the run ends."""
        table = self._table
        agents = [column for column, name in enumerate(table.columns) if names.is_agent(name)]
        return any(len({table.rows[row][1][column] for row in rows}) > 1 for column in agents)

    def check_ends(self, last_rows: Group, key: Sequence[int]) -> None:
        """A run that was cut short has only a part of its result."""
        table = self._table
        ends = Counter(self._at[row] for row in last_rows if table.rows[row][0] not in table.failed)
        low, high = min(ends, default=0), max(ends, default=0)
        if low < high and 2 * ends[high] > ends.total() and not (table.options.run_id or table.exports):
            condition = shlex.quote(f"{table.columns[self._column]}={written(high)}")
            names_of_runs = shlex.quote(",".join(table.columns[column] for column in key) or "COLUMN")
            raise InputError(
                f"{table.name}: most runs end at {written(high)}, but {ends.total() - ends[high]:,} end earlier, the "
                f"first at {written(low)}. If those were cut short, run them again, or leave them out with --where "
                f"{condition}. If they came to their own end, add --run-id {names_of_runs}."
            )
        if low < high:
            table.notes.append(f"The runs end at different steps, from {written(low)} to {written(high)}.")
