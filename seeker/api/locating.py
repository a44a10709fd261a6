"""From a caller's study, database and function to a `Location`."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from seeker.api import arguments
from seeker.api.pickling import given_function
from seeker.engine.observer import Observer
from seeker.engine.opening.location import Location, locate
from seeker.errors import InputError
from seeker.store.files import SUFFIX, usual_database
from seeker.study.from_mapping import written_study

_USUAL_NAME = "study"


def locate_study(study: object, db: object, simulate: object = None) -> Location:
    """`study` is a mapping or a path. It may be None if `db` is given."""
    database = arguments.path("db", db)
    if simulate is not None and not callable(simulate):
        raise arguments.wrong("simulate", "a function, or any other callable", simulate)
    if isinstance(study, Mapping):
        name = Path(database.name.removesuffix(SUFFIX)).stem if database else ""
        mapping = written_study(study, Path.cwd(), name or _USUAL_NAME)
        database = database.expanduser() if database else Path(usual_database(mapping.path).name)
        location = Location(database, mapping=mapping)
    elif (file := arguments.path("study", study, "a mapping, or the path of a study file or a database")) or database:
        location = locate(file, database, Observer())
    else:
        raise InputError("Give a `study`, which is a mapping or a path, or its `db`.")
    return location if simulate is None else replace(location, function=given_function(simulate))
