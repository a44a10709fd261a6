"""The commands that take a table of replications."""

from pathlib import Path
from typing import Annotated

import typer

from seeker.cli import options as shared
from seeker.cli.options import ResultFormat, read_flag
from seeker.errors import InputError
from seeker.phrases import counted
from seeker.tables.options import TableOptions


def import_table(
    study: shared.StudyFile,
    file: Annotated[Path, typer.Argument(allow_dash=True, help="CSV, xlsx or JSON lines; - is standard input.")],
    db: shared.Db = None,
    layout: shared.LayoutFlag = None,
    decimal: shared.Decimal = None,
    sheet: shared.Sheet = None,
    where: shared.Where = None,
    run_id: shared.RunId = None,
    skip_missing: shared.SkipMissing = False,
    round: Annotated[
        bool, typer.Option("--round", help="Move values to the nearest level; such rows only guide the search.")
    ] = False,
    keep_data: shared.KeepData = False,
    format: shared.Format = ResultFormat.table,
) -> None:
    """Add replications that were made elsewhere.

    The table has a column for each variable, and for the outputs that the study needs.

    Example: seeker import study.yaml runs.csv
    """
    from seeker.cli.invocation import Invocation
    from seeker.engine.commands import import_table as command
    from seeker.report.formats.terminal import say

    reading = TableOptions(layout, decimal, sheet, where or (), shared.column_names(run_id), skip_missing, round)
    invocation = Invocation(study, db, format, quiet=True, workers=None, scheduler=None, keep_data=keep_data)
    done = invocation.do(lambda location, options: command.import_table(location, file, options, reading))
    sentence = f"Imported {counted(done.replications, 'replication')} of {counted(done.systems, 'system')}."
    lines = [sentence, *done.notes, *(f"Warning: {warning}" for warning in done.warnings)]
    invocation.show(vars(done), lambda console: say(console, "\n".join(lines)))


def select_from_table(
    data: Path,
    minimize: str | None,
    maximize: str | None,
    by: list[str],
    reading: TableOptions,
    confidence: str | None,
    delta: str | None,
    format: str,
) -> None:
    from seeker.frontend.output import destination, print_as
    from seeker.report.table import print_table_result
    from seeker.results.table import table_result
    from seeker.study import scalars
    from seeker.tables.samples import read_samples

    if (minimize is None) == (maximize is None):
        raise InputError("With --data, give one of --minimize COLUMN and --maximize COLUMN.")
    level = read_flag("--confidence", confidence, scalars.confidence) or 0.95
    amount = read_flag("--delta", delta, scalars.positive)
    samples = read_samples(data, minimize or maximize or "", by, reading)
    found = table_result(samples, 1 if minimize is None else -1, level, amount)
    with destination() as file:
        print_as(format, file, found, lambda console: print_table_result(console, found))
