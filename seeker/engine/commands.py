"""What `run`, `resume` and `select` do. Each leaves its result in the database."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TypeVar

from seeker.engine.changes import Effect, compare
from seeker.engine.checking import Trial, try_simulator
from seeker.engine.evaluating import Evaluation, evaluate_system, system_of
from seeker.engine.forecasting import Forecasts, forecast_costs
from seeker.engine.guides import simulate_guided_leaders
from seeker.engine.importing import Imported, import_records, judged
from seeker.engine.location import Location
from seeker.engine.retrying import retry_failures
from seeker.engine.searching import run_search
from seeker.engine.selecting import Selecting, queue_selection
from seeker.engine.staffing import Options, dispatching
from seeker.engine.workspace import Workspace, create, load_study, open_to_read, open_to_write, stored_study
from seeker.errors import InputError
from seeker.phrases import counted, limits, listed
from seeker.store import database
from seeker.store.records import SEARCH, SELECTION, Selection, Stage
from seeker.study.document import read_text
from seeker.study.model import Overrides, Study
from seeker.study.schema import Named, SelectionSection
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
        if _is_finished(workspace) and study.text == workspace.study.text and study.seed == workspace.study.seed:
            ignored = [
                f"--{key.rpartition('.')[2]}"
                for key, value in overrides.items()
                if workspace.study.overrides.get(key) != value
            ]
            workspace.adopt(workspace.study_now(location.study_file), observer)
            observer.note(
                f"This study has finished{f', so {listed(ignored)} had no effect' if ignored else ''}. To go on: "
                "`seeker resume --time T` or `--replications N` searches more, `seeker select` selects again, "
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
) -> None:
    with open_to_write(location) as workspace:
        workspace.adopt(workspace.study_now(location.study_file), options.observer, options.keep_data)
        if retry_failed:
            with dispatching(workspace, options) as dispatcher:
                retry_failures(dispatcher, workspace.revision.id)
        if time or replications:
            workspace.store.save_stage(Stage(workspace.revision.id, SEARCH, time, replications, added=True))
            workspace.store.commit()
        if not _carry_on(workspace, options, select):
            options.observer.note("Nothing is left to do. To search more, add --time or --replications.")


def select(location: Location, overrides: Overrides, options: Options) -> None:
    with open_to_write(location) as workspace:
        wanted = workspace.study_now(location.study_file, overrides).selection
        workspace.adopt(workspace.study_now(location.study_file), options.observer, options.keep_data)
        if not workspace.store.replications.counts_by_stage():
            raise InputError("Nothing has been simulated yet, so there is nothing to select from. Use `seeker resume`.")
        with dispatching(workspace, options) as dispatcher:
            if simulate_guided_leaders(dispatcher, workspace.revision.id):
                Selecting(dispatcher, *queue_selection(workspace.store, workspace.revision.id, wanted)).run()


def check(location: Location, options: Options) -> Trial | None:
    """None if it was interrupted."""
    study = _study_at(location)
    options.observer.remark("The study is valid. Trying the simulator.")
    return try_simulator(study, options)


def evaluate(
    location: Location, given: Mapping[str, str], options: Options, replications: int | None, half_width: float | None
) -> Evaluation:
    opened = _opened_for(location, options, partial(system_of, given=given))
    with opened as (workspace, point), dispatching(workspace, options) as dispatcher:
        return evaluate_system(dispatcher, workspace.revision.id, point, replications, half_width)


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
        study = workspace.study_now(location.study_file, overrides)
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
            options.observer.note(
                "\n".join(
                    [
                        f"Imported {counted(done.replications, 'replication')} to start from.",
                        *done.notes,
                        *done.warnings,
                    ]
                )
            )
    searches = [stage for stage in workspace.store.stages(SEARCH) if not stage.finished]
    with dispatching(workspace, options) as dispatcher:
        where = "the cluster" if options.scheduler else counted(dispatcher.pool.size, "worker")
        for stage in searches:
            options.observer.remark(_opening_line(workspace.study, stage, where))
            run_search(dispatcher, stage)
            if not stage.finished:
                return True
        if select and not simulate_guided_leaders(dispatcher, workspace.revision.id):
            return True
        due = _due_selection(workspace) if select else None
        if due:
            Selecting(dispatcher, *due).run()
    return bool(searches or due)


def _due_selection(workspace: Workspace) -> tuple[Stage, Selection] | None:
    store, wanted = workspace.store, workspace.study.selection
    last = store.current_selection()
    if last:
        stage = store.stages(SELECTION)[-1]
        made_under = next(revision for revision in store.revisions() if revision.id == stage.study)
        if stored_study(made_under).selection == wanted:
            if stage.finished and not stage.stopped_by:
                return None
            if not stage.finished and stage.study == workspace.revision.id:
                return stage, last
            wanted = _as_asked(stage, last)  # a cap that was reached is granted once more
    return queue_selection(store, workspace.revision.id, wanted)


def _as_asked(stage: Stage, selection: Selection) -> SelectionSection:
    return SelectionSection.model_construct(
        confidence=selection.confidence,
        delta=selection.delta,
        procedure=Named.model_construct(name=selection.procedure, settings=selection.settings),
        time=stage.time_limit,
        replications=stage.replication_limit,
    )


def _is_finished(workspace: Workspace) -> bool:
    store = workspace.store
    searched = all(stage.finished for stage in store.stages(SEARCH))
    return searched and store.current_selection() is not None and store.stages(SELECTION)[-1].finished


def _opening_line(study: Study, stage: Stage, where: str) -> str:
    budget = limits(stage.time_limit, stage.replication_limit)
    verb = "Continuing the search" if stage.seconds else "Searching"
    return f"{verb} with `{study.search.method.name}` on {where}, for up to {budget}."
