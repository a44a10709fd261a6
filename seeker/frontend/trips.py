"""The rows of a trip, on standard output or in a file."""

from pathlib import Path

from seeker.engine.commands.ask import Trip, ask
from seeker.engine.opening.location import Location
from seeker.engine.opening.workspace import open_to_read, study_at
from seeker.engine.options import Options
from seeker.frontend.files import refuse_a_file_in_use, refuse_a_file_used_by, writing
from seeker.frontend.formats import ROWS_ENDINGS, format_for
from seeker.frontend.output import write_rows
from seeker.results.trip import requested_rows
from seeker.store import database


def ask_and_write(location: Location, options: Options, format: str | None, path: Path | None) -> Trip:
    """What would refuse the file comes first, since `ask` may withdraw the open trip."""
    format = format_for(path, format, ROWS_ENDINGS)
    if path and database.exists(location.database):
        with open_to_read(location) as workspace:
            refuse_a_file_used_by(workspace, path)
    elif path:
        refuse_a_file_in_use(path, study_at(location), location.database)
    trip = ask(location, options)
    # An earlier trip is another kind of file, and is kept.
    kind = f"ask {location.database.resolve()} {[each.trip for each in trip.requests[:1]]}"
    with writing(path, kind, options.observer.note) as file:
        write_rows(requested_rows(trip), format, file, decimal_comma=trip.study.simulator.decimal == ",")
    return trip
