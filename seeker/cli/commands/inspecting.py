"""The commands that only read. They work while a study runs, and without its files."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seeker.cli import options as shared
from seeker.frontend.formats import REPORT_ENDINGS, ROWS_ENDINGS, ReportFormat, RowsFormat, format_for

if TYPE_CHECKING:
    from seeker.engine.opening.workspace import Workspace

Output = Annotated[Path | None, typer.Option("--output", "-o", metavar="PATH", help="Write to this file.")]


class Table(StrEnum):
    replications = "replications"
    systems = "systems"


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
    from seeker.frontend.files import writing_about
    from seeker.frontend.output import write_report
    from seeker.results.figures.summary import Summary

    chosen = format_for(output, format, REPORT_ENDINGS)
    with _reading(study, db) as (workspace, note), writing_about(workspace, output, "report", note) as file:
        write_report(Summary(workspace), chosen, file, top, system)
        if chosen == ReportFormat.csv:  # which has no place for them
            for objection in workspace.objections:
                note(objection)


def export(
    study: shared.Study = None,
    db: shared.Db = None,
    table: Annotated[Table, typer.Option(help="A row for each of these.")] = Table.replications,
    format: Annotated[
        RowsFormat | None, typer.Option("--format", help="Default: by the ending of --output, or else CSV.")
    ] = None,
    output: Output = None,
) -> None:
    """Write the stored data as a table.

    Example: seeker export study.yaml --output replications.xlsx
    """
    from seeker.frontend.files import writing_about
    from seeker.frontend.output import write_rows
    from seeker.results import export as tables
    from seeker.results.figures.summary import Summary

    chosen = format_for(output, format, ROWS_ENDINGS)
    with _reading(study, db) as (workspace, note), writing_about(workspace, output, f"export {table}", note) as file:
        for objection in workspace.objections:
            note(objection)
        if table == Table.systems:
            write_rows(tables.systems(Summary(workspace)), chosen, file)
        else:
            write_rows(tables.replications(workspace.study, workspace.store), chosen, file)


@contextmanager
def _reading(study: Path | None, db: Path | None) -> Iterator[tuple["Workspace", Callable[[str], None]]]:
    from seeker.cli.progress import Display
    from seeker.engine.opening.location import locate
    from seeker.engine.opening.workspace import open_to_read

    display = Display()
    location = locate(study, db, display)
    with open_to_read(location) as workspace:
        workspace.look_for_edits(display)
        yield workspace, display.note
