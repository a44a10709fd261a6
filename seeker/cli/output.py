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
from seeker.report import export, terminal
from seeker.report.result import result
from seeker.report.summary import Summary
from seeker.store import database
from seeker.store.files import OwnFiles


@contextmanager
def destination(path: Path | None = None) -> Iterator[TextIO]:
    try:
        if path is None or str(path) == "-":
            if isinstance(sys.stdout, TextIOWrapper):
                sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="replace")
            yield sys.stdout
            sys.stdout.flush()
            return
        path = path.expanduser()
        is_ours = path in OwnFiles(None) or path.suffix in (".yaml", ".yml")
        if path.is_file() and (is_ours or database.looks_like_database(path)):
            raise InputError(f"--output would overwrite {path}. Choose another name.")
        with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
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


def write_report(summary: Summary, format: str, file: TextIO, top: int | None, system: int | None) -> None:
    if system is None and format in ("table", "json"):
        return print_result(summary, format, file, top)
    from seeker.report import blocks, detail, dossier

    found = None if system is None else detail.system_json(summary, system)
    if format == "csv":
        rows = (
            export.systems(summary, top)
            if system is None
            else export.replications(summary.study, summary.store, system)
        )
        return export.write_csv(rows, file)
    parts = detail.system_blocks(summary, found) if found else dossier.dossier(summary, result(summary), top)
    if format == "html":
        file.write(blocks.as_html(parts, summary.study.name))
    elif format == "markdown":
        file.write(blocks.as_markdown(parts))
    else:
        print_as(format, file, found, lambda console: blocks.print_blocks(console, parts))
