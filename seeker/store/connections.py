"""Connections to SQLite, and its errors in the user's terms."""

import os
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import quote

from sqlalchemy import Connection, NullPool, create_engine, event
from sqlalchemy.exc import DatabaseError

from seeker.errors import FacilityError, InputError

_SECONDS_TO_WAIT_FOR_A_LOCK = 60
_OF_THE_DISK = ("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_CANTOPEN", "SQLITE_READONLY", "SQLITE_PROTOCOL")


def connect(path: Path, mode: str, *pragmas: str) -> sqlite3.Connection:
    """`mode` is the query of SQLite's URI."""
    # With its slashes escaped too, since SQLite refuses the host in file://server/share.
    uri = f"file:{quote(os.fsencode(path.resolve()), safe='')}?{mode}"
    raw = sqlite3.connect(uri, uri=True, timeout=_SECONDS_TO_WAIT_FOR_A_LOCK, isolation_level=None)
    try:
        for pragma in pragmas:
            raw.execute(f"PRAGMA {pragma}").fetchall()
    except BaseException:
        raw.close()
        raise
    return raw


@contextmanager
def managed(raw: sqlite3.Connection) -> Iterator[Connection]:
    """Closes it at the end."""
    engine = create_engine("sqlite://", creator=lambda: raw, poolclass=NullPool)
    # The driver would begin no transaction for a read or for DDL.
    event.listen(engine, "begin", lambda connection: connection.exec_driver_sql("BEGIN"))
    with closing(raw), engine.connect() as connection:
        yield connection


def error_name(error: BaseException | None) -> str:
    return getattr(error, "sqlite_errorname", "")


def is_of_the_disk(error: BaseException | None) -> bool:
    return error_name(error).startswith(_OF_THE_DISK)


def not_ours(path: Path) -> InputError:
    return InputError(f"{path} is not a Seeker database. It was left as it is.")


@contextmanager
def explained(path: Path, writes: bool) -> Iterator[None]:
    try:
        yield
    except (DatabaseError, sqlite3.DatabaseError) as error:
        original = error.orig if isinstance(error, DatabaseError) else error
        name, cause = error_name(original), str(original)
        if name.startswith("SQLITE_NOTADB"):
            raise not_ours(path) from None
        if name.startswith("SQLITE_CORRUPT"):
            raise InputError(f"{path} is damaged ({cause}). It was left as it is.") from None
        if name.startswith("SQLITE_BUSY"):
            raise FacilityError(
                f"Another program keeps {path} locked. Everything stored so far is safe; close it, and try again."
            ) from None
        if not is_of_the_disk(original):
            raise
        if sys.platform == "win32" and name.startswith("SQLITE_CANTOPEN"):
            cause = f"{cause}, perhaps because another program has it open"
        if writes:
            raise FacilityError(
                f"Cannot write to {path}: {cause}. The disk may be full or read-only. Everything stored so "
                "far is safe; make room, then `seeker resume`."
            ) from None
        raise InputError(f"Cannot read {path}: {cause}. It was left as it is.") from None
