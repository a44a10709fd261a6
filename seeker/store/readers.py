"""Reading a database without changing it, whatever state it was left in and whoever is writing."""

import os
import shutil
import sqlite3
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from seeker.errors import FacilityError
from seeker.store.connections import connect, error_name, is_of_the_disk
from seeker.store.files import companions, has_content, journal_of, lease_of, log_of
from seeker.store.network import network_mount

_READ_ONLY = ("query_only = ON", "schema_version")  # the second is the first read, which opens the log
_NO_LOCKS = "vfs=win32-none" if os.name == "nt" else "vfs=unix-none"
_SECONDS_TO_CATCH_A_PAUSE = 30.0
_SECONDS_BETWEEN_TRIES = 0.02
_TRIES_BEFORE_DAMAGE = 5


@contextmanager
def reader(path: Path) -> Iterator[sqlite3.Connection]:
    # A journal is rolled back by writing, and across machines neither locks nor shared memory can be relied on.
    if network_mount(path) or has_content(journal_of(path)):
        with _private_copy(path) as copy, closing(connect(copy, "mode=rw", *_READ_ONLY)) as raw:
            yield raw
        return
    with closing(_in_place(path)) as raw:
        if shutil.disk_usage(path.parent).free < path.stat().st_size:
            raw.execute("PRAGMA temp_store = MEMORY")  # for sorting
        yield raw


def _in_place(path: Path) -> sqlite3.Connection:
    # A connection that may write would, as the last to close, move the log into the database and delete it.
    # With no log, that is only tidying up the empty files that it needs itself.
    has_log = has_content(log_of(path))
    may_tidy = not has_log and os.access(path, os.W_OK) and os.access(path.parent, os.W_OK)
    try:
        if may_tidy or log_of(path).exists():
            return connect(path, "mode=rw" if may_tidy else "mode=ro", *_READ_ONLY)
    except sqlite3.OperationalError as error:
        if not is_of_the_disk(error):
            raise
    # The log's index can be neither found nor made, so nobody is writing. In exclusive mode it is built in memory.
    if has_log:
        return connect(path, f"mode=ro&{_NO_LOCKS}", "locking_mode = EXCLUSIVE", *_READ_ONLY)
    return connect(path, "immutable=1", *_READ_ONLY)


@contextmanager
def _private_copy(path: Path) -> Iterator[Path]:
    """As it stood between two commits. It also keeps a slow reader from holding up a writer that has no log."""
    with ExitStack() as cleanup:
        try:
            copy = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="seeker-")), "copy.db")
            _copy_at_a_pause(path, copy)
        except OSError as error:
            raise FacilityError(f"Cannot copy {path} to a temporary folder to read it: {error}.") from None
        yield copy


def _copy_at_a_pause(path: Path, copy: Path) -> None:
    deadline, flawed = time.monotonic() + _SECONDS_TO_CATCH_A_PAUSE, 0
    while time.monotonic() < deadline:
        for leftover in (copy, *companions(copy)):
            leftover.unlink(missing_ok=True)
        if _copied(path, copy, _version(path)):
            # With no writer, a flaw that stays is the file's own, and reading it will say so.
            if _is_whole(copy) or (flawed >= _TRIES_BEFORE_DAMAGE and not lease_of(path).exists()):
                return
            flawed += 1
        time.sleep(_SECONDS_BETWEEN_TRIES)
    raise FacilityError(f"{path} changes too quickly to be read across the network. Try again later.")


def _copied(path: Path, copy: Path, before: tuple[int, int]) -> bool:
    """Whether it was copied without a change to it meanwhile."""
    if lease_of(path).exists() and not log_of(path).exists():  # the writer may be in this very process
        try:
            with closing(connect(path, "mode=ro")) as source, closing(connect(copy, "mode=rwc")) as target:
                source.execute("BEGIN")
                source.execute("SELECT count(*) FROM sqlite_master").fetchall()
                source.backup(target)
                return _version(path) == before
        except sqlite3.DatabaseError as error:
            if error_name(error) != "SQLITE_READONLY_ROLLBACK":
                return False
    # Nobody on this machine is writing, so there is no lock to lose. SQLite recovers the copy.
    try:
        for name_of in (journal_of, log_of):
            if has_content(name_of(path)):
                shutil.copyfile(name_of(path), name_of(copy))
    except FileNotFoundError:
        return False
    shutil.copyfile(path, copy)
    return _version(path) == before


def _version(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_mtime_ns, status.st_size


def _is_whole(copy: Path) -> bool:
    """A network's caches can mix old pages with new ones."""
    try:
        with closing(connect(copy, "mode=rw")) as raw:
            return raw.execute("PRAGMA integrity_check(1)").fetchall() == [("ok",)]
    except sqlite3.DatabaseError:
        return False
