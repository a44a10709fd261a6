"""Results, in each of their formats."""

import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from io import TextIOWrapper
from typing import TYPE_CHECKING, TextIO

from rich.console import Console

from seeker.errors import InputError
from seeker.frontend.consoles import console_options
from seeker.report.study import print_result
from seeker.results.figures.summary import Summary
from seeker.results.study import StudyResult, study_result, to_hand_on

if TYPE_CHECKING:
    from seeker.results.export import Rows


@contextmanager
def standard_output() -> Iterator[TextIO]:
    try:
        if isinstance(sys.stdout, TextIOWrapper):
            sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="replace")
        yield sys.stdout
        sys.stdout.flush()
    except OSError as error:
        # Python would try to flush standard output again on its way out, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"Cannot write the output: {error.strerror}.") from None


def print_as(format: str, file: TextIO, data: object, for_people: Callable[[Console], None]) -> None:
    if format == "json":
        print(json.dumps(data, indent=2, allow_nan=False), file=file)
        return
    console = Console(file=file, width=None if file.isatty() else 200, **console_options(file))
    with console.capture() as captured:  # rich itself would exit on a closed pipe
        for_people(console)
    file.write("".join(line.rstrip() + "\n" for line in captured.get().splitlines()))


def write_result(result: StudyResult, format: str, file: TextIO, top: int | None = None) -> None:
    print_as(format, file, result.json, lambda console: print_result(console, result, top))


def write_rows(table: "Rows", format: str, file: TextIO, decimal_comma: bool = False) -> None:
    from seeker.report.formats import rows, workbook

    if format == "xlsx":
        file.buffer.write(workbook.as_workbook(table))
    elif format == "jsonl":
        rows.write_jsonl(table, file)
    else:
        rows.write_csv(table, file, decimal_comma)


def write_report(summary: Summary, format: str, file: TextIO, top: int | None, system: int | None) -> None:
    if system is None and format in ("table", "json"):
        return write_result(to_hand_on(study_result(summary, top)), format, file, top)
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
    if detail:
        parts = system_blocks(detail, summary.objections)
    else:
        parts = long_report(to_hand_on(study_result(summary, top)), background(summary), top)
    if format == "html":
        file.write(blocks.as_html(parts, summary.study.name))
    elif format == "markdown":
        file.write(blocks.as_markdown(parts))
    else:
        print_as(format, file, detail and detail.json, lambda console: blocks.print_blocks(console, parts))
