"""Runs that failed, or have no result. Leaving them out can flatter a system, so the user must ask for it."""

import re
from collections import Counter
from collections.abc import Collection, Hashable, Sequence

from seeker.phrases import counted, listed, shortened
from seeker.tables import names
from seeker.tables.files.cells import Cell, Row
from seeker.tables.table import Table

_MOST_NAMED = 30
_STATUS = re.compile(r"(?:(?:run|job|task|trial|sim|simulation|exit) )?(?:status|state)|(?:exit|return) ?code")
_WORKED = re.compile(r"|ok(?:ay)?|done|completed?|finished|success(?:ful)?|succeeded|passed|converged|no errors?")
_FAILED = re.compile(
    r"(?<!no )\b(?:fail|err|crash|abort|time ?d? ?out|kill|cancel|exception|diverge|interrupt|invalid|incomplete"
    r"|unfinished|not |out of memory|oom|segfault|exit$|cannot start|missing output|bad o)"
)


def says_it_failed(cell: Cell) -> bool:
    return bool(_FAILED.search(names.words_of(str(cell))))


def mark_failures(table: Table, taken: Collection[int], results: Collection[int] = ()) -> None:
    """By a column such as `status` or `state`, unless it is `taken` for an input. A layout with no columns of `results`
    has no place for a failure. Beside a result, any other word than those for a run that worked is refused.
    """
    for column in (at for at, name in enumerate(table.columns) if _STATUS.fullmatch(names.words_of(name))):
        name, said = names.words_of(table.columns[column]), {row[1][column]: row for row in reversed(table.rows)}
        is_a_code = name.startswith(("exit", "return"))
        failed = {cell for cell in said if says_it_failed(cell) or (is_a_code and table.number_in(cell))}
        ended = dict.fromkeys(c[column] for _, c in table.rows if not results or any(c[at] != "" for at in results))
        unknown = [cell for cell in ended if cell not in failed and not _WORKED.fullmatch(names.words_of(str(cell)))]
        if column in (*taken, *results) or (name.endswith("state") and len(unknown) == len(said)):
            continue
        others = {names.words_of(str(cell)) for cell in said.keys() - failed}
        if unknown and not is_a_code and (len(others) > 1 or str(unknown[0]).endswith("ing")):
            problem = f"write `ok` or `failed`, not `{shortened(str(unknown[0]))}`. If it is no status, rename it."
            raise table.error(said[unknown[0]], column, problem)
        if failed and not results:
            raise table.error(said[failed.pop()], column, "this run failed. Run it again, or leave it out by --where.")
        table.status = column
        table.failed |= {number for number, cells in table.rows if cells[column] in failed}


class Results:
    """Is shown every run, and then concludes."""

    def __init__(self, table: Table, noun: str = "run") -> None:
        self._table, self._noun = table, noun
        self._runs, self._missing = Counter[Hashable](), Counter[Hashable]()
        self._first: tuple[Row, int] | None = None

    def has(self, row: Row, columns: Sequence[int], system: Hashable) -> bool:
        """`system` prints as its name."""
        self._runs[system] += 1
        for column in columns:
            if row[0] in self._table.failed or names.is_missing(str(row[1][column])):
                self._missing[system] += 1
                self._first = self._first or (row, column)
                return False
        return True

    def conclude(self) -> None:
        table, missing, noun = self._table, self._missing, self._noun
        if self._first is None:
            return
        share = f"{missing.total():,} of {counted(self._runs.total(), noun)}"
        if not table.options.skip_missing:
            text = table.text(*self._first)
            raise table.error(
                *self._first,
                f"{f'`{text}` is not a finite number' if text else 'it is empty'}. There is no result for {share}. "
                f"--skip-missing leaves those out, which flatters a system if its bad {noun}s are the ones that "
                "failed.",
            )
        table.missing = [
            {"system": str(name), "missing": n, "runs": self._runs[name]} for name, n in missing.most_common()
        ]
        table.skipped.append(f"{share} with no result")
        each = (f"{system} ({count:,} of {self._runs[system]:,})" for system, count in missing.most_common())
        table.warnings.append(
            f"{noun.capitalize()}s with no result were left out: {listed(each, _MOST_NAMED)}. What is said of these "
            f"systems holds only if their missing {noun}s were like the others."
        )
