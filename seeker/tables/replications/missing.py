"""Runs that failed, or have no result. Leaving them out can flatter a system, so the user must ask for it."""

import re
from collections import Counter
from collections.abc import Collection, Hashable, Sequence

from seeker.phrases import counted, listed, shortened
from seeker.tables import names
from seeker.tables.files.cells import Cell, Row
from seeker.tables.table import Table

_MOST_NAMED, _MOST_STATES = 30, 1000
_EXIT_CODE = r"(?:exit|return) ?code|exit status"
_STATUS = re.compile(rf"(?:(?:run|job|task|trial|sim|simulation) )?(?:status|state)|{_EXIT_CODE}")
_FLAG = re.compile(r"(?:is |has )?(?:(?P<bad>failed|crashed|error)|success|succeeded|ok|completed|finished|converged)")
_BROKE = re.compile(
    r"crash|error|exception|traceback|time ?d? ?out|killed|abort|oom|segfault"
)  # and not the model's doing
_WORKED = re.compile(
    r"|ok(?:ay)?|none|nan?|null|done|completed?|finished|success(?:ful)?|succeeded|passed|converged|no errors?"
)
_FAILED = re.compile(
    r"(?<!no )\b(?:fail|err|crash|abort|time ?d? ?out|kill|cancel|exception|diverge|interrupt|invalid|incomplete"
    r"|unfinished|not |out of memory|oom|segfault|exit$|cannot start|missing output|bad o)"
)


def says_it_failed(cell: Cell) -> bool:
    return bool(_FAILED.search(names.words_of(str(cell))))


def mark_failures(table: Table, taken: Collection[int], results: Collection[int] = ()) -> None:
    """By a column such as `status`, or one that tells of crashes, unless it is `taken` for an input.

    A layout with no columns of `results` has no place for a failure.
    """
    for column in (at for at in range(len(table.columns)) if at not in (*taken, *results)):
        if (failed := _failures_in(table, column, results)) is not None:
            rows = [row for row in table.rows if row[1][column] in failed]
            if rows and not results:
                raise table.error(rows[0], column, "this run failed. Run it again, or leave it out by --where.")
            table.status = column if failed or table.status is None else table.status
            table.failed |= {number for number, _ in rows}


def _failures_in(table: Table, column: int, results: Collection[int]) -> set[Cell] | None:
    """Those of its cells that mean a failure; None if it is no status. Where that is unclear, it is refused."""
    name = names.words_of(table.columns[column])
    if not _STATUS.fullmatch(name) and (table.is_own_export or table.cell_number(table.rows[0], column) is not None):
        return None
    said = {row[1][column]: row for row in reversed(table.rows)}
    if re.fullmatch(_EXIT_CODE, name):
        return {cell for cell in said if says_it_failed(cell) or re.search("[1-9]", str(cell))}
    if len(said) > _MOST_STATES and not _STATUS.fullmatch(name):
        return None
    words = {cell: names.words_of(str(cell)) for cell in said}
    failed = {cell for cell in said if _FAILED.search(words[cell])}
    ended = dict.fromkeys(c[column] for _, c in table.rows if not results or any(c[at] != "" for at in results))
    unknown = [cell for cell in ended if cell not in failed and not _WORKED.fullmatch(words[cell])]
    if _STATUS.fullmatch(name) and not (name.endswith("state") and len(unknown) == len(said)):
        if unknown and (len({words[cell] for cell in said.keys() - failed}) > 1 or str(unknown[0]).endswith("ing")):
            problem = f"write `ok` or `failed`, not `{shortened(str(unknown[0]))}`; or keep some rows with --where."
            raise table.error(said[unknown[0]], column, f"{problem} If it is no status, rename it.")
        return failed
    if not unknown and any(_BROKE.search(words[cell]) for cell in failed):
        return failed
    if flag := _FLAG.fullmatch(name):
        failed = {cell for cell in said if words[cell] in (("true", "yes") if flag["bad"] else ("false", "no"))}
    if failed and (flag or (not unknown and name in ("outcome", "result"))):
        raise table.error(
            said[failed.pop()], column, "this run may have broken. If so, give a column `status` with `ok` or `failed` "
            "in its place. If this is only what happened in the model, rename the column."
        )  # fmt: skip
    return None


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
