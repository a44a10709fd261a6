"""The one rule by which a command writes a file: nothing of the user's is lost.

1. A file that the study uses is refused, and so is a trip with results that have not been told.
2. The same command's own earlier output is replaced, if it is still as it was written.
3. Any other file is set aside under another name.

The new file takes its place only once it is whole.
"""

import filecmp
import hashlib
import os
import shutil
import sys
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from seeker.engine.opening.model_files import model_files
from seeker.engine.opening.plugins import is_plugin
from seeker.engine.opening.workspace import Workspace
from seeker.errors import InputError
from seeker.frontend.output import standard_output
from seeker.store import database
from seeker.store.files import OwnFiles
from seeker.store.moving import move_all, unused_old_name
from seeker.store.records import OPEN
from seeker.study.model import Study
from seeker.tables.options import TableOptions
from seeker.tables.told import open_told

Note = Callable[[str], None]

_NANOSECONDS = 10**9
_TICK = 100  # nanoseconds; the finest that Windows keeps


def refuse_a_file_in_use(path: Path | None, study: Study, its_database: Path, open_ids: Collection[int] = ()) -> None:
    """`open_ids` are those of the study's open trip."""
    if path is None or not (path := path.expanduser()).is_file():
        return
    folder = study.path.parent
    names = study.search.method.name, study.selection.procedure.name
    plugins = [os.path.expanduser(name.rpartition(":")[0]) for name in names if is_plugin(name)]
    paths = [study.path, study.start_table, *(folder / name for name in (*model_files(study, its_database), *plugins))]
    is_ours = path in OwnFiles(its_database) or database.looks_like_database(path)
    if is_ours or any(each and each.is_file() and each.samefile(path) for each in paths):
        raise InputError(f"--output would overwrite {path}, which a study uses. Choose another name.")
    if open_ids and _has_results_for(path, study, open_ids):
        raise InputError(f"{path} has results that have not been told. `seeker tell` it first, or choose another name.")


def _has_results_for(path: Path, study: Study, ids: Collection[int]) -> bool:
    """Whether it is a table in which anything is written beside these ids, readable or not."""
    try:
        table = open_told(path, study, TableOptions())
        key, *results = map(table.find, ("id", *study.needed_outputs, "objective", "status"))
    except InputError:
        return False
    rows = [row for row in table.rows if key is not None and table.cell_number(row, key) in ids]
    return any(table.text(row, at) for row in rows for at in results if at is not None)


def refuse_a_file_used_by(workspace: Workspace, path: Path | None) -> None:
    if path:
        open_ids = {request.id for request in workspace.store.requests.in_state(OPEN)}
        refuse_a_file_in_use(path, workspace.study_as_written(), workspace.database, open_ids)


@contextmanager
def writing_about(workspace: Workspace, path: Path | None, command: str, note: Note) -> Iterator[TextIO]:
    """For a command that only reads. After `--fresh`, its earlier output is another study's."""
    refuse_a_file_used_by(workspace, path)
    kind = f"{command} {workspace.database.resolve()} {workspace.store.revisions()[0].created_at}"
    with writing(path, kind, note) as file:
        yield file


@contextmanager
def writing(path: Path | None, kind: str, note: Note) -> Iterator[TextIO]:
    """None and `-` are standard output. Two files of one `kind` are the same command's output for the same study."""
    if path is None or str(path) == "-":
        with standard_output() as file:
            yield file
        return
    path = path.expanduser()
    try:
        if path.exists() and not path.is_file():  # a pipe or a device
            with _opened(path) as file:
                yield file
            return
        target = path.resolve()
        draft = target.with_name(f".seeker-{os.getpid()}.part")
        try:
            with _opened(draft) as file:
                yield file
            if target.exists():
                shutil.copymode(target, draft)
                if not _may_be_replaced(target, draft, kind):
                    move_all([(target, kept := unused_old_name(target, target.stem, target.suffix))])
                    shown = kept if path.is_symlink() else path.with_name(kept.name)
                    note(f"The earlier {path.name} is kept as {shown}")
            _mark(draft, kind)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        pass
    except OSError as error:
        may_be_open = sys.platform == "win32" and isinstance(error, PermissionError)
        hint = " If another program has it open, close it there." if may_be_open else ""
        raise InputError(f"Cannot write {path}: {error.strerror}.{hint}") from None


def _opened(path: Path) -> TextIO:
    return path.open("w", encoding="utf-8", errors="replace", newline="")


def _mark(path: Path, kind: str) -> None:
    """Dates it within the last second, at a fraction that is a checksum. Whatever saves it again removes that mark.

    A table has no place for a signature, and a command that only reads keeps no record. Where a file system has no such
    fine times, every earlier file is set aside.
    """
    now, fraction = time.time_ns(), _checksum(path, kind)
    with suppress(OSError):
        os.utime(path, ns=(now, now - (now - fraction) % _NANOSECONDS))


def _may_be_replaced(old: Path, new: Path, kind: str) -> bool:
    status = old.stat()
    is_marked = status.st_mtime_ns % _NANOSECONDS == _checksum(old, kind)
    return is_marked or not status.st_size or filecmp.cmp(old, new, shallow=False)


def _checksum(path: Path, kind: str) -> int:
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, lambda: hashlib.sha256(os.fsencode(kind))).digest()
    return int.from_bytes(digest) % (_NANOSECONDS // _TICK) * _TICK
