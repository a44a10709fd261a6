"""The names of a database's files.

Only SQLite may open them: closing any other descriptor of a file drops all of this process's locks on it, and
another program then deletes the live log (sqlite.org/howtocorrupt.html, 2.2).
"""

import os
import re
from pathlib import Path

SUFFIX, BACKUP_SUFFIX = ".seeker.db", ".bak"
_USUAL_NAME = re.compile(
    r"\.seeker\.(?:failures|db(?:\.old\d+\.bak)?(?:\.new)?(?:-wal|-shm|-journal|\.lock|\.writer)?)$", re.I
)


def log_of(path: Path) -> Path:
    return _beside(path, "-wal")


def journal_of(path: Path) -> Path:
    return _beside(path, "-journal")


def lock_of(path: Path) -> Path:
    return _beside(path, ".lock")


def lease_of(path: Path) -> Path:
    return _beside(path, ".writer")


def companions(path: Path) -> list[Path]:
    """SQLite's own files beside a database."""
    return [log_of(path), _beside(path, "-shm"), journal_of(path)]


def _beside(path: Path, ending: str) -> Path:
    path = path.resolve()
    return path.with_name(path.name + ending)


def failures_folder(path: Path) -> Path:
    return path.with_name(f"{path.name.removesuffix('.db')}.failures")


def usual_database(study_file: Path) -> Path:
    return study_file.with_name(study_file.stem + SUFFIX)


def has_content(path: Path) -> bool:
    try:
        return path.stat().st_size > 0
    except OSError:
        return False


def last_written(path: Path) -> float:
    return max(file.stat().st_mtime for file in (path, log_of(path)) if file is path or has_content(file))


class OwnFiles:
    """Recognizes what Seeker writes: any study's files by their usual names, and one database's under any name."""

    def __init__(self, database: Path | None) -> None:
        paths = []
        if database:
            paths = [database, *companions(database), lock_of(database), lease_of(database), failures_folder(database)]
        self._identities = {_identity(path) for path in paths} - {None}
        self._by_name = {path.name: path.resolve() for path in paths}  # on Windows, a file in use may show no identity

    def __contains__(self, path: str | Path) -> bool:
        if _USUAL_NAME.search(str(path)) or _identity(path) in self._identities:
            return True
        namesake = self._by_name.get(os.path.basename(path))
        return namesake is not None and namesake == Path(path).resolve()


def _identity(path: str | Path) -> tuple[int, int] | None:
    """The same for every link to a file."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    return (status.st_dev, status.st_ino) if status.st_ino else None
