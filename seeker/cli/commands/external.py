"""The commands for a simulator that Seeker cannot start."""

from pathlib import Path
from typing import Annotated

import typer

from seeker.cli import options as shared
from seeker.cli.options import ResultFormat
from seeker.frontend.formats import RowsFormat
from seeker.tables.options import TableOptions


def ask(
    study: shared.Study = None,
    db: shared.Db = None,
    format: Annotated[
        RowsFormat | None, typer.Option("--format", help="Default: by the ending of --output, or else CSV.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="PATH", help="Write to this file; it may end in .xlsx.")
    ] = None,
    keep_data: shared.KeepData = False,
    quiet: shared.Quiet = False,
) -> None:
    """Print the replications that are wanted now from a model that you run yourself.

    The study has `simulator: {external: true}`. Asked again, it prints those that are still open.

    Example: seeker ask study.yaml --output trip.xlsx
    """
    from seeker.cli.invocation import Invocation
    from seeker.frontend.trips import ask_and_write
    from seeker.results.trip import about_the_trip

    invocation = Invocation(study, db, "table", quiet, workers=None, scheduler=None, keep_data=keep_data)
    trip = invocation.do(lambda location, options: ask_and_write(location, options, format, output))
    invocation.note(about_the_trip(trip))


def tell(
    study: shared.StudyFile,
    file: Annotated[Path, typer.Argument(allow_dash=True, help="CSV, xlsx or JSON lines; - is standard input.")],
    db: shared.Db = None,
    decimal: shared.Decimal = None,
    sheet: shared.Sheet = None,
    where: shared.Where = None,
    keep_repeats: Annotated[
        bool, typer.Option("--keep-repeats", help="Take results that look like reused random numbers.")
    ] = False,
    keep_data: shared.KeepData = False,
    format: shared.Format = ResultFormat.table,
    quiet: shared.Quiet = False,
) -> None:
    """Take back the rows of `ask`, with a column for each output.

    All or some, in any order. A row with `failed` in a column `status` is a failure.

    Example: seeker tell study.yaml trip.xlsx
    """
    from seeker.cli.invocation import Invocation
    from seeker.engine.commands import tell as command
    from seeker.report.formats.terminal import say
    from seeker.results.trip import about_what_was_told

    reading = TableOptions(decimal=decimal, sheet=sheet, where=where or ())
    invocation = Invocation(study, db, format, quiet, workers=None, scheduler=None, keep_data=keep_data)
    told = invocation.do(lambda location, options: command.tell(location, file, options, reading, keep_repeats))
    invocation.show(vars(told), lambda console: say(console, about_what_was_told(told)))
    if told.finished and told.replications and format == ResultFormat.table:
        print()
        invocation.print_result()
