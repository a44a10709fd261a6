"""From what the user named, to a study file and a database."""

import os
from dataclasses import dataclass
from pathlib import Path

from seeker.engine.observer import Observer
from seeker.errors import InputError
from seeker.phrases import did_you_mean
from seeker.store import database
from seeker.store.files import SUFFIX, last_written, usual_database
from seeker.study.from_mapping import StudyText
from seeker.study.given_function import GivenFunction


@dataclass(frozen=True)
class Location:
    database: Path
    study_file: Path | None = None  # None for a mapping, or when only the database was named; it knows its study
    # Only from Python: a study in place of the file, and a function in place of its simulator.
    mapping: StudyText | None = None
    function: GivenFunction | None = None

    def require_database(self) -> None:
        if not database.exists(self.database):
            start = f"Start with `seeker run {self.study_file}`." if self.study_file else ""
            raise InputError(f"There is no database at {self.database}. {start}".strip())


def locate(study: Path | None, db: Path | None, observer: Observer) -> Location:
    db = db and db.expanduser()
    if study is None:
        if db is None:
            db = _latest_database()
            observer.note(f"Using {db}")
        return Location(db)
    study = study.expanduser()
    if study.is_dir():
        study = study / "study.yaml"
    if not study.exists():
        nearby = [str(path) for path in study.parent.glob("*") if path.suffix in (".yaml", ".yml", ".db")]
        raise InputError(f"{study} does not exist.{did_you_mean(str(study), nearby)}")
    if not database.looks_like_database(study):
        return Location(db or usual_database(study), study)
    if db and db.resolve() != study.resolve():
        raise InputError(f"{study} is a database, and --db names another. Give one of them.")
    return Location(study)


def _latest_database() -> Path:
    found = []
    for folder, subfolders, files in os.walk(os.curdir):
        deep_enough = len(Path(folder).parts) >= 2
        subfolders[:] = [] if deep_enough else [name for name in subfolders if not name.startswith(".")]
        found += [Path(folder, name) for name in files if name.endswith(SUFFIX)]
    found = [path for path in found if database.exists(path)]
    if not found:
        raise InputError(
            "There is no Seeker database in this folder or the two levels below it. "
            "Name a study, or start with `seeker run STUDY`."
        )
    return max(found, key=last_written)
