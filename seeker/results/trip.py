"""What `ask` and `tell` say."""

from seeker.engine.commands.ask import Trip
from seeker.engine.phases.telling import Told
from seeker.phrases import by_element, counted, listed
from seeker.results.export import Rows, literals_of


def requested_rows(trip: Trip) -> Rows:
    names = [column.name for variable in trip.study.space.declared for column in variable.columns]
    cells = {each.system: by_element(trip.variables[each.system]) for each in trip.requests}
    rows = [[each.id, each.seed, *map(cells[each.system].get, names)] for each in trip.requests]
    return Rows(["id", "seed", *names], rows, literals_of(trip.study))


def about_the_trip(trip: Trip) -> str:
    if not trip.requests:
        state = "The study has finished" if trip.has_finished else "The study has nothing left to spend"
        return f"{state}, and wants no more replications. `seeker report` shows the result."
    study, systems = trip.study, len({each.system for each in trip.requests})
    most = max(study.simulator.rounds, trip.number)
    later = most - trip.number
    remaining = f"At most {counted(later, 'trip')} remain{'s' * (later == 1)} after it" if later else "It is the last"
    columns = listed(f"`{name}`" for name in study.needed_outputs)
    adding = f"add the column{'s' * (len(study.needed_outputs) > 1)} {columns}, " * bool(columns)
    return (
        f"Trip {trip.number} of {most}, for the {trip.phase}: {counted(len(trip.requests), 'replication')} of "
        f"{counted(systems, 'system')}. {remaining}.\nRun each row once, {adding}and give the table to `seeker tell`."
    )


def about_what_was_told(told: Told) -> str:
    failed = f", of which {told.failed:,} failed" * bool(told.failed)
    if told.finished:
        state = "The study has finished."
    elif told.open:
        state = f"Still open: {told.open:,}, which `seeker ask` prints again."
    else:
        state = "`seeker ask` prints the next trip."
    opening = f"Took {counted(told.replications, 'replication')}{failed}. {state}"
    return "\n".join([opening, *told.notes, *(f"Warning: {warning}" for warning in told.warnings)])
