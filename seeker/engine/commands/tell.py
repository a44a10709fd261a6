"""`tell`: take the results of what `ask` requested."""

from pathlib import Path

from seeker.engine.budget.dividing import queue_remaining_budget
from seeker.engine.opening.location import Location
from seeker.engine.opening.workspace import Workspace, open_to_write, study_at
from seeker.engine.options import Options
from seeker.engine.phases.sequence import carry_on, is_finished
from seeker.engine.phases.telling import Told, all_asked, store_told
from seeker.engine.running.trips import require_external
from seeker.errors import InputError
from seeker.store import database
from seeker.store.records import OPEN, SELECTION
from seeker.tables.files.cells import read_bytes
from seeker.tables.opening import Source
from seeker.tables.options import TableOptions
from seeker.tables.told import open_told, read_told


def tell(location: Location, source: Source, options: Options, reading: TableOptions, keep_repeats: bool) -> Told:
    if isinstance(source, Path):  # first, since an `ask` at the other end of a pipe needs the database until then
        source = read_bytes(source)
    if not database.exists(location.database):
        require_external(study_at(location))
        raise InputError(f"Nothing has been asked yet: there is no {location.database}. Start with `seeker ask`.")
    with open_to_write(location, options.observer) as workspace:
        store, edited = workspace.store, require_external(workspace.study_now(location.study_file))
        if edited.space.names != require_external(workspace.study).space.names:
            raise InputError("The study's variables have changed since these rows were asked for. Use `seeker ask`.")
        # The rows answer the study as it was asked, so other edits wait. But this one may be what lets them be read.
        if edited.needed_outputs != workspace.study.needed_outputs:
            workspace.adopt(edited, options.observer, options.keep_data)
        study, waiting = workspace.study, store.requests.in_state(OPEN)
        table = read_told(open_told(source, study, reading), study, all_asked(store))
        told = store_told(study, store, table, keep_repeats)
        if edited.text != study.text:
            when = "once the whole trip is told" if told.open else "now"
            told.notes.append(f"An edit of the study is waiting, and `seeker ask` applies it {when}.")
        if waiting and not told.open:
            _end_trip(workspace, options, waiting[0].stage)
        store.commit()
        told.finished = is_finished(store)
        return told


def _end_trip(workspace: Workspace, options: Options, stage: int) -> None:
    store = workspace.store
    last = store.stages()[-1]
    if last.id != stage or last.finished:  # the plan has changed meanwhile, and did not count on this trip
        queue_remaining_budget(workspace.study, store, workspace.revision.id)
    store.commit()
    if last.id == stage and last.phase == SELECTION and store.current_selection():  # it may have its result now
        carry_on(workspace, options, select=True)
