"""What `run`, `resume` and `select` do. Each leaves its result in the database."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import TypeVar

from seeker.digits import at_most
from seeker.engine.changes import Effect, compare
from seeker.engine.checking import Trial, try_simulator
from seeker.engine.dividing import add_budget
from seeker.engine.evaluating import Evaluation, evaluate_system, system_of
from seeker.engine.forecasting import Forecasts, forecast_costs
from seeker.engine.importing import Imported, import_records, judged
from seeker.engine.location import Location
from seeker.engine.phases import how_to_spend_more, is_finished, run_phases, select_again
from seeker.engine.retrying import retry_failures
from seeker.engine.staffing import Options, dispatching
from seeker.engine.workspace import Workspace, create, load_study, open_to_read, open_to_write
from seeker.errors import InputError
from seeker.phrases import counted, listed
from seeker.selection import NEED_NO_DELTA
from seeker.store import database
from seeker.store.records import SEARCH, Stage
from seeker.study.budget import Limits
from seeker.study.document import read_text
from seeker.study.model import Overrides, Study
from seeker.tables.options import TableOptions
from seeker.tables.records import Records, read_records
from seeker.workers.machine import usable_cores

_Input = TypeVar("_Input")


def run(location: Location, overrides: Overrides, options: Options, select: bool = True, fresh: bool = False) -> None:
    observer = options.observer
    if fresh or not database.exists(location.database):
        create(location.database, _study_at(location, overrides), observer, fresh)
    with open_to_write(location) as workspace:
        study = workspace.study_now(location.study_file, overrides)
        essentials = attrgetter("text", "seed", "budget")
        if is_finished(workspace.store) and essentials(study) == essentials(workspace.study):
            ignored = [
                f"--{key.rpartition('.')[2]}"
                for key, value in overrides.items()
                if workspace.study.overrides.get(key) != value
            ]
            workspace.adopt(workspace.study_now(location.study_file), observer)
            observer.note(
                f"This study has finished{f', so {listed(ignored)} had no effect' if ignored else ''}. To go on: "
                f"{how_to_spend_more(study)}, `seeker select` selects again, "
                "and `seeker run --fresh` starts afresh."
            )
            return
        workspace.adopt(study, observer, options.keep_data)
        _carry_on(workspace, options, select)


def resume(
    location: Location,
    options: Options,
    time: float | None = None,
    replications: int | None = None,
    select: bool = True,
    retry_failed: bool = False,
    budget: Limits | None = None,
) -> None:
    if budget and (time or replications):
        raise InputError("Give either --budget, which Seeker divides, or --time and --replications for the search.")
    with open_to_write(location) as workspace:
        workspace.adopt(workspace.study_now(location.study_file), options.observer, options.keep_data)
        if retry_failed:
            with dispatching(workspace, options) as dispatcher:
                retry_failures(dispatcher, workspace.revision.id)
        study, store, revision = workspace.study, workspace.store, workspace.revision.id
        if budget or (study.budget and (time or replications)):
            add_budget(study, store, revision, budget or Limits(time, replications), to_search=not budget)
        elif time or replications:
            store.save_stage(Stage(revision, SEARCH, time, replications, added=True))
        store.commit()
        if not _carry_on(workspace, options, select):
            options.observer.note(f"Nothing is left to do. {how_to_spend_more(study)}.")


def select(location: Location, overrides: Overrides, options: Options) -> None:
    with open_to_write(location) as workspace:
        if overrides.get("selection.procedure", "race") not in NEED_NO_DELTA:
            overrides = _with_a_delta(workspace, location, overrides, options)
        wanted = workspace.study_now(location.study_file, overrides).selection
        workspace.adopt(workspace.study_now(location.study_file), options.observer, options.keep_data)
        if not workspace.store.replications.counts_by_stage():
            raise InputError("Nothing has been simulated yet, so there is nothing to select from. Use `seeker resume`.")
        has_own_terms = bool(overrides.keys() & {"selection.delta", "selection.time", "selection.replications"})
        with dispatching(workspace, options) as dispatcher:
            select_again(dispatcher, workspace.revision.id, wanted, has_own_terms)


def _with_a_delta(workspace: Workspace, location: Location, overrides: Overrides, options: Options) -> Overrides:
    if "selection.delta" in overrides or workspace.study_now(location.study_file).selection.delta:
        return overrides
    guarantees = (selection.guarantee for selection in workspace.store.selections())
    if not (stated := [guarantee["delta"] for guarantee in guarantees if guarantee and guarantee["delta"]]):
        raise InputError("This needs a delta, the smallest difference that is worth detecting. Add --delta D.")
    delta = at_most(stated[-1]).replace(",", "")
    options.observer.note(f"The study has no delta, so this takes the last that was stated, {delta}.")
    return {**overrides, "selection.delta": delta}


def check(location: Location, options: Options) -> Trial | None:
    """None if it was interrupted."""
    study = _study_at(location)
    options.observer.remark("The study is valid. Trying the simulator.")
    return try_simulator(study, options)


def evaluate(
    location: Location,
    given: Mapping[str, str] | int,
    options: Options,
    replications: int | None,
    half_width: float | None,
) -> Evaluation:
    """`given` is a stored system's id, or each variable's value."""
    if isinstance(given, int):
        location.require_database()
    opened = _opened_for(location, options, partial(system_of, given=given))
    with opened as (workspace, system), dispatching(workspace, options) as dispatcher:
        return evaluate_system(dispatcher, workspace.revision.id, system, replications, half_width)


def import_table(location: Location, file: Path, options: Options, reading: TableOptions) -> Imported:
    def read(study: Study) -> Records:
        return judged(study, read_records(file, study, reading))

    with _opened_for(location, options, read) as (workspace, table):
        return import_records(workspace, table)


@contextmanager
def _opened_for(
    location: Location, options: Options, read: Callable[[Study], _Input]
) -> Iterator[tuple[Workspace, _Input]]:
    """A database is made only once the command's own input has been read without error."""
    given = None
    if not database.exists(location.database):
        study = _study_at(location)
        given = read(study)
        create(location.database, study, options.observer, fresh=False)
    with open_to_write(location) as workspace:
        workspace.adopt(workspace.study_now(location.study_file), options.observer, options.keep_data)
        yield workspace, read(workspace.study) if given is None else given


