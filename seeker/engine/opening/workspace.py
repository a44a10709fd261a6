"""A study together with its database, opened for work or for reading."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import reduce
from operator import or_
from pathlib import Path
from typing import Any, TypeVar

from seeker.engine.budget.balance import follow_the_studys_budget
from seeker.engine.budget.dividing import queue_remaining_budget
from seeker.engine.data.judge import rejudge_all
from seeker.engine.observer import Observer
from seeker.engine.opening.changes import Change, Effect, compare
from seeker.engine.opening.loading import load_study
from seeker.engine.opening.location import Location
from seeker.engine.opening.model_files import edited, fingerprints, path_from
from seeker.engine.opening.renaming import rename_in_selections
from seeker.engine.opening.simulator_spec import require_function
from seeker.engine.options import Options
from seeker.errors import InputError
from seeker.phrases import listed
from seeker.store import database
from seeker.store.records import CHANGED, LEFTOVER_STATE, Revision
from seeker.store.store import Store
from seeker.study.document import parse, read_text, with_its_quotes
from seeker.study.from_mapping import THE_STUDY, StudyText
from seeker.study.given_function import SIMULATE
from seeker.study.model import Overrides, Study, read_study
from seeker.study.simulator import FORMS

_Input = TypeVar("_Input")

ANOTHER_MODEL = (
    "Its replications are those of another model. Use `seeker run --fresh` to start again (the old database is kept "
    "under another name), or --keep-data to keep them all the same."
)
_FOUND_CHANGED = (
    "This is the result of an earlier model: when it was last tried, a stored replication came out otherwise. "
    "`seeker run --fresh` starts again."
)
_NOT_INDEPENDENT = (
    "The model was found to keep state from one replication to the next, so the stored results are not independent "
    "and mean nothing. Once it is mended, start again with `seeker run --fresh`."
)


@dataclass
class Workspace:
    location: Location
    store: Store
    revision: Revision
    study: Study
    will_simulate: bool = False
    stale: str = ""  # how the model has changed since, once `look_for_edits` has found that

    @property
    def database(self) -> Path:
        return self.location.database

    def adopt(self, study: Study, observer: Observer, keep_data: bool = False) -> None:
        """Go on under the study as it is now. All of it is stored, or none of it."""
        old, replications = self.revision, self.store.replications
        if old.irreproducible == LEFTOVER_STATE:
            raise InputError(_NOT_INDEPENDENT)
        new = _revision(study, self.database, old)
        changes = self._changes(study, new.files)
        effect = reduce(or_, (change.effect for change in changes), Effect.NONE)
        has_data = replications.any_success()
        if Effect.OTHER_MODEL in effect:
            what = listed(change.text for change in changes if Effect.OTHER_MODEL in change.effect)
            if has_data and not keep_data:
                raise InputError(f"Changed since {self.database} was written: {what}. {ANOTHER_MODEL}")
            new = of_another_model(new, what if has_data else None, replications.last_id())
        before, self.study = self.study, study
        if not changes and (new.text, new.overrides, new.path) == (old.text, old.overrides, old.path):
            if new.files != old.files:  # there are more or fewer of them
                old.files = new.files
                self.store.save_revision(old)
                self.store.commit()
            return
        self.revision = new
        self.store.save_revision(new)
        if Effect.REJUDGE in effect:
            rejudge_all(study, self.store, same_objective=study.objective == before.objective)
        if not has_data:
            self.store.replications.unsettle_failures()
        if Effect.RENAME in effect:
            rename_in_selections(before, study, self.store)
        if Effect.NEW_SELECTION in effect:
            self.store.outdate_selections()
            for stage in self.store.stages():
                self.store.save_stage(replace(stage, recommended=[]))
        if Effect.NEW_SEARCH_STAGE in effect:
            follow_the_studys_budget(study, before, self.store)
            queue_remaining_budget(study, self.store, new.id)
        self.store.commit()
        if changes:
            recomputed = " and its objective recomputed" if Effect.REJUDGE in effect else ""
            observer.note(f"Changed: {listed(c.text for c in changes)}. Every replication is kept{recomputed}.")
        for advice in (change.advice for change in changes if change.advice and has_data):
            observer.note(advice)
        _tell(observer, study, new.warnings)

    def _changes(self, study: Study, files: dict[str, str]) -> list[Change]:
        has_simulated = bool(self.store.replications.latest_successes())
        parts = edited(self.revision.files, files, study) if has_simulated else []
        return [*compare(self.study, study), *(Change(part, Effect.OTHER_MODEL) for part in parts)]

    def study_as_written(self) -> Study:
        """As its file has it now, without loading anything that it names. In the middle of an edit, as it was run."""
        study = self.study
        with suppress(InputError):
            text, path = self.location.mapping or self._file_now(self.location.study_file)
            study = replace(study, path=Path(os.path.abspath(path)))
            if text != study.text:
                study = read_study(text, study.path, self._overrides_that_hold(text))
        return study

    def look_for_edits(self, observer: Observer) -> None:
        """For a command that only reads, and so shows the study as it was run."""
        study = self.study_as_written()
        if study.text != self.study.text:
            name = self.location.study_file or (THE_STUDY if self.location.mapping else study.path)
            observer.warn(f"{name} has changed since it was run. `seeker resume` applies the change.")
        changes = self._changes(study, fingerprints(study, self.database, self.revision.files))
        what = listed(change.text for change in changes if Effect.OTHER_MODEL in change.effect)
        if what and self.store.replications.any_success():
            self.stale = (
                f"This is the result of an earlier model. Changed since it was run: {what}. "
                "`seeker run --fresh` starts again."
            )

    @property
    def objections(self) -> list[str]:
        """Why the stored result is none for the model as it is now. They stand before everything else."""
        findings: dict[str | None, str] = {LEFTOVER_STATE: _NOT_INDEPENDENT, CHANGED: _FOUND_CHANGED}
        return [text for text in (self.stale, findings.get(self.revision.irreproducible)) if text]

    def study_now(self, study_file: Path | None, overrides: Overrides | None = None) -> Study:
        """As it was given, or from its file if that is still there. Earlier flags hold until it changes their key."""
        text, path = self.location.mapping or self._file_now(study_file)
        study = load_study(text, path, self._overrides_that_hold(text) | dict(overrides or {}), self.location.function)
        if self.will_simulate:
            require_function(study, self.database)
        return study

    def _overrides_that_hold(self, text: str) -> dict[str, Any]:
        old = self.revision
        return {key: value for key, value in old.overrides.items() if _is_unchanged(key, old.text, text)}

    def _file_now(self, study_file: Path | None) -> StudyText:
        beside = self.database.resolve().parent / self.revision.relative_path
        candidates = [study_file] if study_file else [beside, Path(self.revision.path)]
        if path := next((path for path in candidates if path.is_file()), None):
            return StudyText(read_text(path), path)
        path = next((path for path in reversed(candidates) if path.parent.is_dir()), beside)
        return StudyText(self.revision.text, path)


@contextmanager
def open_to_read(location: Location) -> Iterator[Workspace]:
    location.require_database()
    with database.reading(location.database) as connection:
        yield _workspace(location, Store(connection), will_simulate=False)


@contextmanager
def open_to_write(location: Location, observer: Observer, will_simulate: bool = True) -> Iterator[Workspace]:
    """Where the simulator has run before, the store is on hold until that proves the same, or goes unused."""
    location.require_database()
    with database.locked(location.database), database.writing(location.database, observer.note) as connection:
        store = Store(connection)
        workspace = _workspace(location, store, will_simulate)
        store.is_on_hold = not workspace.study.trips and bool(store.replications.latest_successes())
        yield workspace
        if store.is_on_hold:
            store.is_on_hold = False
            store.commit()


@contextmanager
def open_with_input(
    location: Location, options: Options, read: Callable[[Study], _Input]
) -> Iterator[tuple[Workspace, _Input]]:
    """A database is made only once the command's own input has been read without error."""
    given = None
    if not database.exists(location.database):
        study = study_at(location)
        given = read(study)
        create(location.database, study, options.observer, fresh=False)
    with open_to_write(location, options.observer, will_simulate=False) as workspace:
        workspace.adopt(workspace.study_now(location.study_file), options.observer, options.keep_data)
        yield workspace, read(workspace.study) if given is None else given


