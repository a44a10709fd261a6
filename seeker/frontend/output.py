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
from seeker.frontend.consoles import console_options
from seeker.report.study import print_result
from seeker.results.figures.summary import Summary
from seeker.results.study import study_result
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
        refuse_our_own(path)
        with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
            yield file
    except OSError as error:
        # Python would try to flush standard output again on its way out, and complain.
        if path is None:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            may_be_open = sys.platform == "win32" and isinstance(error, PermissionError)
            hint = " If another program has it open, close it there." if may_be_open else ""
            raise InputError(f"Cannot write {path or 'the output'}: {error.strerror}.{hint}") from None


def refuse_our_own(path: Path) -> None:
    is_ours = path in OwnFiles(None) or path.suffix.lower() in (".yaml", ".yml")
    if path.is_file() and (is_ours or database.looks_like_database(path)):
        raise InputError(f"--output would overwrite {path}. Choose another name.")


def print_as(format: str, file: TextIO, data: object, for_people: Callable[[Console], None]) -> None:
    if format == "json":
        print(json.dumps(data, indent=2, allow_nan=False), file=file)
        return
    console = Console(file=file, width=None if file.isatty() else 200, **console_options(file))
    with console.capture() as captured:  # rich itself would exit on a closed pipe
        for_people(console)
    file.write("".join(line.rstrip() + "\n" for line in captured.get().splitlines()))


def write_result(summary: Summary, format: str, file: TextIO, top: int | None = None) -> None:
    result = study_result(summary, top)
    print_as(format, file, result.json, lambda console: print_result(console, result, top))


def write_report(summary: Summary, format: str, file: TextIO, top: int | None, system: int | None) -> None:
    if system is None and format in ("table", "json"):
        return write_result(summary, format, file, top)
    from seeker.report.formats import blocks, rows
    from seeker.report.long_report import long_report
    from seeker.report.system import system_blocks
    from seeker.results import export
    from seeker.results.background import background
    from seeker.results.system import system_detail

    detail = None if system is None else system_detail(summary, system)
    if format == "csv":
        table = export.replications(summary.study, summary.store, system) if detail else export.systems(summary, top)
        return rows.write_csv(table, file)
    parts = system_blocks(detail) if detail else long_report(study_result(summary, top), background(summary), top)
    if format == "html":
        file.write(blocks.as_html(parts, summary.study.name))
    elif format == "markdown":
        file.write(blocks.as_markdown(parts))
    else:
        print_as(format, file, detail and detail.json, lambda console: blocks.print_blocks(console, parts))
