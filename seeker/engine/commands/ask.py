"""`ask`: the replications that are wanted now from a simulator that Seeker cannot start."""

from contextlib import suppress
from dataclasses import dataclass

from seeker.engine.opening.location import Location
from seeker.engine.opening.workspace import Workspace, create, open_to_read, open_to_write, study_at
from seeker.engine.options import Options
from seeker.engine.phases.sequence import carry_on, is_finished
from seeker.engine.running.trips import Trips, is_under_way, require_external
from seeker.errors import SeekerError
from seeker.store import database
from seeker.store.records import OPEN, Request
from seeker.study.model import Study
from seeker.study.scalars import Value


@dataclass(frozen=True)
class Trip:
    study: Study
    requests: list[Request]  # the open ones
    variables: dict[int, dict[str, Value]]  # by system
    number: int
    phase: str | None  # None if nothing is wanted
    has_finished: bool


def ask(location: Location, options: Options) -> Trip:
    if not database.exists(location.database):
        create(location.database, require_external(study_at(location)), options.observer, fresh=False)
    with open_to_write(location, options.observer) as workspace:
        store, study = workspace.store, require_external(workspace.study_now(location.study_file))
        is_edited = study.text != workspace.study.text
        if is_under_way(store):
            if is_edited:
                options.observer.note("These rows are for the study as it was. Its edit waits until they are told.")
        else:
            workspace.adopt(study, options.observer, options.keep_data)
            if is_edited or not (is_finished(store) or _is_as_planned(workspace)):
                carry_on(workspace, options, select=True)
        return _trip(workspace)


def start_afresh(location: Location, study: Study, options: Options) -> None:
    """The ids go on from the old database's, so that its trips cannot pass for the new one's."""
    last_id = 0
    with suppress(SeekerError), open_to_read(location) as old:
        last_id = old.store.requests.last_id()
    create(location.database, study, options.observer, fresh=True)
    with open_to_write(location, options.observer) as workspace:
        carry_on(workspace, options, select=True)
        workspace.store.requests.renumber(after=last_id)
        workspace.store.commit()


def _is_as_planned(workspace: Workspace) -> bool:
    """Whether the open trip is. A replay would say the same, but on another machine it might not."""
    requests, last = workspace.store.requests.in_state(OPEN), workspace.store.stages()[-1:]
    return any(each.stage == stage.id and not stage.finished for each in requests[:1] for stage in last)


def _trip(workspace: Workspace) -> Trip:
    study, store = workspace.study, workspace.store
    requests = store.requests.in_state(OPEN)
    if not requests:
        return Trip(study, [], {}, 0, None, is_finished(store))
    first = requests[0]
    phase = next(stage.phase for stage in store.stages() if stage.id == first.stage)
    number = Trips(study, store).made(first.stage, first.round) + 1
    return Trip(study, requests, store.systems(), number, phase, False)
