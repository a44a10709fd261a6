"""Which of a system's rows are its replications. It is decided here alone, by what else varies among them.

1. Columns such as `replication` and `seed` name a run.
2. Of a run that has a row for each step, the last step counts.
3. A run's remaining rows are one result written again, or several things that must not be pooled, or runs of
   batches that were numbered alike.
4. What is left must not differ by design (`factors`), or depend on its neighbours (`dependence`).
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from itertools import chain

from seeker.errors import InputError
from seeker.phrases import counted, written
from seeker.tables import names
from seeker.tables.files.cells import Cell, Row
from seeker.tables.options import EACH_ROW
from seeker.tables.replications.dependence import EACH_ROW_ADVICE, require_independent_rows
from seeker.tables.replications.factors import check_factors, mixture_error
from seeker.tables.replications.missing import mark_failures
from seeker.tables.replications.steps import Group, Steps
from seeker.tables.replications.totals import refuse_unnumbered
from seeker.tables.table import Table

_NEARLY_ALL = 0.9
_MOST_BATCHES = 4  # more rows than this under one run's number are taken for observations within it
_FEWEST_RUNS_FOR_A_PATTERN = 3
_DISTINCT_SHARE_OF_DISCRETE = 0.8  # with fewer distinct results than this, equal ones may be chance
_MANY_DIGITS, _FEWEST_IN_A_COPY = 8, 8


def replications(table: Table, systems: Sequence[Hashable], taken: Sequence[int], results: Sequence[int]) -> Group:
    """The rows that are replications, given each one's system and the columns that were used for it.

    Those that failed are among them, and in `table.failed`.
    """
    mark_failures(table, taken, results or taken)
    table.take_off_units(results)
    return _Identity(table, systems, taken, results).replications()


class _Identity:
    def __init__(self, table: Table, systems: Sequence[Hashable], taken: Sequence[int], results: Sequence[int]) -> None:
        self._table, self._systems, self._results = table, systems, results
        self._cells = [cells for _, cells in table.rows]
        self._others = [
            column for column in range(len(table.columns)) if column not in (*taken, *results, table.status)
        ]
        self._seeds = self._named(names.is_seed)
        self._parsed: dict[int, list[Cell | int]] = {}

    def replications(self) -> Group:
        table, rows = self._table, list(range(len(self._cells)))
        declared = table.options.run_id
        if list(declared) == [EACH_ROW] and table.find(EACH_ROW) is None:
            return rows
        if table.is_own_export:
            table.replication = "a row, by `seed`"
            return self._without_repeats(self._groups(rows, self._seeds))
        key = [table.require(name) for name in declared] or self._run_columns(rows)
        refuse_unnumbered(table, key)
        by = f", by {table.quoted(key)}" if key else ""
        rows, step = self._last_steps(rows, key)
        table.replication = f"a row{by}" if step is None else f"a run's last `{table.columns[step]}`{by}"
        if key:
            runs = self._groups(rows, key)
            self._refuse_parts_of_runs([part for run in runs for part in self._by_export(run)], key, step)
            self._note_batches(runs, key)
            rows = self._without_repeats(runs)
        if self._seeds and self._seeds != key:
            alike = self._groups(rows, self._seeds)
            rows = rows if any(map(self._differ, alike)) and key else self._without_repeats(alike)
        rows = rows if key else self._without_a_second_copy(rows)
        self._judge([row for row in rows if table.rows[row][0] not in table.failed], key, step)
        return rows

    def _judge(self, rows: Group, key: Sequence[int], step: int | None) -> None:
        table, results = self._table, self._random_results
        if not (rows and results):
            return
        others = [at for at in self._others if at != step and not names.identifies_runs(table.columns[at])]
        # A row that was logged twice must not hide a design. But among few values, equal rows are chance.
        distinct = list({tuple(self._cells[row]): row for row in rows}.values())
        are_many = len(set(map(self._result, distinct))) >= max(_FEWEST_IN_A_COPY, len(rows) / 2)
        distinct = distinct if are_many or len(distinct) >= _DISTINCT_SHARE_OF_DISCRETE * len(rows) else rows
        if not table.options.run_id:
            check_factors(table, self._by_system(distinct), others, results, has_runs=bool(key or step is not None))
        if not table.has_trials:
            require_independent_rows(table, self._by_system(distinct), key, others, results)

    def _by_system(self, rows: Group) -> list[list[Row]]:
        return [[self._table.rows[row] for row in group] for group in self._groups(rows, ())]

    def _without_a_second_copy(self, rows: Group) -> Group:
        """With no names for the runs, a table that was pasted again is known by every row's standing equally often."""
        copies = self._groups(rows, range(len(self._table.columns)))
        is_telling = max(_FEWEST_IN_A_COPY, 2 * len(set(self._systems))) <= len(copies) < len(rows)
        return self._without_repeats(copies) if is_telling and len(set(map(len, copies))) == 1 else rows

    def _named(self, is_such: Callable[[str], bool]) -> list[int]:
        return [column for column in self._others if is_such(self._table.columns[column])]

    def _groups(self, rows: Iterable[int], key: Sequence[int]) -> list[Group]:
        """By system and key. A row whose key is empty stands alone."""
        groups: dict[Hashable, Group] = {}
        columns = [self._values(column) for column in key]
        names_of_runs = list(zip(self._systems, *columns, strict=True))
        unnamed = ("",) * len(key)
        for row in rows:
            name = names_of_runs[row]
            groups.setdefault(row if key and name[1:] == unnamed else name, []).append(row)
        return list(groups.values())

    def _values(self, column: int) -> list[Cell | int]:
        """Numbers where they are, so that 1 and 1.0 are the same."""
        if column not in self._parsed:
            cells = [cells[column] for cells in self._cells]
            numbers = {cell: number for cell in set(cells) if (number := self._table.number_in(cell)) is not None}
            self._parsed[column] = [numbers.get(cell, cell) for cell in cells]
        return self._parsed[column]

    def _result(self, row: int) -> Hashable:
        return tuple(self._values(column)[row] for column in self._results)

    def _differ(self, group: Group) -> bool:
        return len(group) > 1 and len(set(map(self._result, group))) > 1

    def _run_columns(self, rows: Group) -> list[int]:
        """Those that tell any system's rows apart. `iteration` counts the steps of a run that has another name."""
        systems = len(set(self._systems))
        for key in (self._named(names.is_run) + self._seeds, self._named(names.is_run_or_step)):
            if key and len(self._groups(rows, key)) > systems:
                return key
        return self._named(names.is_run)  # one run of each system

    def _last_steps(self, rows: Group, key: Sequence[int]) -> tuple[Group, int | None]:
        table = self._table
        named = [column for column in (*self._others, *self._results) if names.is_step(table.columns[column])]
        for column in (*named, *self._named(names.is_time)):
            numbers = [value for value in self._values(column) if not isinstance(value, str)]
            if len(numbers) < len(rows) or column in key or (column in self._results and not key):
                continue
            steps, last = Steps(table, column, numbers), list[int]()
            for export in self._by_export(rows):
                runs = self._groups(export, key)
                last += chain(*map(steps.ends, runs)) if steps.are_series(runs, bool(key)) else export
            if len(last) < len(rows):
                table.skipped.append(f"{counted(len(rows) - len(last), 'row')} from before each run's last step")
                steps.check_ends(last, key)
                return sorted(last), column
        return rows, None

    def _refuse_parts_of_runs(self, runs: list[Group], key: Sequence[int], step: int | None) -> None:
        table = self._table
        split = [run for run in runs if self._differ(run)]
        if not split:
            return
        for column in self._others:
            if column not in (*key, step) and self._splits(column, split):
                rows = [table.rows[row] for row in split[0]]
                raise mixture_error(table, column, rows, f"with the same {table.quoted(key)}", [*key, column])
        place: dict[int, int] = {}  # among its system's rows
        seen = Counter[Hashable]()
        for row in sorted(row for run in runs for row in run):
            place[row] = seen[self._systems[row]] = seen[self._systems[row]] + 1
        fewest_together = 2 if self._seeds != key else 3
        within = [
            run
            for run in split
            if len(run) > _MOST_BATCHES or (len(run) >= fewest_together and place[run[-1]] - place[run[0]] < len(run))
        ]
        if 2 * len(within) > len(runs) or any(len(set(map(self._result, run))) > _MOST_BATCHES for run in within):
            first, second = (table.rows[row][0] for row in within[0][:2])
            raise InputError(
                f"{table.name}, rows {first} and {second}: one system has {counted(len(within[0]), 'row')} with the "
                f"same {table.quoted(key)} and different results. Observations within a run are not replications: "
                f"keep one row for each run, such as its mean. {EACH_ROW_ADVICE}"
            )

    def _note_batches(self, runs: list[Group], key: Sequence[int]) -> None:
        if rows := sum(len(run) for run in runs if self._differ(run)):
            self._table.notes.append(
                f"Rows with the same system and {self._table.quoted(key)} but different results are counted as "
                f"separate replications, as from batches that were joined: {counted(rows, 'row')}."
            )

    def _by_export(self, rows: Group) -> list[Group]:
        """Where the file shows that several were joined."""
        if not self._table.exports:
            return [rows]
        exports: dict[int, Group] = {}
        for row in rows:
            exports.setdefault(bisect_right(self._table.exports, self._table.rows[row][0]), []).append(row)
        return list(exports.values())

    def _splits(self, column: int, runs: list[Group]) -> bool:
        """Whether it says which part of a run each row is: it varies within runs, over the same few values."""
        values = [{self._cells[row][column] for row in run} for run in runs]
        if sum(len(own) > 1 for own in values) < _NEARLY_ALL * len(runs):
            return False
        name, everywhere = self._table.columns[column], {cells[column] for cells in self._cells}
        if names.names_a_measure(name) or names.is_run_or_step(name) or names.is_agent(name):
            return True
        is_text = any(self._table.number_in(value) is None for value in values[0])
        has_a_pattern = len(runs) >= _FEWEST_RUNS_FOR_A_PATTERN or all(own == values[0] for own in values[1:])
        return (
            len(everywhere) <= 2 * max(map(len, values))
            and len(everywhere) < len(self._cells)
            and (is_text or has_a_pattern)
        )

    @cached_property
    def _random_results(self) -> Sequence[int]:
        """An exact cost agrees in all of a system's runs, and so is no evidence about them."""
        if not self._table.has_several_objectives:
            return self._results
        systems = len(set(self._systems))
        return [at for at in self._results if len(set(zip(self._systems, self._values(at), strict=True))) > systems]

    def _has_many_digits(self, row: int) -> bool:
        texts = (written(self._cells[row][column]).strip("-0.,") for column in self._random_results)
        return sum(map(str.isdigit, "".join(texts))) >= _MANY_DIGITS

    def _without_repeats(self, runs: list[Group]) -> Group:
        if all(len(run) == 1 for run in runs):
            return sorted(run[0] for run in runs)
        distinct = [list({self._result(row): row for row in reversed(run)}.values()) for run in runs]
        kept = sorted(row for run in distinct for row in run)
        differing = sum(len(run) > 1 for run in distinct)
        is_discrete = len(set(map(self._result, kept))) < _DISTINCT_SHARE_OF_DISCRETE * len(kept)
        # Where runs of one name usually differ, two that agree do so by chance, unless in very many digits.
        if differing and is_discrete:
            return sorted(row for run in runs for row in run)
        if differing > 1 and 2 * differing > sum(len(run) > 1 for run in runs):
            kept = sorted({*kept, *(row for run in runs for row in run if not self._has_many_digits(row))})
        if repeats := sum(map(len, runs)) - len(kept):
            self._table.skipped.append(f"{counted(repeats, 'row')} that repeated a run and its result")
        return kept
