"""What the caller has set on the modules that a worker imports, as in `model.RATE = 7`.

A worker imports a module from its file. To see how the caller's differs, it is imported in a new process too, and the
two are compared by digests. A value that differs between two new processes, such as a start time or a temporary
folder, is each process's own, and stays so.
"""

import enum
import functools
import json
import os
import random
import subprocess
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from importlib import import_module
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from seeker.api.fingerprint import Fingerprint, arguments_of
from seeker.errors import InputError
from seeker.simulators.workdir import fingerprint

_IN_A_NEW_PROCESS = "SEEKER_IMPORTS_ONLY"  # an environment variable
_SECONDS_TO_IMPORT = 120
_DEFINITION = "definition"  # in place of the digest of a function or a class, whose parts have their own
_GENERATORS = (random.Random, np.random.Generator, np.random.RandomState, np.random.BitGenerator)
_first_seen: dict[str, tuple[object, str]] = {}  # by module: which import of it that was, and its file's fingerprint

Digests = dict[str, str]  # by a path such as `model.Config.rate`


class Assignment(NamedTuple):
    path: str
    owner: Any  # a module, or one of its classes or functions
    name: str
    value: object
    digest: str


class _Settings(Fingerprint):
    """A generator's state and an open resource are no settings. A function's globals are compared on their own."""

    def _parts(self, value: Any) -> Iterable[object]:
        if isinstance(value, _GENERATORS):
            return []
        if isinstance(value, FunctionType) and value.__module__ != "__main__":
            return value.__module__, value.__qualname__, value.__defaults__, value.__closure__
        try:
            return super()._parts(value)
        except Exception:
            return []


def assignments_on(files: Mapping[str, str]) -> list[Assignment]:
    """For these modules, each with its file. Raises InputError if one was edited after it was imported."""
    if os.environ.get(_IN_A_NEW_PROCESS):
        raise InputError("A module that starts a study when it is imported cannot be imported by its workers.")
    stamps = {name: fingerprint(Path(file)) for name, file in sorted(files.items()) if name in sys.modules}
    if not stamps:
        return []
    setting = tuple(stamps.items()), os.getcwd(), tuple(map(str, sys.path)), tuple(os.environ.items())
    fresh, found = _as_imported(*setting, attempt=1), []
    for name, stamp in stamps.items():
        module = sys.modules[name]
        if _first_seen.get(name, (None,))[0] is not module.__spec__:
            _first_seen[name] = module.__spec__, stamp
        differing = [each for each in _attributes(module) if name in fresh and fresh.get(each.path) != each.digest]
        again = _as_imported(*setting, attempt=2) if differing else {}
        differing = [each for each in differing if fresh.get(each.path) == again.get(each.path)]
        values = [each for each in differing if each.name != "__code__" and each.digest != _DEFINITION]
        is_as_written = type(module.__loader__) is SourceFileLoader  # pytest, for one, rewrites the code
        has_other_code = is_as_written and any(each.name == "__code__" and each.path in fresh for each in differing)
        if has_other_code or (values and _first_seen[name][1] != stamp):
            raise InputError(
                f"{files[name]} was edited after it was imported, so it is unclear which version is meant. "
                f"Load it again with `importlib.reload({name})`, or restart Python."
            )
        found += values
    return found


def is_working_state(assignment: Assignment) -> bool:
    """Whether the module's own functions set it, as with `global env`."""
    functions = (each for each in vars(assignment.owner).values() if isinstance(each, FunctionType))
    return any(assignment.name in arguments_of(each.__code__, "STORE_GLOBAL") for each in functions)


def _attributes(module: ModuleType) -> Iterator[Assignment]:
    """Those of the module, and of the classes and functions that it defines."""
    settings = _Settings()

    def of(owner: Any, path: str) -> Iterator[Assignment]:
        members = {name: value for name, value in list(vars(owner).items()) if _may_be_set(name, value)}
        if isinstance(owner, FunctionType):
            members |= {name: getattr(owner, name) for name in ("__code__", "__defaults__", "__kwdefaults__")}
        for name, value in members.items():
            own = f"{path}.{name}"
            if isinstance(value, type | FunctionType) and f"{value.__module__}.{value.__qualname__}" == own:
                yield Assignment(own, owner, name, value, _DEFINITION)
                yield from () if isinstance(value, enum.EnumType) else of(value, own)
            else:
                with suppress(RecursionError):
                    yield Assignment(own, owner, name, value, settings.of(value).hex())

    return of(module, module.__name__)


def _may_be_set(name: str, value: object) -> bool:
    is_pythons = name.startswith(("__", "_abc_", "@")) and not isinstance(value, FunctionType)
    return not (is_pythons or isinstance(value, ModuleType))


@functools.lru_cache(maxsize=16)
def _as_imported(
    modules: tuple[tuple[str, str], ...], folder: str, path: tuple[str, ...], environment: Any, attempt: int
) -> Digests:
    """In a new process. A module that could be imported is among the keys; of any other, the workers will tell."""
    script = "import json, sys; names, sys.path[:0] = json.load(sys.stdin); import seeker.api.module_state as it"
    command = [sys.executable, "-P", *["-O"] * sys.flags.optimize, "-c", f"{script}; it.print_digests(names)"]
    with suppress(OSError, ValueError, subprocess.TimeoutExpired):
        printed = subprocess.run(
            command,
            input=json.dumps([[name for name, _ in modules], path]).encode(),
            capture_output=True,
            cwd=folder,
            env=dict(environment) | {_IN_A_NEW_PROCESS: "1"},
            timeout=_SECONDS_TO_IMPORT,
        ).stdout
        return dict(json.loads(printed))
    return {}


def print_digests(names: list[str]) -> None:
    """What the new process runs. Whatever the modules print goes to standard error."""
    answer, modules = os.fdopen(os.dup(1), "w"), []
    os.dup2(2, 1)
    for name in names:
        with suppress(BaseException):
            modules.append(import_module(name))
    digests = {each.path: each.digest for module in modules for each in _attributes(module)}
    with answer:
        json.dump({module.__name__: _DEFINITION for module in modules} | digests, answer)
    os._exit(0)  # without waiting for a thread that a module may have started
