"""A user's own search method or selection procedure, named as `file.py:Name`."""

import importlib.util
import os
import sys
import traceback
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import Any

import numpy as np

from seeker.errors import InputError, SeekerError
from seeker.rounds import Reply, Round, Verdict
from seeker.search.context import Search, Stalled


def is_plugin(name: str) -> bool:
    return name.rpartition(":")[0].endswith(".py")


def load_plugin(name: str, folder: Path) -> Callable[..., Any]:
    """Raises ValueError with a message for the user."""
    file, _, attribute = name.rpartition(":")
    path = folder / os.path.expanduser(file)
    spec = importlib.util.spec_from_file_location(f"seeker_plugin_{path.stem}", path)
    if not path.is_file() or spec is None or spec.loader is None:
        raise ValueError(f"there is no {file} in {folder}.")
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    with _its_own_fault(name):
        spec.loader.exec_module(module)
    function = getattr(module, attribute, None)
    if not callable(function):
        raise ValueError(f"{file} has no function or class `{attribute}`.")

    @wraps(function, updated=())
    def guarded(given: Any, **settings: Any) -> Generator[Round, Reply, Verdict | None]:
        with _its_own_fault(name):
            steps, reply = iter(function(given, **settings)), None
        while True:
            with _its_own_fault(name):
                try:
                    request = steps.send(reply)
                except StopIteration as end:
                    return None if isinstance(given, Search) else _checked_verdict(end.value, len(given))
                _check_round(request, given)
            reply = yield request

    return guarded


@contextmanager
def _its_own_fault(name: str) -> Iterator[None]:
    try:
        yield
    except (SeekerError, Stalled):
        raise
    except Exception as error:
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename != __file__]
        where = "".join(traceback.format_list(frames[-4:]))
        raise InputError(f"{name} failed: {error!r}\n{where}".rstrip()) from None


def _check_round(request: object, given: Any) -> None:
    if not isinstance(request, Round):
        raise TypeError(f"it must yield a seeker.Round, not {type(request).__name__}; `yield from` may be missing")
    if (request.count < 0).any() or (request.first < 0).any() or len(set(request.systems)) < len(request.systems):
        raise ValueError("a round names each system once, with positions and counts of at least 0")
    for system in request.systems:
        if isinstance(given, Search):
            sizes = (variable.size for variable in given.space.variables)
            on_grid = all(
                type(position) is int and 0 <= position < size for position, size in zip(system, sizes, strict=True)
            )
            if not (on_grid and given.space.allows(system)):
                raise ValueError(f"{system} is not an allowed system, as a tuple of Python integers")
        elif not 0 <= system < len(given):
            raise ValueError(f"{system} is not the index of a system")


def _checked_verdict(verdict: object, size: int) -> Verdict:
    if not isinstance(verdict, Verdict):
        raise TypeError(f"it must return a seeker.Verdict, not {type(verdict).__name__}")
    contenders = np.asarray(verdict.contenders, np.int64)
    if not len(contenders) or not ((contenders >= 0) & (contenders < size)).all():
        raise ValueError("its contenders must be indices of the field, at least one")
    if verdict.pick is not None and verdict.pick not in contenders:
        raise ValueError("its pick must be one of its contenders")
    if verdict.met and verdict.kind != "subset" and (verdict.pick is None or not verdict.delta):
        raise ValueError("a verdict that is met needs a pick and a delta")
    return replace(verdict, contenders=contenders, delta=verdict.delta and float(verdict.delta))
