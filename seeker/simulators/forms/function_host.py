"""The process that calls a user's Python function. It runs as a script, and imports nothing of Seeker.

The first line says how to call the function. Its pickle follows, if it is in no file. Then the host reads a JSON list
of inputs on a line, and answers each with a line: [seconds, outputs, error]. A line `null` says that it is ready for
more, which is early if calls are slow.
"""

import ast
import dataclasses
import difflib
import importlib
import importlib.machinery
import importlib.util
import inspect
import io
import json
import linecache
import os
import pickle
import re
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from types import ModuleType, SimpleNamespace
from typing import Any, BinaryIO

_SECONDS_FOR_A_LIST = 0.1
_NEAR_MISS = 0.8  # likeness of two names

Inputs = dict[str, Any]


def load(target: str, study_dir: str) -> Callable[..., Any]:
    source, _, name = target.rpartition(":")
    if source.endswith(".py"):
        module = load_file(os.path.normpath(os.path.join(study_dir, os.path.expanduser(source))), study_dir)
    else:
        sys.path.insert(0, study_dir)
        module = importlib.import_module(source)
    function: Callable[..., Any] = getattr(module, name)
    return function


def load_file(path: str, study_dir: str) -> ModuleType:
    sys.path.insert(0, os.path.dirname(path))
    sys.path.append(study_dir)
    sys.argv = [path]
    with open(path, "rb") as file:
        nodes = ast.walk(ast.parse(file.read(), path))
    if levels := max((node.level for node in nodes if isinstance(node, ast.ImportFrom)), default=0):
        return load_in_package(path, levels)
    spec = importlib.util.spec_from_file_location(os.path.basename(path)[:-3], path)
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    sys.modules.setdefault(spec.name, module)
    spec.loader.exec_module(module)
    return module


def load_in_package(path: str, levels: int) -> ModuleType:
    """For relative imports that go up so many levels."""
    top, names = os.path.dirname(path), [os.path.basename(path)[:-3]]
    while len(names) < levels or os.path.isfile(os.path.join(os.path.dirname(top), "__init__.py")):
        top, names = os.path.dirname(top), [os.path.basename(top), *names]
    name = os.path.basename(top)
    spec = None if name in sys.modules else importlib.machinery.PathFinder.find_spec(name, [os.path.dirname(top)])
    if not (spec and spec.submodule_search_locations and name.isidentifier()):
        spec = importlib.machinery.ModuleSpec("seeker_model", None, is_package=True)
    spec.submodule_search_locations = [top]
    package = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    if spec.loader:
        spec.loader.exec_module(package)
    return importlib.import_module(".".join([spec.name, *names]))


def unpickle(source: BinaryIO, size: int, version: str, path: list[str], cells: dict[str, list[str]]) -> Any:
    if version != (ours := "{}.{}".format(*sys.version_info)):
        raise RuntimeError(f"it was pickled by Python {version}, and this worker has {ours}.")
    sys.path[:0] = path
    linecache.cache.update({name: (0, None, lines, name) for name, lines in cells.items()})
    function, assignments = pickle.loads(source.read(size))
    for owner, name, value in assignments:  # what the caller has set on the modules that were just imported
        setattr(owner, name, value)
    return function


class Watched(dict[str, Any]):
    """Inputs that know whether anything was read from them."""

    was_read = False

    def __getattribute__(self, name: str) -> Any:
        if name != "was_read" and (not name.startswith("_") or name.startswith("__reduce")):
            self.was_read = True
        return super().__getattribute__(name)

    def __getitem__(self, key: str) -> Any:
        self.was_read = True
        return super().__getitem__(key)

    def __iter__(self) -> Iterator[str]:
        self.was_read = True
        return super().__iter__()

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


class Call:
    """The function, given its inputs as one mapping or as keywords."""

    def __init__(self, function: Callable[..., Any], names: list[str], keywords: bool | None) -> None:
        """`names` are the study's variables and parameters, and `seed`."""
        try:
            parameters = list(inspect.signature(function).parameters.values())
        except (TypeError, ValueError):  # compiled code may not tell
            parameters = [inspect.Parameter("args", inspect.Parameter.VAR_POSITIONAL)]
            parameters.append(inspect.Parameter("kwargs", inspect.Parameter.VAR_KEYWORD))
        named = [each.name for each in parameters if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)]
        self._function, self._keys = function, None
        # Such a function may take the mapping for one variable's value, and work without complaint.
        first = parameters[0] if parameters else None
        self._in_doubt = keywords is None and first and (first.name in names or first.kind == first.VAR_POSITIONAL)
        if wants_keywords(parameters, names) if keywords is None else keywords:
            takes_any = any(each.kind == each.VAR_KEYWORD for each in parameters)
            self._keys = {*named, *(names if takes_any else ())}
            if keywords is None:
                refuse_near_misses(set(names) - self._keys - {"seed"}, self._keys - set(names))

    def __call__(self, inputs: Inputs) -> Any:
        if self._keys is None and self._in_doubt:
            result = self._function(watched := Watched(inputs))
            if not watched.was_read:
                raise TypeError("it read none of its inputs. If that is meant, set `call: mapping`")
            self._in_doubt = False
            return result
        if self._keys is None:
            return self._function(inputs)
        return self._function(**{key: value for key, value in inputs.items() if key in self._keys})

    def described(self, inputs: Inputs) -> str:
        if self._keys is None:
            return (
                f"It was called with one mapping, whose keys are {', '.join(inputs)}. "
                "With `call: keywords` it would get the names that it takes as keywords."
            )
        passed = ", ".join(key for key in inputs if key in self._keys) or "none"
        return (
            f"It was called with these keywords: {passed}. "
            f"With `call: mapping` it would get one mapping, whose keys are {', '.join(inputs)}."
        )


