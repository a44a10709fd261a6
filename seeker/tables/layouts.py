"""The three layouts: a row for each replication, a column or a row for each system, or a system's summary."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from seeker.errors import InputError
from seeker.phrases import counted
from seeker.tables.cells import Row
from seeker.tables.dialects import RUN_NAMES
from seeker.tables.table import Table, loosely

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

    def find(names: Sequence[str]) -> int | None:
        spelt = (form for name in names for form in (f"{quantity} {name}", f"{name} {quantity}", name))
        return next((column for column in map(table.find, spelt) if column is not None and column not in taken), None)

    if layout not in (None, "summary"):
        return None
    size, mean, deviation, variance = map(find, (SIZE_NAMES, MEAN_NAMES, _SPREAD_NAMES, ("variance", "var")))
    named = table.find(quantity)
    if layout is None and (
        table.find("seed", *RUN_NAMES) is not None or (named is not None and mean not in (None, named))
    ):
        return None
    mean, spread = named if mean is None else mean, variance if deviation is None else deviation
    if size is not None and mean is not None and spread is not None:
        return SummaryColumns(size, mean, spread, deviation is None)
    if layout:
        raise InputError(f"{table.name}: a summary needs the columns `n`, `mean` and `std`. {MEANS_ONLY}")
    return None


def wide_cells(table: Table, taken: Sequence[int]) -> Iterator[tuple[Row, int]]:
    """Each cell that holds a replication. `taken` are the columns that name systems."""
    labels = {*map(loosely, RUN_NAMES), "seed", "index", "#", "no", "no.", "system", "scenario"}
    columns = [i for i, name in enumerate(table.columns) if i not in taken and loosely(name) not in labels]
    for row in table.rows:
        for column in columns:
            if row[1][column] != "" and table.columns[column]:
                yield row, column
            elif row[1][column] != "" and column > 0:
                raise table.error(row, column, "this column has values, but no name.")


def without_repeats(table: Table, systems: Sequence[object]) -> list[int]:
    """The indices of the rows that count, given each one's system: a seed counts once for a system."""
    seed, run = table.find("seed"), table.find(*RUN_NAMES)
    first: dict[object, int] = {}
    for index, (system, row) in enumerate(zip(systems, table.rows, strict=True)):
        if seed is not None and row[1][seed] != "":
            first.setdefault((system, table.value(row, seed)), index)
        else:  # two batches may both be numbered from 1, so only a whole row that is the same is a repeat
            first.setdefault(index if run is None else tuple(row[1]), index)
    if repeats := len(table.rows) - len(first):
        table.notes.append(
            f"Counted once: {counted(repeats, 'row')} that repeated an earlier row's system and seed or run."
        )
    return list(first.values())
