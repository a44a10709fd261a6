"""Opening a database file: recognizing it, locking it, and bringing its format up to date."""

import os
import shutil
import sqlite3
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, nullcontext, suppress
from pathlib import Path

from filelock import FileLock, Timeout
from sqlalchemy import Connection

from seeker.errors import InputError
from seeker.store.connections import connect, error_name, explained, managed, not_ours
from seeker.store.files import BACKUP_SUFFIX, SUFFIX, companions, failures_folder, has_content, lock_of
from seeker.store.moving import delete, move_all, unused_old_name
from seeker.store.network import leased, network_mount
from seeker.store.readers import reader

_APPLICATION_ID = int.from_bytes(b"SEEK")
_MIGRATIONS = Path(__file__).with_name("migrations")
_WITH_A_LOG = ("journal_mode = WAL", "synchronous = NORMAL")
# In exclusive mode, SQLite can take in a log that was left behind without using shared memory.
_WITH_A_JOURNAL = ("locking_mode = EXCLUSIVE", "journal_mode = DELETE", "locking_mode = NORMAL", "synchronous = FULL")


def formats() -> list[str]:
    """Known from file names, since importing Alembic would slow every command."""
    return sorted(path.name.partition("_")[0] for path in (_MIGRATIONS / "versions").glob("[0-9]*.py"))


def looks_like_database(path: Path) -> bool:
    return path.suffix == ".db" or _application_id(path) is not None


def exists(path: Path) -> bool:
    """An empty file, such as `mktemp` makes, is a place for a database."""
    return path.exists() and (not path.is_file() or path.stat().st_size > 0)


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """The operating system holds the lock, so it dies with its process. Without flock, a file stands for it."""
    if not path.parent.is_dir():
        raise InputError(f"The folder {path.parent} does not exist.")
    if exists(path):
        _check_is_ours(path)
    lock = FileLock(lock_of(path))
    try:
        if sys.platform == "win32":  # where filelock takes a folder that may not be written for a lock that is held
            os.close(os.open(lock_of(path), os.O_WRONLY | os.O_CREAT))
        with warnings.catch_warnings(action="ignore"):  # filelock's, that it makes do without flock
            lock.acquire(timeout=0)
    except Timeout:
        raise InputError(_who_has_the_lock(path)) from None
    except (OSError, NotImplementedError) as error:
        cause = getattr(error, "strerror", "its file system has no locks")
        raise InputError(f"Cannot write beside {path}: {cause}. Choose another place with --db.") from None
    try:
        mount = network_mount(path)
        with leased(path, mount) if mount else nullcontext():
            yield
    finally:
        lock.release()


def _who_has_the_lock(path: Path) -> str:
    """A file that stands for the lock begins with its holder's process and machine. Otherwise it is empty."""
    with suppress(OSError, ValueError):
        process, machine, *_ = lock_of(path).read_text(errors="replace").split()
        return (
            f"{path} is locked by process {process} on {machine}, and this file system cannot tell whether that is "
            f"still running. If it is, wait for it or stop it. If it has ended, delete {lock_of(path)} and try again."
        )
    return f"Another Seeker is working on {path}. Wait for it or stop it; `seeker report` works meanwhile."


@contextmanager
def creating(path: Path) -> Iterator[Connection]:
    """The file appears under its name only when it is whole. The caller holds the lock."""
    draft = path.with_name(f"{path.name}.new")
    for leftover in (draft, *companions(draft), *companions(path)):
        delete(leftover)
    with explained(path, writes=True):
        with managed(connect(draft, "mode=rwc", f"application_id = {_APPLICATION_ID}")) as connection:
            _migrate(connection)
            yield connection
            connection.commit()
        _writer(draft).close()  # changing the journal later would have to wait for readers
    move_all([(draft, path)])


@contextmanager
def writing(path: Path, note: Callable[[str], None]) -> Iterator[Connection]:
    """An older format is migrated, after a copy has been kept. The caller holds the lock."""
    outdated = _check_format(path)
    if outdated:
        note(f"{path} is brought up to this release's format. A copy of it as it was is kept as {_kept_copy(path)}")
    with explained(path, writes=True), managed(_writer(path)) as connection:
        if outdated:
            _migrate(connection)
            connection.commit()
        yield connection


@contextmanager
def reading(path: Path) -> Iterator[Connection]:
    """One consistent view, even while a run writes. An older format is migrated in a temporary copy."""
    _check_is_ours(path)
    with explained(path, writes=False), reader(path) as raw:
        if not _is_outdated(raw, path):
            with managed(raw) as connection:
                yield connection
            return
        copy = sqlite3.connect("", isolation_level=None)
        raw.backup(copy)
        with managed(copy) as connection:
            _migrate(connection)
            yield connection


def set_aside(path: Path) -> Path:
    """Rename a database, never overwriting another. The caller holds the lock."""
    _check_format(path)  # refuses what is not ours to rename
    stem, suffix = (path.name.removesuffix(SUFFIX), SUFFIX) if path.name.endswith(SUFFIX) else (path.stem, path.suffix)
    target = unused_old_name(path, stem, suffix)
    moves = [(path, target), (failures_folder(path), failures_folder(target))]
    if not path.is_symlink():  # a link's companions stay with the file that it points to
        moves += zip(companions(path), companions(target), strict=True)
    move_all((old, new) for old, new in moves if old.exists())
    return target


def _kept_copy(path: Path) -> Path:
    """It appears under its name only when it is whole."""
    copy = unused_old_name(path, path.name, BACKUP_SUFFIX)
    draft = copy.with_name(f"{copy.name}.new")
    delete(draft)
    with explained(copy, writes=True), reader(path) as source, closing(connect(draft, "mode=rwc")) as target:
        shutil.copymode(path, draft)
        source.backup(target)
    move_all([(draft, copy)])
    return copy


def _writer(path: Path) -> sqlite3.Connection:
    return connect(path, "mode=rw", *(_WITH_A_JOURNAL if network_mount(path) else _WITH_A_LOG))


def _application_id(path: Path) -> int | None:
    """None for what is not a SQLite database. It is asked of SQLite, which takes no lock and makes no file for it."""
    if not (path.is_file() and has_content(path)):
        return None
    try:
        # The pragma lets SQLite read a file that is shorter than its header says, as in the middle of a commit.
        with closing(connect(path, "immutable=1", "writable_schema = ON")) as raw:
            return int(raw.execute("PRAGMA application_id").fetchone()[0])
    except sqlite3.DatabaseError as error:
        return 0 if error_name(error).startswith("SQLITE_CORRUPT") else None


def _check_is_ours(path: Path) -> None:
    if path.is_file():
        with explained(path, writes=False):
            connect(path, "immutable=1").close()  # says so if it may not be read
    if _application_id(path) != _APPLICATION_ID:
        raise not_ours(path)


def _check_format(path: Path) -> bool:
    """Returns whether it needs a migration."""
    _check_is_ours(path)
    with explained(path, writes=False), reader(path) as raw:
        return _is_outdated(raw, path)


def _is_outdated(raw: sqlite3.Connection, path: Path) -> bool:
    try:
        [version] = raw.execute("SELECT max(version_num) FROM alembic_version").fetchall()[0]
    except sqlite3.OperationalError as error:
        if error_name(error) != "SQLITE_ERROR":
            raise
        raise InputError(f"{path} is damaged ({error}). It was left as it is.") from None
    if version not in formats():
        raise InputError(f"{path} is from a newer release of Seeker (format {version}). Upgrade Seeker to open it.")
    return bool(version != formats()[-1])


def _migrate(connection: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, "head")