def refuse_near_misses(not_taken: set[str], not_given: set[str]) -> None:
    for name in sorted(not_taken):
        others = [other for other in not_given if re.sub(r"\d", "", other) != re.sub(r"\d", "", name)]
        if close := difflib.get_close_matches(name, others, n=1, cutoff=_NEAR_MISS):
            raise TypeError(
                f"it takes `{close[0]}`, but the study has `{name}`, which would never reach it. Rename one, "
                "or set `call: keywords` under `simulator` if they are different things."
            )


def wants_keywords(parameters: list[inspect.Parameter], names: list[str]) -> bool:
    first = parameters[0] if parameters else None
    if first is None or first.kind in (first.KEYWORD_ONLY, first.VAR_KEYWORD):
        return True  # a mapping could not be passed
    if first.kind != first.POSITIONAL_OR_KEYWORD or (first.name not in names and first.default is first.empty):
        return False  # keywords could not fill it
    if sum(each.name in names for each in parameters) >= 2:
        return True
    if isinstance(first.default, int | float | str):
        raise TypeError(
            f"its parameter `{first.name}` expects one value, but would get the whole mapping of inputs. "
            "Set `call: keywords` under `simulator`, or `call: mapping` if that is meant."
        )
    return False


def fields_of(value: Any) -> Inputs | None:
    """Of a record of any usual kind."""
    if hasattr(value, "keys"):
        return dict(value)
    if hasattr(value, "_asdict"):
        return dict(value._asdict())
    if dataclasses.is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if hasattr(value, "model_dump"):
        return dict(value.model_dump())
    if hasattr(value, "__attrs_attrs__"):
        return {field.name: getattr(value, field.name) for field in value.__attrs_attrs__}
    return dict(vars(value)) if isinstance(value, SimpleNamespace) else None


def outputs_of(result: Any) -> Inputs:
    fields = fields_of(result)
    if fields is None:
        return {} if result is None else {"value": result}
    # JSON would write a named tuple as a list.
    return {name: outputs_of(value) if hasattr(value, "_asdict") else value for name, value in fields.items()}


def plain(value: Any) -> Any:
    """For NumPy's numbers, Decimal and the like."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if (fields := fields_of(value)) is not None:
        return fields
    return float(value) if hasattr(value, "__float__") else str(value)


def complaint(error: BaseException) -> str:
    frames = error.__traceback__
    while frames and frames.tb_frame.f_code.co_filename == __file__:
        frames = frames.tb_next
    traceback.print_exception(error.with_traceback(frames))
    return "".join(traceback.format_exception_only(error)).strip().splitlines()[-1][:500]


def serve(target: str, study_dir: str) -> None:
    # The model may print and read as it likes: its output joins standard error, and its input is empty.
    questions, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    for stream in (sys.stdout, sys.stderr):
        assert isinstance(stream, io.TextIOWrapper)
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # not Windows' narrow code page
    encode = json.JSONEncoder(default=plain, skipkeys=True).encode

    def answer(line: str) -> None:
        answers.write(f"{line}\n".encode())
        answers.flush()

    try:
        calling = json.loads(questions.readline())
        function = unpickle(questions, *calling["pickle"]) if "pickle" in calling else load(target, study_dir)
        call = Call(function, calling["names"], calling["keywords"])
    except BaseException as error:
        answer(encode([0, None, complaint(error)]))
        return
    answer("null")
    for line in questions:
        deadline = time.perf_counter() + _SECONDS_FOR_A_LIST
        for inputs in json.loads(line):
            started = time.perf_counter()
            try:
                outputs = outputs_of(call(inputs))
                reply = encode([time.perf_counter() - started, outputs, None])
            except BaseException as error:
                about_names = isinstance(error, TypeError | KeyError) or "id" in re.findall(r"\w+", str(error))
                reason = f"{complaint(error)}. {call.described(inputs)}" if about_names else complaint(error)
                reply = encode([time.perf_counter() - started, None, reason])
            answer(reply)
            if time.perf_counter() > deadline:
                break
        answer("null")


if __name__ == "__main__":
    serve(*sys.argv[1:])
