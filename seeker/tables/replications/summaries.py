"""Tables whose rows sum up several replications: usable with a size and a spread, and not without."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from seeker.errors import InputError
from seeker.tables import names
from seeker.tables.files.cells import Row
from seeker.tables.replications.dependence import EACH_ROW_ADVICE
from seeker.tables.replications.factors import mixture_error
from seeker.tables.replications.missing import mark_failures
from seeker.tables.table import Table

SIZE_NAMES = ("n", "replications", "reps", "count", "replications completed", "completed", "runs", "sample size")
_SPREAD_NAMES = ("std", "sd", "stdev", "stddev", "std dev", "std. dev.", "standard deviation", "s.d.")
MEAN_NAMES = ("mean", "average", "avg")
MEANS_ONLY = (
    "Means without their replications or their variances cannot be used: nothing says how noisy they are. "
    "Export each replication, or add the columns `n` and `std`."
)


@dataclass(frozen=True)
class SummaryColumns:
    size: int
    mean: int
    spread: int
    is_variance: bool

    def read(self, table: Table, row: Row) -> tuple[int, float, float]:
        """The sample size, the mean and the standard deviation."""
        size = table.number(row, self.size)
        if size != int(size) or not 1 <= size <= 1e9:
            raise table.error(row, self.size, f"{size} is not a number of replications.")
        spread = table.number(row, self.spread) if size > 1 else 0
        if spread < 0:
            raise table.error(row, self.spread, "it is negative.")
        return int(size), table.number(row, self.mean), spread**0.5 if self.is_variance else spread


def summary_columns(
    table: Table, quantity: str, layout: str | None, taken: Sequence[int] = ()
) -> SummaryColumns | None:
    """None for another layout. `taken` are columns that have another meaning, such as a variable called `n`."""

    def find(spellings: Sequence[str]) -> int | None:
        spelt = (form for name in spellings for form in (f"{quantity} {name}", f"{name} {quantity}", name))
        return next((column for column in map(table.find, spelt) if column is not None and column not in taken), None)

    if layout not in (None, "summary"):
        return None
    size, mean, deviation, variance = map(find, (SIZE_NAMES, MEAN_NAMES, _SPREAD_NAMES, ("variance", "var")))
    named = table.find(quantity)
    if layout is None and (_names_runs(table) or (named is not None and mean not in (None, named))):
        return None
    if layout is None and mean is None and size is not None and _counts_runs(table, size):
        return None  # replications, beside their running spread
    mean, spread = named if mean is None else mean, variance if deviation is None else deviation
    if size is not None and mean is not None and spread is not None:
        return SummaryColumns(size, mean, spread, deviation is None)
    if layout:
        raise InputError(f"{table.name}: a summary needs the columns `n`, `mean` and `std`. {MEANS_ONLY}")
    return None


def _counts_runs(table: Table, column: int) -> bool:
    """Whether it has every number from 0 or 1 on, and some of them for several systems."""
    sizes = {table.cell_number(row, column) for row in table.rows}
    return 1 < len(sizes) < len(table.rows) and any(sizes == set(range(n, n + len(sizes))) for n in (0, 1))


def _names_runs(table: Table) -> bool:
    return any(names.is_run(name) or names.is_seed(name) or names.loosely(name) == "trial" for name in table.columns)


def check_summaries(table: Table, systems: Sequence[Hashable], taken: Sequence[int], own: SummaryColumns) -> None:
    """Two summaries of one system may be of two quantities, or of two days."""
    mark_failures(table, taken)
    table.take_off_units([own.mean, own.spread])
    table.replication, taken = "one of those that a row sums up", [*taken, own.size, own.mean, own.spread]
    first: dict[Hashable, Row] = {}
    for system, row in zip(systems, table.rows, strict=True):
        earlier = first.setdefault(system, row)
        for column, name in enumerate(table.columns) if earlier is not row else ():
            is_label = not isinstance(table.cell_number(row, column), float) and not names.may_be_statistic(name)
            if is_label and column not in taken and earlier[1][column] != row[1][column]:
                raise mixture_error(table, column, [earlier, row], "")


def refuse_means(table: Table, systems: Sequence[Hashable], taken: Sequence[int]) -> None:
    """In a long table, a column that says how many replications each row stands for."""
    one_each = len(set(systems)) == len(systems)
    for column, name in enumerate(table.columns) if not (table.is_own_export or table.options.run_id) else ():
        may_be_size = one_each and names.loosely(name) in SIZE_NAMES
        if column in taken or not (names.is_sample_size(name) or may_be_size):
            continue
        texts = [table.text(row, column) for row in table.rows]
        sizes = [int(size[1]) for text in texts if (size := re.fullmatch(r"(\d+)(?:\.0| ?(?:of|/) ?\d+)?", text))]
        rows_of = Counter(systems)
        counts_rows = "complete" not in name.lower() and texts == [str(rows_of[system]) for system in systems]
        if (
            max(sizes, default=0) > 1
            and not ((not one_each and _counts_runs(table, column)) or counts_rows)
            and not _names_runs(table)
        ):
            raise InputError(
                f"{table.name}: by its column `{name}`, each row is a mean of several replications. {MEANS_ONLY} "
                f"{EACH_ROW_ADVICE}"
            )
