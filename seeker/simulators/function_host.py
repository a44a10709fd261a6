"""The process that calls a user's Python function. It runs as a script, and imports nothing of Seeker.

It reads a JSON list of inputs on a line, and answers each with a line: [seconds, outputs, error].
A line `null` says that it is ready for more, which is early if the calls turn out to be slow.
"""

import importlib
import importlib.util
import json
import os
import sys
import time
import traceback
from collections.abc import Callable, Mapping
from typing import Any

_SECONDS_FOR_A_LIST = 0.1


def load(target: str, study_dir: str) -> Callable[[dict[str, Any]], Any]:
    source, _, name = target.rpartition(":")
    if source.endswith(".py"):
        path = os.path.join(study_dir, os.path.expanduser(source))
        sys.path.insert(0, os.path.dirname(path))
        sys.argv = [path]
        spec = importlib.util.spec_from_file_location(os.path.basename(path)[:-3], path)
        assert spec and spec.loader
        module = importlib.util.module_from_spec(spec)
        sys.modules.setdefault(spec.name, module)
        spec.loader.exec_module(module)
    else:
        sys.path.insert(0, study_dir)
        module = importlib.import_module(source)
    function: Callable[[dict[str, Any]], Any] = getattr(module, name)
    return function


def plain(value: Any) -> Any:
    """For NumPy's numbers, Decimal and the like."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    return float(value) if hasattr(value, "__float__") else str(value)


def complaint(error: BaseException) -> str:
    traceback.print_exception(error.with_traceback(error.__traceback__ and error.__traceback__.tb_next))
    return "".join(traceback.format_exception_only(error)).strip().splitlines()[-1][:500]


def serve(target: str, study_dir: str) -> None:
    # The model may print and read as it likes: its output joins standard error, and its input is empty.
    questions, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    encode = json.JSONEncoder(default=plain, skipkeys=True).encode

    def answer(line: str) -> None:
        answers.write(f"{line}\n".encode())
        answers.flush()

    try:
        function = load(target, study_dir)
    except BaseException as error:
        answer(encode([0, None, complaint(error)]))
        return
    answer("null")
    for line in questions:
        deadline = time.perf_counter() + _SECONDS_FOR_A_LIST
        for inputs in json.loads(line):
            started = time.perf_counter()
            try:
                result = function(inputs)
                outputs = dict(result) if hasattr(result, "keys") else {} if result is None else {"value": result}
                reply = encode([time.perf_counter() - started, outputs, None])
            except BaseException as error:
                reply = encode([time.perf_counter() - started, None, complaint(error)])
            answer(reply)
            if time.perf_counter() > deadline:
                break
        answer("null")


if __name__ == "__main__":
    serve(*sys.argv[1:])