def study_at(location: Location, overrides: Overrides | None = None) -> Study:
    """As its file has it, with none of an earlier run's flags."""
    if location.mapping:
        return load_study(*location.mapping, overrides or {}, location.function)
    if location.study_file:
        return load_study(read_text(location.study_file), location.study_file, overrides or {}, location.function)
    with open_to_read(location) as workspace:
        revision, workspace.will_simulate = workspace.revision, True
        revision.overrides = {key: name for key, name in revision.overrides.items() if key == SIMULATE}
        return workspace.study_now(None, overrides)


def create(path: Path, study: Study, observer: Observer, fresh: bool) -> None:
    """Make the database unless it is there. `fresh` first sets an old one aside."""
    with database.locked(path):
        if database.exists(path):
            if not fresh:
                return
            observer.note(f"The old database is kept as {database.set_aside(path)}")
        with database.creating(path) as connection:
            store = Store(connection)
            revision = _revision(study, path, None)
            store.save_revision(revision)
            follow_the_studys_budget(study, None, store)
            queue_remaining_budget(study, store, revision.id)
    _tell(observer, study, [])


def stored_study(revision: Revision) -> Study:
    return read_study(revision.text, Path(revision.path), revision.overrides)


def _workspace(location: Location, store: Store, will_simulate: bool) -> Workspace:
    revision = store.revisions()[-1]
    return Workspace(location, store, revision, stored_study(revision), will_simulate)


