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
from seeker.engine.opening.renaming import rename_in_selections
from seeker.engine.opening.simulator_spec import model_files, path_from, require_function
from seeker.engine.options import Options
from seeker.errors import InputError
from seeker.phrases import listed
from seeker.simulators.workdir import fingerprint
from seeker.store import database
from seeker.store.records import Revision
from seeker.store.store import Store
from seeker.study.document import parse, read_text
from seeker.study.from_mapping import THE_STUDY, StudyText
from seeker.study.given_function import GIVEN, SIMULATE
from seeker.study.model import Overrides, Study, read_study
from seeker.study.simulator import FORMS

_Input = TypeVar("_Input")


@dataclass
class Workspace:
    location: Location
    store: Store
    revision: Revision
    study: Study
    will_simulate: bool = False

    @property
    def database(self) -> Path:
        return self.location.database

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
        new = self._revised(study, effect)
        warnings += [
            f"The {part} changed during the study, and replications from before and after are pooled. "
            "If that changed its results, start again with --fresh."
            for part in self._edited_parts(new)
        ]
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

    def refuse_another_function(self, study: Study) -> None:
        """For a finished study, whose result would pass for that of the function as it is now."""
        if study.function and (parts := self._edited_parts(self._revised(study, Effect.NONE))):
            raise InputError(
                f"The {parts[0]} has changed since {self.database} was finished, so its result is that of another "
                "model. Use --fresh to start again (the old database is kept under another name), --db to name "
                "another database, or --keep-data to keep the result all the same."
            )

    def _revised(self, study: Study, effect: Effect) -> Revision:
        is_renewed = Effect.OTHER_MODEL in effect or study.function
        names = model_files(study, self.database) if is_renewed else list(self.revision.files.keys() - {GIVEN})
        new = _revision(study, self.database, names)
        if SIMULATE in study.overrides and GIVEN in self.revision.files:
            new.files.setdefault(GIVEN, self.revision.files[GIVEN])
        return new

    def _edited_parts(self, new: Revision) -> list[str]:
        """Of the model, since replications were made with it."""
        old = self.revision.files
        edited = [name for name, digest in new.files.items() if old.get(name, digest) != digest]
        if not self.store.replications.any_success():
            return []
        return [
            f"code or data of `{new.overrides[SIMULATE]}`" if name == GIVEN else f"model file {name}" for name in edited
        ]

    def warn_of_edits(self, observer: Observer) -> None:
        """For a command that only reads, and so shows the study as it was run."""
        file, mapping = self.location.study_file, self.location.mapping
        try:
            text = read_text(file) if file else mapping.text if mapping else self.revision.text
        except InputError:
            text = None
        if text != self.revision.text:
            observer.warn(f"{file or THE_STUDY} has changed since it was run. `seeker resume` applies the change.")

    def study_now(self, study_file: Path | None, overrides: Overrides | None = None) -> Study:
        """As it was given, or from its file if that is still there. Earlier flags hold until it changes their key."""
        old = self.revision
        text, path = self.location.mapping or self._file_now(study_file)
        kept = {key: value for key, value in old.overrides.items() if _is_unchanged(key, old.text, text)}
        study = load_study(text, path, kept | dict(overrides or {}), self.location.function)
        if self.will_simulate:
            require_function(study, self.database)
        return study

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
def open_to_write(location: Location, will_simulate: bool = True) -> Iterator[Workspace]:
    location.require_database()
    with database.locked(location.database), database.writing(location.database) as connection:
        yield _workspace(location, Store(connection), will_simulate)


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
    with open_to_write(location, will_simulate=False) as workspace:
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
            revision = _revision(study, path, model_files(study, path))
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


def _revision(study: Study, database_path: Path, files: list[str]) -> Revision:
    function = {GIVEN: study.function.fingerprint} if study.function else {}
    return Revision(
        created_at=datetime.now(UTC).isoformat(timespec="seconds"),
        path=str(study.path),
        relative_path=path_from(database_path.resolve().parent, study.path),
        text=study.text,
        overrides=dict(study.overrides),
        files={name: fingerprint(study.path.parent / name) for name in files} | function,
        warnings=[],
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
    return value
