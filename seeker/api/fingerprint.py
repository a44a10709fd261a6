"""A digest of what a function does: its code and the data that it captures.

Its pickle will not serve, since that differs after a restart: it has the cells' file names, an id for each class, and
sets in the order of their hashes.
"""

import dis
import functools
import hashlib
import random
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from pickle import HIGHEST_PROTOCOL, PickleBuffer
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

CACHED: Any = type(functools.cache(print))
_ATOMS = {type(None), bool, int, float, complex, str}  # their `repr` says all


def shared_generator(value: object) -> ModuleType | None:
    """The module whose global random generator it is."""
    modules: list[Any] = [random, np.random]
    return next((module for module in modules if value is module.random.__self__), None)


def captured_by(function: FunctionType) -> dict[str, object]:
    """The globals and the enclosing variables that it names."""
    names = arguments_of(function.__code__, "LOAD_GLOBAL", "LOAD_NAME")
    captured = {name: function.__globals__[name] for name in names if name in function.__globals__}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # not assigned yet
            captured[name] = cell.cell_contents
    return captured


class Fingerprint:
    def __init__(self) -> None:
        self.imported: set[str] = set()  # the modules that a worker imports for it
        self.copied_from: set[str] = set()  # and those whose definitions it gets as copies
        self._digests: dict[int, tuple[bytes, object]] = {}  # with the value, lest its id be used again

    def of(self, value: Any) -> bytes:
        if type(value) in _ATOMS or (type(value) in (list, tuple) and set(map(type, value)) <= _ATOMS):
            return _hashed([repr(value).encode()])
        if type(value) in (bytes, bytearray, PickleBuffer):
            return _hashed([bytes(value)])
        if id(value) not in self._digests:
            self._digests[id(value)] = b"itself", value
            parts = map(self.of, self._parts(value))
            digest = _hashed([type(value).__name__.encode(), *(sorted(parts) if _is_set(value) else parts)])
            self._digests[id(value)] = digest, value
        return self._digests[id(value)][0]

    def _parts(self, value: Any) -> Iterable[object]:
        pandas = sys.modules.get("pandas")
        if type(value) in (list, tuple) or _is_set(value):
            return list(value)
        if type(value) is dict:
            return list(value), list(value.values())
        if isinstance(value, ModuleType):
            self.imported.add(value.__name__)
            return [value.__name__]
        if isinstance(value, CodeType):
            signature = value.co_argcount, value.co_kwonlyargcount, value.co_flags, value.co_varnames
            return value.co_code, value.co_consts, value.co_names, signature
        if isinstance(value, FunctionType | type | CACHED):
            return self._definition(value)
        # Arrays and tables count by their values, whatever their layout in memory and their caches.
        if type(value) is np.ndarray:
            return str(value.dtype), value.shape, value.tolist() if value.dtype.hasobject else value.tobytes()
        if pandas and isinstance(value, pandas.DataFrame):
            return value.columns, *(column for _, column in value.items())
        if pandas and isinstance(value, pandas.Series | pandas.Index):
            return value.name, str(value.dtype), np.asarray(value.values), getattr(value, "index", None)
        if isinstance(value, functools.cached_property):
            return [value.func]
        if shared_generator(value):
            return []
        if isinstance(compiled := getattr(value, "__dict__", {}).get("py_func"), FunctionType):  # by Numba
            return [compiled]
        reduce = cloudpickle.Pickler.dispatch_table.get(type(value))
        reduced = reduce(value) if reduce else value.__reduce_ex__(HIGHEST_PROTOCOL)
        if isinstance(reduced, str):
            return [reduced]
        return [*reduced[:3], *(list(part) if isinstance(part, Iterator) else part for part in reduced[3:])]

    def _definition(self, value: Any) -> Iterable[object]:
        """What a worker imports counts by its name, and by its module's file."""
        module, name = value.__module__, value.__qualname__
        found = functools.reduce(
            lambda owner, part: getattr(owner, part, None), name.split("."), sys.modules.get(module)
        )
        if module == "builtins" or (module != "__main__" and found is value):
            self.imported.add(module)
            return module, name
        self.copied_from.add(module)
        if isinstance(value, type):
            # Python and libraries keep line numbers, ids and caches under special names.
            own = {key: each for key, each in vars(value).items() if _is_behaviour(key, each)}
            return name, value.__bases__, own
        if isinstance(value, CACHED):
            return [value.__wrapped__]
        self.imported.update(arguments_of(value.__code__, "IMPORT_NAME"))
        return value.__code__, value.__defaults__, value.__kwdefaults__, vars(value), captured_by(value)


def users_modules(names: Iterable[object]) -> dict[str, str]:
    """These modules and those that they use, each with its file; but not Python's own, or installed libraries."""
    files, seen, unseen = dict[str, str](), set[str](), list(names)
    while unseen:
        if not isinstance(name := unseen.pop(), str) or name in ("", "__main__") or name in seen:
            continue
        seen.add(name)
        if module := sys.modules.get(name):
            file = getattr(module, "__file__", None)
        else:  # imported only inside the function
            spec = None if "." in name else find_spec(name)
            file = spec.origin if spec and spec.has_location else None
        if name.partition(".")[0] in (*sys.stdlib_module_names, "seeker") or (file and _is_installed(file)):
            continue
        files |= {name: file} if file else {}
        for member in list(vars(module).values()) if module else ():
            unseen.append(member.__name__ if isinstance(member, ModuleType) else _module_of(member))
    return files


def _is_installed(file: str) -> bool:
    return not {"site-packages", "dist-packages"}.isdisjoint(Path(file).parts)


def _module_of(value: object) -> object:
    return value.__module__ if isinstance(value, FunctionType | type | CACHED) else type(value).__module__


def _is_set(value: object) -> bool:
    return isinstance(value, set | frozenset)


def _is_behaviour(name: str, member: object) -> bool:
    is_special = name.startswith(("__", "_abc_")) and name != "__pydantic_fields__"
    return not is_special or isinstance(member, FunctionType)


def arguments_of(code: CodeType, *operations: str) -> list[str]:
    own = [step.argval for step in dis.get_instructions(code) if step.opname in operations]
    inner = (each for each in code.co_consts if isinstance(each, CodeType))
    return own + [name for each in inner for name in arguments_of(each, *operations)]


def _hashed(parts: Iterable[bytes]) -> bytes:
    return hashlib.sha256(b"".join(parts)).digest()
