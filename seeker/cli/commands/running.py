"""The commands that simulate."""

from pathlib import Path
from typing import Annotated

import typer

from seeker import clock
from seeker.cli import options as shared
from seeker.cli.commands.importing import select_from_table
from seeker.cli.options import ResultFormat, read_flag
from seeker.errors import InputError
from seeker.tables.options import TableOptions


def run(
    study: shared.StudyFile,
    db: shared.Db = None,
    workers: shared.Workers = None,
    scheduler: shared.Scheduler = None,
    budget: Annotated[
        str | None, typer.Option(metavar="B", help="All in: a time such as 10m, or replications.")
    ] = None,
    time: Annotated[str | None, typer.Option(metavar="T", help="The search's time, such as 10m.")] = None,
    replications: Annotated[str | None, typer.Option(metavar="N", help="The search's replications.")] = None,
    method: Annotated[str | None, typer.Option(metavar="NAME", help="The search method.")] = None,
    procedure: shared.Procedure = None,
    seed: Annotated[str | None, typer.Option(metavar="N", help="The study's seed.")] = None,
    no_select: shared.NoSelect = False,
    fresh: shared.Fresh = False,
    keep_data: shared.KeepData = False,
    format: shared.Format = ResultFormat.table,
    quiet: shared.Quiet = False,
) -> None:
    """Search, then select a system with a guarantee.

    An unfinished study is continued. Flags replace the keys of the study file.

    Example: seeker run study.yaml --budget 2h
    """
    started = clock.now()
    from seeker.cli.invocation import Invocation
    from seeker.engine.commands import run as command
    from seeker.study.model import overrides

    flags = overrides("search", time=time, replications=replications, method=method)
    flags |= overrides("selection", procedure=procedure) | overrides("", seed=seed, budget=budget)
    invocation = Invocation(study, db, format, quiet, workers, scheduler, keep_data, started)
    invocation.conclude(lambda location, options: command.run(location, flags, options, not no_select, fresh))


def resume(
    study: shared.Study = None,
    db: shared.Db = None,
    workers: shared.Workers = None,
    scheduler: shared.Scheduler = None,
    budget: Annotated[str | None, typer.Option(metavar="B", help="Add this much, all in: 10m, or 500.")] = None,
    time: Annotated[str | None, typer.Option(metavar="T", help="Search for this much longer.")] = None,
    replications: Annotated[str | None, typer.Option(metavar="N", help="Search for this many more.")] = None,
    retry_failed: Annotated[bool, typer.Option("--retry-failed", help="Try failed replications again.")] = False,
    no_select: shared.NoSelect = False,
    keep_data: shared.KeepData = False,
    format: shared.Format = ResultFormat.table,
    quiet: shared.Quiet = False,
) -> None:
    """Continue after any stop, or spend more.

    Example: seeker resume study.yaml --budget 30m
    """
    started = clock.now()
    from seeker.cli.invocation import Invocation
    from seeker.engine.commands import resume as command
    from seeker.study import scalars
    from seeker.study.budget import read_budget

    more = (
        read_flag("--time", time, scalars.seconds),
        read_flag("--replications", replications, scalars.count),
    )
    all_in = read_flag("--budget", budget, read_budget)
    invocation = Invocation(study, db, format, quiet, workers, scheduler, keep_data, started)
    invocation.conclude(
        lambda location, options: command.resume(location, options, *more, not no_select, retry_failed, all_in)
    )


def select(
    context: typer.Context,
    study: shared.Study = None,
    db: shared.Db = None,
    workers: shared.Workers = None,
    scheduler: shared.Scheduler = None,
    procedure: shared.Procedure = None,
    confidence: shared.Confidence = None,
    delta: Annotated[
        str | None,
        typer.Option(metavar="D", help="The smallest difference worth detecting. Of several: cost=50,wait=2."),
    ] = None,
    time: Annotated[str | None, typer.Option(metavar="T", help="A cap on the selection's time.")] = None,
    replications: Annotated[str | None, typer.Option(metavar="N", help="A cap on its replications.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only estimate each procedure's cost.")] = False,
    data: Annotated[
        Path | None,
        typer.Option(metavar="FILE", allow_dash=True, help="Screen this table, with no study; - is standard input."),
    ] = None,
    minimize: Annotated[list[str] | None, typer.Option(metavar="COLUMN", help="With --data. Repeatable.")] = None,
    maximize: Annotated[list[str] | None, typer.Option(metavar="COLUMN", help="With --data. Repeatable.")] = None,
    by: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMNS", help="With --data: those that name a system. Default: system or scenario."),
    ] = None,
    layout: shared.LayoutFlag = None,
    decimal: shared.Decimal = None,
    sheet: shared.Sheet = None,
    where: shared.Where = None,
    run_id: shared.RunId = None,
    skip_missing: shared.SkipMissing = False,
    average: Annotated[
        shared.Average | None, typer.Option(help="With --layout series: what the mean is over, if times are uneven.")
    ] = None,
    keep_data: shared.KeepData = False,
    format: shared.Format = ResultFormat.table,
    quiet: shared.Quiet = False,
) -> None:
    """Select again among the systems already visited.

    Earlier selections are kept, and a race carries on from their data.

    Example: seeker select study.yaml --delta 5 --confidence 99%

    Example: seeker select --data runs.csv --minimize cost

    Example: seeker select --data waits.csv --minimize wait --layout series

    Example: seeker select --data runs.csv --minimize cost --maximize served --delta cost=50,served=2
    """
    reading = TableOptions(
        layout, decimal, sheet, where or (), shared.column_names(run_id), skip_missing, average=average
    )
    if average and layout != shared.Layout.series:
        raise InputError("--average goes with --data and --layout series.")
    if data:
        if study or db or time or replications or dry_run or scheduler or procedure not in (None, "screen"):
            raise InputError("--data only screens a table. To simulate more, `seeker import` it into a study.")
        columns = {
            "minimize": [(name, -1) for name in minimize or ()],
            "maximize": [(name, 1) for name in maximize or ()],
        }
        goals = [goal for flag in context.params for goal in columns.get(flag, ())]  # the flag that came first leads
        return select_from_table(data, goals, shared.column_names(by), reading, confidence, delta, format)
    if minimize or maximize or by or any(vars(reading).values()):
        raise InputError("--minimize, --maximize, --by and the flags for reading a table go with --data.")

    from seeker.cli.invocation import Invocation
    from seeker.engine.commands import select as command
    from seeker.study.model import overrides

    flags = overrides(
        "selection",
        procedure=procedure,
        confidence=confidence,
        delta=delta,
        time=time,
        replications=replications,
    )
    invocation = Invocation(study, db, format, quiet, workers, scheduler, keep_data)
    if dry_run:
        from seeker.report.dry_run import print_dry_run
        from seeker.results.dry_run import dry_run_result

        found = dry_run_result(invocation.do(lambda location, options: command.dry_run(location, flags, options)))
        invocation.show(found, lambda console: print_dry_run(console, found))
    else:
        invocation.conclude(lambda location, options: command.select(location, flags, options))
