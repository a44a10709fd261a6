"""From any callable to what a worker needs to call it."""

import functools
import hashlib
import io
import linecache
import logging
import marshal
import operator
import os
import re
import sys
from collections.abc import Callable
from types import CodeType, FunctionType, MethodType
from typing import Any

import cloudpickle

from seeker.api.fingerprint import CACHED, Fingerprint, captured_by, shared_generator, users_modules
from seeker.api.module_state import Assignment, assignments_on, is_working_state
from seeker.errors import InputError
from seeker.phrases import listed
from seeker.study.given_function import GivenFunction


def given_function(function: Callable[..., object]) -> GivenFunction:
    name = _name_of(function)
    try:
        pickled, cells = _pickled((function, []))
    except Exception as error:
        raise _unpicklable(name, function, error) from None
    fingerprint = Fingerprint()
    try:
        digest = fingerprint.of(function)
    except Exception:  # as of data that are nested too deep. This may see a change where there is none.
        digest = hashlib.sha256(pickled).digest()
    if assignments := list(filter(_can_travel, assignments_on(users_modules(fingerprint.imported)))):
        paths = listed(f"`{each.path}`" for each in assignments)
        logging.getLogger("seeker").info("The workers get %s as set here, and not as the module's file sets it.", paths)
        pickled, cells = _pickled((function, [(each.owner, each.name, each.value) for each in assignments]))
        # A private name is likely to be a cache, which an earlier call here has filled.
        public = [(each.path, each.digest) for each in assignments if not re.match("_[^_]", each.name)]
        digest = fingerprint.of([digest, public]) if public else digest
    return GivenFunction(
        name=name,
        pickled=pickled,
        python_version="{}.{}".format(*sys.version_info),
        import_path=tuple(os.path.abspath(entry) for entry in sys.path if isinstance(entry, str)),
        folder=os.getcwd(),
        cells=cells,
        fingerprint=digest.hex(),
        module_files=tuple(sorted(users_modules(fingerprint.imported | fingerprint.copied_from).values())),
    )


def _can_travel(assignment: Assignment) -> bool:
    """Raises InputError if it cannot, unless the function makes it anew in any case."""
    try:
        _pickled(assignment.value)
    except Exception as error:
        if is_working_state(assignment):
            return False
        raise _unpicklable(assignment.path, assignment.value, error) from None
    return True


def _unpicklable(name: str, value: object, error: Exception) -> InputError:
    names = _way_to_the_culprit(value, set())
    culprit = f"It uses {', which uses '.join(f'`{name}`' for name in names)}: " if names else ""
    return InputError(
        f"`simulate` runs in other processes, and `{name}` cannot be pickled for them. {culprit}{error}. "
        "Make such an object (a lock, a connection, an open file, a generator) inside the function."
    )


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.cells: dict[str, list[str]] = {}

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):  # cloudpickle would drop its file's name, which a traceback needs
            if not os.path.exists(value.co_filename):
                self.cells[value.co_filename] = linecache.getlines(value.co_filename)
            return marshal.loads, (marshal.dumps(value),)
        if isinstance(value, functools.cached_property):  # which holds a lock in Python 3.11
            return functools.cached_property, (value.func,), {"attrname": value.attrname}
        # After `from random import gauss`, or in a SciPy distribution, a copy would not hear the model's seed.
        if module := shared_generator(value):
            return operator.attrgetter("random.__self__"), (module,)
        if isinstance(value, CACHED) and value.__module__ == "__main__":  # which is pickled by name
            size, typed = operator.itemgetter("maxsize", "typed")(value.cache_parameters())
            return lambda function: functools.lru_cache(size, typed)(function), (value.__wrapped__,)
        return super().reducer_override(value)


def _pickled(value: object) -> tuple[bytes, dict[str, list[str]]]:
    with io.BytesIO() as file:
        pickler = _Pickler(file)
        pickler.dump(value)
        return file.getvalue(), pickler.cells


def _name_of(function: object) -> str:
    if isinstance(function, functools.partial):
        return _name_of(function.func)
    return str(getattr(function, "__name__", "") or type(function).__name__)


def _way_to_the_culprit(value: object, seen: set[int]) -> list[str]:
    """The names that lead from a value to the part of it that cannot be pickled."""
    seen.add(id(value))
    for name, part in _parts(value).items():
        try:
            if id(part) not in seen:
                _pickled(part)
        except Exception:
            return [name, *_way_to_the_culprit(part, seen)]
    return []


def _parts(value: object) -> dict[str, object]:
    if isinstance(value, FunctionType):
        return captured_by(value)
    if isinstance(value, functools.partial):
        return {_name_of(value): value.func, **value.keywords}
    if isinstance(value, MethodType):
        return {"self": value.__self__}
    is_a_librarys = type(value).__module__ not in ("__main__", "builtins") and not callable(value)
    return {} if is_a_librarys else dict(getattr(value, "__dict__", {}))
