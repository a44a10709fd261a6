"""Runs that have no result. Leaving them out can flatter a system, so the user must ask for it."""

from collections import Counter
from collections.abc import Hashable, Sequence

from seeker.phrases import counted, listed
from seeker.tables import names
from seeker.tables.files.cells import Row
from seeker.tables.table import Table

_MOST_NAMED = 30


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
            if names.is_missing(str(row[1][column])):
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
