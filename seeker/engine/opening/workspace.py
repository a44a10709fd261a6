"""A study together with its database, opened for work or for reading."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import TypeVar

from seeker.engine.budget.balance import follow_the_studys_budget
from seeker.engine.budget.dividing import queue_remaining_budget
from seeker.engine.data.judge import rejudge_all
from seeker.engine.observer import Observer
from seeker.engine.opening.changes import Effect, compare
from seeker.engine.opening.loading import load_study
from seeker.engine.opening.location import Location
from seeker.engine.opening.simulator_spec import model_files, path_from
from seeker.engine.options import Options
from seeker.errors import InputError
from seeker.phrases import listed
from seeker.simulators.workdir import fingerprint
from seeker.store import database
from seeker.store.records import Revision
from seeker.store.store import Store
from seeker.study.document import parse, read_text
from seeker.study.model import Overrides, Study, read_study

_Input = TypeVar("_Input")


@dataclass
class Workspace:
    database: Path
    store: Store
    revision: Revision
    study: Study

    def adopt(self, study: Study, observer: Observer, keep_data: bool = False) -> None:
        """Go on under the study as it is now. All of it is stored, or none of it."""
        old = self.revision
        changes = compare(self.study, study)
        effect = Effect.NONE
        for change in changes:
            effect |= change.effect
        has_data = self.store.replications.any_success()
        warnings = []
        if has_data and Effect.OTHER_MODEL in effect:
            what = listed(change.text for change in changes if Effect.OTHER_MODEL in change.effect)
            if not keep_data:
                raise InputError(
                    f"Changed since {self.database} was written: {what}. Old and new replications may not be "
                    "comparable. Use `seeker run --fresh` to start again (the old database is kept under "
                    "another name), or --keep-data to pool them all the same."
                )
            warnings.append(f"Replications from before and after a change to {what} are pooled.")
        names = model_files(study, self.database) if Effect.OTHER_MODEL in effect else list(old.files)
        new = _revision(study, self.database, names)
        for name in new.files.keys() & old.files.keys() if has_data else ():
            if new.files[name] != old.files[name]:
                warnings.append(
                    f"The model file {name} changed during the study, and replications from before and after "
                    "are pooled. If that changed its results, start again with --fresh."
                )
        before, self.study = self.study, study
        if (new.text, new.overrides, new.files, new.path) == (old.text, old.overrides, old.files, old.path):
            return
        new.warnings = sorted(warnings)
        self.revision = new
        self.store.save_revision(new)
        if Effect.REJUDGE in effect:
            rejudge_all(study, self.store, same_objective=study.objective == before.objective)
        if not has_data:
            self.store.replications.unsettle_failures()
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
        advice = [change.advice for change in changes if change.advice and has_data]
        for text in (*advice, *new.warnings, *study.notes, *study.warnings):
            observer.note(text)

    def differs_from(self, study_file: Path) -> bool:
        try:
            return read_text(study_file) != self.revision.text
        except InputError:
            return True

    def study_now(self, study_file: Path | None, overrides: Overrides | None = None) -> Study:
        """From its file if that is still there. Earlier flags hold until the file changes their key."""
        beside = self.database.resolve().parent / self.revision.relative_path
        candidates = [study_file] if study_file else [beside, Path(self.revision.path)]
        path = next((path for path in candidates if path.is_file()), None)
        text = read_text(path) if path else self.revision.text
        if path is None:
            path = next((path for path in reversed(candidates) if path.parent.is_dir()), beside)
        kept = {
            key: value
            for key, value in self.revision.overrides.items()
            if text == self.revision.text or _written(text, key) == _written(self.revision.text, key)
        }
        return load_study(text, path, kept | dict(overrides or {}))


@contextmanager
def open_to_read(location: Location) -> Iterator[Workspace]:
    location.require_database()
    with database.reading(location.database) as connection:
        yield _workspace(location.database, Store(connection))


@contextmanager
def open_to_write(location: Location) -> Iterator[Workspace]:
    location.require_database()
    with database.locked(location.database), database.writing(location.database) as connection:
        yield _workspace(location.database, Store(connection))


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
    with open_to_write(location) as workspace:
        workspace.adopt(workspace.study_now(location.study_file), options.observer, options.keep_data)
        yield workspace, read(workspace.study) if given is None else given


def study_at(location: Location, overrides: Overrides | None = None) -> Study:
    """As its file has it, with none of an earlier run's flags."""
    if location.study_file:
        return load_study(read_text(location.study_file), location.study_file, overrides or {})
    with open_to_read(location) as workspace:
        workspace.revision.overrides = {}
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
            revision = _revision(study, path, model_files(study, path))
            store.save_revision(revision)
            follow_the_studys_budget(study, None, store)
            queue_remaining_budget(study, store, revision.id)
    for note in (*study.notes, *study.warnings):
        observer.note(note)


def stored_study(revision: Revision) -> Study:
    return read_study(revision.text, Path(revision.path), revision.overrides)


def _workspace(path: Path, store: Store) -> Workspace:
    revision = store.revisions()[-1]
    return Workspace(path, store, revision, stored_study(revision))


def _revision(study: Study, database_path: Path, files: list[str]) -> Revision:
    return Revision(
        created_at=datetime.now(UTC).isoformat(timespec="seconds"),
        path=str(study.path),
        relative_path=path_from(database_path.resolve().parent, study.path),
        text=study.text,
        overrides=dict(study.overrides),
        files={name: fingerprint(study.path.parent / name) for name in files},
        warnings=[],
    )


def _written(text: str, dotted_key: str) -> object:
    try:
        value = parse(text, "").tree
    except InputError:
        return None  # reading the study will say why, with the file's name
    for part in dotted_key.split("."):
        value = value.get(part) if isinstance(value, dict) else None
    return value
