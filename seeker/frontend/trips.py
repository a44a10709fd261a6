"""The rows of a trip, on standard output or in a file."""

import io
from contextlib import suppress
from pathlib import Path

from seeker.engine.commands.ask import Trip, ask, open_trip
from seeker.engine.opening.location import Location
from seeker.engine.options import Options
from seeker.errors import InputError
from seeker.frontend.output import destination, refuse_our_own
from seeker.report.formats.rows import write_csv, write_jsonl
from seeker.report.formats.workbook import as_workbook
from seeker.results.trip import requested_rows
from seeker.store.moving import move_all, unused_old_name
from seeker.tables.options import TableOptions
from seeker.tables.told import has_results_for, open_told


def ask_and_write(location: Location, options: Options, format: str | None, path: Path) -> Trip:
    """`path` may be `-`. What would refuse it comes first, since `ask` may withdraw the open trip."""
    path, ending = path.expanduser(), path.suffix.lower()
    if ending in (".xls", ".xlsm", ".ods"):
        raise InputError(f"Cannot write {path}: a workbook's name ends in .xlsx.")
    if format and ending == ".xlsx":
        raise InputError(f"Cannot write {path}: a workbook takes no --format.")
    refuse_our_own(path)
    if path.is_file() and (asked := open_trip(location)) and _has_untold_results(path, asked):
        raise InputError(f"{path} has results that have not been told. `seeker tell` it first, or choose another name.")
    trip = ask(location, options)
    content = _content(trip, format or ending.lstrip("."))
    if path.is_file() and _has_other_content(path, content):
        options.observer.note(f"The earlier {path.name} is kept as {_set_aside(path)}")
    with destination(path) as file:
        if str(path) == "-":
            file.write(content.decode())
        else:
            file.buffer.write(content)
    return trip


def _content(trip: Trip, format: str) -> bytes:
    rows, text = requested_rows(trip), io.StringIO()
    if format == "xlsx":
        return as_workbook(rows)
    if format == "jsonl":
        write_jsonl(rows, text)
    else:
        write_csv(rows, text, decimal_comma=trip.study.simulator.decimal == ",")
    return text.getvalue().encode(errors="replace")


def _has_untold_results(path: Path, trip: Trip) -> bool:
    with suppress(InputError):
        ids = {request.id for request in trip.requests}
        return has_results_for(open_told(path, trip.study, TableOptions()), trip.study, ids)
    return False


def _has_other_content(path: Path, content: bytes) -> bool:
    with suppress(OSError):
        return path.read_bytes() not in (content, b"")
    return True


def _set_aside(path: Path) -> Path:
    """It may hold the user's formulas, other sheets, or results under another heading."""
    target = unused_old_name(path, path.stem, path.suffix)
    move_all([(path, target)])
    return target
