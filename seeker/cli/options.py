"""Arguments that several commands share."""

from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from seeker.errors import InputError

_Value = TypeVar("_Value")


class ResultFormat(StrEnum):
    table = "table"
    json = "json"


class Layout(StrEnum):
    long = "long"
    wide = "wide"
    summary = "summary"
    series = "series"


class Average(StrEnum):
    time = "time"
    rows = "rows"


class DecimalMark(StrEnum):
    point = "."
    comma = ","


LayoutFlag = Annotated[
    Layout | None,
    typer.Option(
        "--layout",
        help="Of the table. Default: summary if it has n, mean and std; else long. `series` is one long run of each.",
    ),
]
Decimal = Annotated[DecimalMark | None, typer.Option(help="The table's decimal mark, where its cells do not show it.")]
Sheet = Annotated[
    str | None, typer.Option(metavar="NAME", help="Of a workbook. Default: the visible one with the needed columns.")
]
Where = Annotated[
    list[str] | None, typer.Option(metavar="COLUMN=VALUE", help="Keep only these rows of the table. Repeatable.")
]
RunId = Annotated[
    list[str] | None,
    typer.Option(metavar="COLUMNS", help="Those that tell a system's replications apart, or `row`. Default: found."),
]
SkipMissing = Annotated[
    bool, typer.Option("--skip-missing", help="Leave out the table's runs that failed or have no result.")
]
StudyFile = Annotated[Path, typer.Argument(help="A study file.")]
Study = Annotated[
    Path | None,
    typer.Argument(help="A study file or its database. Default: the latest database nearby."),
]
Db = Annotated[Path | None, typer.Option(metavar="PATH", help="The database, if not the one beside the study file.")]
Workers = Annotated[
    int | None,
    typer.Option(min=1, max=10_000, metavar="N", help="Replications at a time. Default: the usable cores."),
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster: an address, or a scheduler file.")
]
Format = Annotated[ResultFormat, typer.Option("--format", help="How to print the result.")]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress.")]
Fresh = Annotated[bool, typer.Option("--fresh", help="Start again; the old database is renamed.")]
NoSelect = Annotated[bool, typer.Option("--no-select", help="Stop after the search.")]
KeepData = Annotated[
    bool,
    typer.Option("--keep-data", help="Pool old replications with new ones although the simulator has changed."),
]
Confidence = Annotated[str | None, typer.Option(metavar="P", help="Such as 0.95 or 95%.")]
Procedure = Annotated[str | None, typer.Option(metavar="NAME", help="The selection procedure.")]


def column_names(flags: list[str] | None) -> list[str]:
    return [name.strip() for names in flags or [] for name in names.split(",")]


def read_flag(flag: str, text: str | None, reader: Callable[[str], _Value]) -> _Value | None:
    try:
        return None if text is None else reader(text)
    except ValueError as error:
        raise InputError(f"{flag}: {error}") from None
