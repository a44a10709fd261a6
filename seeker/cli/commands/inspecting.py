"""The commands that only read. They work while a study runs, and without its files."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seeker.cli import options as shared
from seeker.frontend.formats import ReportFormat, format_for

if TYPE_CHECKING:
    from seeker.engine.opening.workspace import Workspace

Output = Annotated[Path | None, typer.Option("--output", "-o", metavar="PATH", help="Write to this file.")]


class Table(StrEnum):
    replications = "replications"
    systems = "systems"


class ExportFormat(StrEnum):
    csv = "csv"
    jsonl = "jsonl"


def report(
    study: shared.Study = None,
    db: shared.Db = None,
    format: Annotated[
        ReportFormat | None, typer.Option("--format", help="Default: by the ending of --output, or else a table.")
    ] = None,
    output: Output = None,
    top: Annotated[int | None, typer.Option(min=1, metavar="N", help="How many systems to list.")] = None,
    system: Annotated[int | None, typer.Option(metavar="ID", help="Show this system in detail.")] = None,
) -> None:
    """Show the result, also while the study runs.

    Example: seeker report study.yaml --format html --output report.html
    """
    from seeker.frontend.output import destination, write_report
    from seeker.results.figures.summary import Summary

    format = format or format_for(output)
    with _reading(study, db) as workspace, io.StringIO() as draft:
        summary = Summary(workspace)
        if output is None:
            with destination() as file:
                return write_report(summary, format, file, top, system)
        write_report(summary, format, draft, top, system)  # an error must not cost an earlier report
        with destination(output) as file:
            file.write(draft.getvalue())


def export(
    study: shared.Study = None,
    db: shared.Db = None,
    table: Annotated[Table, typer.Option(help="A row for each of these.")] = Table.replications,
    format: Annotated[ExportFormat, typer.Option("--format", help="The form of the rows.")] = ExportFormat.csv,
    output: Output = None,
) -> None:
    """Write the stored data as a table.

    Example: seeker export study.yaml > replications.csv
    """
    from seeker.frontend.output import destination
    from seeker.report.formats.rows import write_csv, write_jsonl
    from seeker.results import export as tables
    from seeker.results.figures.summary import Summary

    with _reading(study, db) as workspace:
        rows = (
            tables.systems(Summary(workspace))
            if table == Table.systems
            else tables.replications(workspace.study, workspace.store)
        )
        with destination(output) as file:
            (write_csv if format == ExportFormat.csv else write_jsonl)(rows, file)


@contextmanager
def _reading(study: Path | None, db: Path | None) -> Iterator["Workspace"]:
    from seeker.cli.progress import Display
    from seeker.engine.opening.location import locate
    from seeker.engine.opening.workspace import open_to_read

    display = Display()
    location = locate(study, db, display)
    with open_to_read(location) as workspace:
        workspace.warn_of_edits(display)
        yield workspace
