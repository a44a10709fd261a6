"""What the user says about how to read a table."""

from collections.abc import Sequence
from dataclasses import dataclass

EACH_ROW = "row"  # as a `run_id`


@dataclass(frozen=True)
class TableOptions:
    layout: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    where: Sequence[str] = ()  # each COLUMN=VALUE
    run_id: Sequence[str] = ()  # the columns that tell a system's replications apart
    skip_missing: bool = False
    round: bool = False
    average: str | None = None  # of a series: over `time` or over `rows`
