"""The functions for a simulator that Seeker cannot start."""

import math
import os
from collections.abc import Iterable, Mapping
from typing import Any

from seeker.api import arguments
from seeker.api.arguments import File, StudyArgument
from seeker.api.locating import locate_study
from seeker.api.watching import working
from seeker.api.wording import with_errors_reworded
from seeker.engine.commands.ask import ask as ask_study
from seeker.engine.commands.tell import tell as tell_study
from seeker.errors import InputError
from seeker.frontend.trips import ask_and_write
from seeker.results.trip import about_the_trip, requested_rows
from seeker.tables.files.cells import cells_of_records
from seeker.tables.opening import Source
from seeker.tables.options import TableOptions

_ROWS = "a list of mappings, a DataFrame or the path of a table"


@with_errors_reworded
def ask(
    study: StudyArgument | None = None, *, db: File | None = None, output: File | None = None, keep_data: bool = False
) -> list[dict[str, Any]]:
    """The replications that are wanted now, each with `id`, `seed` and the variables; none once the study has finished.

    With an `output` they are also written to that file, as CSV, JSON lines or xlsx by its ending.
    """
    location, file = locate_study(study, db), arguments.path("output", output)
    with working(location.database, None, keep_data=keep_data) as options:
        trip = ask_and_write(location, options, None, file) if file else ask_study(location, options)
        options.observer.note(about_the_trip(trip))
    table = requested_rows(trip)
    return [dict(zip(table.columns, row, strict=True)) for row in table.rows]


@with_errors_reworded
def tell(
    study: StudyArgument | None,
    rows: Iterable[Mapping[str, Any]] | File | Any,
    *,
    db: File | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    keep_repeats: bool = False,
    keep_data: bool = False,
) -> dict[str, Any]:
    """Take back all or some of the rows of `ask`, with their outputs: as mappings, a DataFrame or a table's path."""
    if decimal is not None and not (isinstance(decimal, str) and decimal in (".", ",")):
        raise arguments.wrong("decimal", '"." or ","', decimal)
    reading = TableOptions(decimal=decimal, sheet=arguments.read("sheet", sheet, str))
    location, source, keep = locate_study(study, db), _source(rows), arguments.switch("keep_repeats", keep_repeats)
    with working(location.database, None, keep_data=keep_data) as options:
        told = tell_study(location, source, options, reading, keep)
        for warning in told.warnings:
            options.observer.warn(warning)
    return vars(told)


def _source(rows: Any) -> Source:
    if isinstance(rows, str | os.PathLike) and (file := arguments.path("rows", rows, _ROWS)):
        return file
    if hasattr(rows, "columns") and hasattr(rows, "reset_index"):  # a DataFrame, whose index may be the ids
        rows = rows.reset_index(drop="id" not in rows.index.names or "id" in rows.columns).to_dict("records")
    records = [rows] if isinstance(rows, Mapping) else list(rows) if isinstance(rows, Iterable) else []
    if not records and isinstance(rows, Iterable):
        raise InputError("`rows` is empty, so there is nothing to tell.")
    if not records or not all(isinstance(record, Mapping) for record in records):
        raise arguments.wrong("rows", _ROWS, rows)
    plain = [{str(name): _plain(value) for name, value in record.items()} for record in records]
    return cells_of_records(list(enumerate(plain, 1)), "`rows`")


def _plain(value: Any) -> object:
    """NaN is how pandas leaves a cell empty."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return None if isinstance(value, float) and math.isnan(value) else value
