"""Renaming and deleting a database's files, which Windows refuses while any program has them open."""

import sys
import time
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from itertools import count
from pathlib import Path

from seeker.errors import InputError

_TRIES = 20 if sys.platform == "win32" else 1  # a virus scanner or an indexer soon lets go
_SECONDS_BETWEEN_TRIES = 0.1


def unused_old_name(path: Path, stem: str, suffix: str) -> Path:
    names = (path.with_name(f"{stem}.old{number}{suffix}") for number in count(1))
    return next(name for name in names if not name.exists())


def move_all(moves: Iterable[tuple[Path, Path]]) -> None:
    """All or none: a database must not be parted from its log."""
    with ExitStack() as undo:
        for old, new in moves:
            _move(old, new)
            undo.callback(_move, new, old)
        undo.pop_all()


def delete(path: Path) -> None:
    _patiently(lambda: path.unlink(missing_ok=True), "delete", path)


def _move(old: Path, new: Path) -> None:
    _patiently(lambda: old.replace(new), "rename", old)


def _patiently(action: Callable[[], object], verb: str, path: Path) -> None:
    for tries_left in reversed(range(_TRIES)):
        try:
            action()
            return
        except OSError as error:
            if not tries_left:
                cause = (error.strerror or "").rstrip(".")
                raise InputError(
                    f"Cannot {verb} {path}: {cause}. If another program has it open, close that and try again; "
                    "or choose another place with --db. Nothing was changed."
                ) from None
            time.sleep(_SECONDS_BETWEEN_TRIES)
