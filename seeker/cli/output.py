"""Results on standard output or in a file."""

import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from io import TextIOWrapper
from pathlib import Path
from typing import TextIO

from rich.console import Console

from seeker.errors import InputError
from seeker.report import terminal
from seeker.report.result import result
from seeker.report.summary import Summary
from seeker.store import database


@contextmanager
def destination(path: Path | None = None) -> Iterator[TextIO]:
    try:
        if path is None or str(path) == "-":
            if isinstance(sys.stdout, TextIOWrapper):
                sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="replace")
            yield sys.stdout
            sys.stdout.flush()
            return
        if path.is_file() and (database.looks_like_database(path) or path.suffix in (".yaml", ".yml")):
            raise InputError(f"--output would overwrite {path}. Choose another name.")
        with path.expanduser().open("w", encoding="utf-8", newline="") as file:
            yield file
    except OSError as error:
        # Python would try to flush standard output again on its way out, and complain.
        if path is None:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"Cannot write {path or 'the output'}: {error.strerror}.") from None


def print_as(format: str, file: TextIO, data: object, for_people: Callable[[Console], None]) -> None:
    if format == "json":
        print(json.dumps(data, indent=2, allow_nan=False), file=file)
        return
    console = Console(file=file, width=None if file.isatty() else 200)
    with console.capture() as captured:  # rich itself would exit on a closed pipe
        for_people(console)
    file.write("".join(line.rstrip() + "\n" for line in captured.get().splitlines()))


def print_result(summary: Summary, format: str, file: TextIO, top: int | None = None) -> None:
    found = result(summary, top)
    print_as(format, file, found, lambda console: terminal.print_result(console, summary, found, top))
