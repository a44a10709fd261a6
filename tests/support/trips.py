"""A person between `ask` and `tell`: the real commands and store, with a function of this process for the model."""

import yaml

from seeker.engine.commands.ask import ask
from seeker.engine.commands.tell import tell
from seeker.engine.observer import Observer
from seeker.engine.opening.location import Location
from seeker.engine.opening.workspace import open_to_read
from seeker.engine.options import Options
from seeker.results.figures.summary import Summary
from seeker.results.study import study_result
from seeker.tables.files.cells import cells_of_records
from seeker.tables.options import TableOptions


def at_once(rows):
    return [rows]


def slow_ones_late(rows):
    """A run takes the longer the more it costs. The quick half is told, then again with some more, then the rest."""
    by_time = sorted(rows, key=lambda row: (row["cost"], row["load"]))
    return [part for part in (by_time[: len(rows) // 2], by_time[: -len(rows) // 10], by_time[::-1]) if part]


def run_by_trips(text, database, simulate, systems, rounds=6, telling=at_once, trips=None):
    """Like `run_whole`. It adds each trip's size to `trips`."""
    study = database.with_name("study.yaml")
    sections = yaml.safe_load(text) | {"simulator": {"external": True, "rounds": rounds}}
    study.write_text(yaml.safe_dump(sections, sort_keys=False))
    location, options, sizes = Location(database, study), Options(Observer()), {}
    while (trip := ask(location, options)).requests:
        rows = [{"id": each.id, "seed": each.seed, **trip.variables[each.system]} for each in trip.requests]
        sizes[trip.number] = len(rows)
        for part in telling([row | simulate(row) for row in rows]):
            assert ask(location, options).number == trip.number
            tell(location, cells_of_records(list(enumerate(part, 1)), "rows"), options, TableOptions(), False)
    if trips is not None:
        trips += sizes.values()
    with open_to_read(location) as workspace:
        summary = Summary(workspace)
        systems |= {system: summary.variables[system] for system in summary.visited.systems.tolist()}
        return study_result(summary).json, sum(sizes.values())