def dry_run(location: Location, overrides: Overrides, options: Options) -> Forecasts:
    with open_to_read(location) as workspace:
        study = workspace.study_now(location.study_file, _with_a_delta(workspace, location, overrides, options))
        if any(Effect.NEW_SELECTION in change.effect for change in compare(workspace.study, study)):
            options.observer.note("The study file has changed; this estimate is for the study as it was last run.")
        return forecast_costs(workspace, study.selection, options.workers or usable_cores())


def _study_at(location: Location, overrides: Overrides | None = None) -> Study:
    """As its file has it, with none of an earlier run's flags."""
    if location.study_file:
        return load_study(read_text(location.study_file), location.study_file, overrides or {})
    with open_to_read(location) as workspace:
        workspace.revision.overrides = {}
        return workspace.study_now(None, overrides)


def _carry_on(workspace: Workspace, options: Options, select: bool) -> bool:
    """Do whatever is still to do. Returns whether there was anything."""
    study = workspace.study
    if study.start_table:
        done = import_records(workspace, judged(study, read_records(study.start_table, study, results=False)))
        if done.replications:
            opening = f"Imported {counted(done.replications, 'replication')} to start from."
            options.observer.note("\n".join([opening, *done.notes, *done.warnings]))
    with dispatching(workspace, options) as dispatcher:
        where = "the cluster" if options.scheduler else counted(dispatcher.pool.size, "worker")
        return run_phases(dispatcher, workspace.revision.id, select, where)
