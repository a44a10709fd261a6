"""Opening a database file: recognizing it, locking it, and bringing its format up to date."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout
from sqlalchemy import Connection, NullPool, create_engine, event
from sqlalchemy.exc import DatabaseError

from seeker.errors import FacilityError, InputError

SUFFIX = ".seeker.db"
_APPLICATION_ID = b"SEEK"
_SQLITE_MAGIC = b"SQLite format 3\0"
_MIGRATIONS = Path(__file__).with_name("migrations")


def formats() -> list[str]:
    """Known from file names, since importing Alembic would slow every command."""
    return sorted(path.name.partition("_")[0] for path in (_MIGRATIONS / "versions").glob("[0-9]*.py"))


def looks_like_database(path: Path) -> bool:
    return path.suffix == ".db" or _header(path).startswith(_SQLITE_MAGIC)


def exists(path: Path) -> bool:
    """An empty file, such as `mktemp` makes, is a place for a database."""
    return path.exists() and (not path.is_file() or path.stat().st_size > 0)


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """The operating system holds the lock, so it dies with its process."""
    if not path.parent.is_dir():
        raise InputError(f"The folder {path.parent} does not exist.")
    if exists(path):
        _check_header(path)
    lock = FileLock(f"{path.resolve()}.lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError(
            f"Another Seeker is working on {path}. Wait for it or stop it; `seeker report` works meanwhile."
        ) from None
    except OSError as error:
        raise InputError(f"Cannot write beside {path}: {error.strerror}. Choose another place with --db.") from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def creating(path: Path) -> Iterator[Connection]:
    """The file appears under its name only when it is whole. The caller holds the lock."""
    draft = path.with_name(f"{path.name}.new")
    for leftover in (draft, *_companions(draft), *_companions(path)):
        leftover.unlink(missing_ok=True)
    with _connected(draft, "mode=rwc") as connection:
        connection.exec_driver_sql(f"PRAGMA application_id = {int.from_bytes(_APPLICATION_ID)}")
        _migrate(connection)
        yield connection
        connection.commit()
    draft.replace(path)


@contextmanager
def writing(path: Path) -> Iterator[Connection]:
    """The caller holds the lock."""
    outdated = _needs_migration(path)
    with _connected(path, "mode=rw", "journal_mode = WAL", "synchronous = NORMAL") as connection:
        if outdated:
            _migrate(connection)
            connection.commit()
        yield connection


@contextmanager
def reading(path: Path) -> Iterator[Connection]:
    """One consistent view, even while a run writes."""
    if _needs_migration(path):
        with locked(path), writing(path):
            pass
    with _connected_to_read(path) as connection:
        yield connection


def set_aside(path: Path) -> Path:
    """Rename a database, never overwriting another. The caller holds the lock."""
    _needs_migration(path)  # refuses what is not ours to rename
    stem, suffix = (path.name.removesuffix(SUFFIX), SUFFIX) if path.name.endswith(SUFFIX) else (path.stem, path.suffix)
    names = (path.with_name(f"{stem}.old{number}{suffix}") for number in count(1))
    target = next(name for name in names if not name.exists())
    olds, news = ((file, *_companions(file), failures_folder(file)) for file in (path, target))
    for old, new in zip(olds, news, strict=True):
        if old.exists():
            old.rename(new)
    return target


def failures_folder(path: Path) -> Path:
    return path.with_name(f"{path.name.removesuffix('.db')}.failures")


def last_written(path: Path) -> float:
    log = _companions(path)[0]
    return max(file.stat().st_mtime for file in (path, log) if file is path or exists(file))


def _companions(path: Path) -> list[Path]:
    return [path.with_name(path.name + ending) for ending in ("-wal", "-shm", "-journal")]


def _header(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(100)
    except OSError:
        return b""


def _check_header(path: Path) -> None:
    header = _header(path)
    if not header.startswith(_SQLITE_MAGIC) or header[68:72] != _APPLICATION_ID:
        raise InputError(f"{path} is not a Seeker database. It was left as it is.")


def _needs_migration(path: Path) -> bool:
    _check_header(path)
    try:
        with _connected_to_read(path) as connection:
            version = connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
    except DatabaseError as error:
        raise InputError(f"{path} is damaged ({error.orig}). It was left as it is.") from None
    if version not in formats():
        raise InputError(f"{path} is from a newer release of Seeker (format {version}). Upgrade Seeker to open it.")
    return bool(version != formats()[-1])


def _migrate(connection: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, "head")


@contextmanager
def _connected_to_read(path: Path) -> Iterator[Connection]:
    # A reader of a WAL database makes files beside it. Only one that may write removes them again,
    # and where they cannot be made at all, nobody is writing.
    if os.access(path, os.W_OK) and os.access(path.parent, os.W_OK):
        mode = "mode=rw"
    else:
        mode = "mode=ro" if _companions(path)[0].exists() else "immutable=1"
    with _connected(path, mode, "query_only = ON") as connection:
        yield connection


@contextmanager
def _connected(path: Path, mode: str, *pragmas: str) -> Iterator[Connection]:
    def connect() -> sqlite3.Connection:
        raw = sqlite3.connect(f"{path.resolve().as_uri()}?{mode}", uri=True, timeout=60, isolation_level=None)
        for pragma in pragmas:
            raw.execute(f"PRAGMA {pragma}")
        return raw

    engine = create_engine("sqlite://", creator=connect, poolclass=NullPool)
    # The driver would begin no transaction for a read or for DDL.
    event.listen(engine, "begin", lambda connection: connection.exec_driver_sql("BEGIN"))
    try:
        with engine.connect() as connection:
            yield connection
    except DatabaseError as error:
        cause = getattr(error.orig, "sqlite_errorname", "")
        if cause.startswith(("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_CANTOPEN", "SQLITE_READONLY", "SQLITE_BUSY")):
            raise FacilityError(
                f"Cannot write to {path}: {error.orig}. The disk may be full or read-only. Everything stored so "
                "far is safe; make room, then `seeker resume`."
            ) from None
        if cause.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
            raise InputError(f"{path} is damaged ({error.orig}). It was left as it is.") from None
        raise