def _tell(observer: Observer, study: Study, warnings: list[str]) -> None:
    for note in study.notes:
        observer.note(note)
    for warning in (*warnings, *study.warnings):
        observer.warn(warning)


def _revision(study: Study, database_path: Path, earlier: Revision | None) -> Revision:
    """With what is known of the `earlier` one's model."""
    revision = Revision(
        created_at=datetime.now(UTC).isoformat(timespec="seconds"),
        path=str(study.path),
        relative_path=path_from(database_path.resolve().parent, study.path),
        text=study.text,
        overrides=dict(study.overrides),
        files=fingerprints(study, database_path, earlier.files if earlier else {}),
        warnings=[],
    )
    if earlier:
        revision.earlier_rows, revision.reproductions = earlier.earlier_rows, earlier.reproductions
        revision.irreproducible = earlier.irreproducible
    return revision


def of_another_model(revision: Revision, what: str | None, last_row: int) -> Revision:
    """After a change to `what`, which is None if there are no replications to pool."""
    pooled = [f"Replications from before a change to {what} are kept, and pooled with any later ones."] if what else []
    return replace(
        revision, warnings=[*revision.warnings, *pooled], earlier_rows=last_row, reproductions=0, irreproducible=None
    )


def _is_unchanged(override: str, old: str, new: str) -> bool:
    keys = [f"simulator.{form}" for form in FORMS] if override == SIMULATE else [override]
    return old == new or all(_written(old, key) == _written(new, key) for key in keys)


def _written(text: str, dotted_key: str) -> object:
    try:
        value = parse(text, "").tree
    except InputError:
        return None  # reading the study will say why, with the file's name
    for part in dotted_key.split("."):
        value = value.get(part) if isinstance(value, dict) else None
    return with_its_quotes(value)
