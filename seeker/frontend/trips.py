"""The rows of a trip, on standard output or in a file."""

from contextlib import suppress
from pathlib import Path

from seeker.engine.commands.ask import Trip
from seeker.errors import InputError
from seeker.frontend.output import destination
from seeker.report.formats.rows import write_csv, write_jsonl
from seeker.report.formats.workbook import as_workbook
from seeker.results.trip import requested_rows
from seeker.tables.options import TableOptions
from seeker.tables.told import has_results_for, open_told


def write_trip(trip: Trip, format: str | None, path: Path | None) -> None:
    rows, ending = requested_rows(trip), path.suffix.lower() if path else ""
    if ending in (".xls", ".xlsm", ".ods") or (format and ending == ".xlsx"):
        raise InputError(f"Cannot write {path}: a workbook ends in .xlsx, and takes no --format.")
    if path and path.expanduser().is_file() and _holds_results(path, trip):
        raise InputError(f"{path} has results that have not been told. `seeker tell` it first, or choose another name.")
    workbook = as_workbook(rows) if ending == ".xlsx" else None
    with destination(path) as file:
        if workbook:
            file.buffer.write(workbook)
        elif (format or ending.lstrip(".")) == "jsonl":
            write_jsonl(rows, file)
        else:
            write_csv(rows, file, decimal_comma=trip.study.simulator.decimal == ",")


def _holds_results(path: Path, trip: Trip) -> bool:
    with suppress(InputError):
        return has_results_for(open_told(path, trip.study, TableOptions()), trip.study, trip.untold)
    return False
