"""The commands that simulate."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seeker.cli import options as shared
from seeker.cli.options import ResultFormat, overrides, read_flag
from seeker.errors import SimulatorError

if TYPE_CHECKING:
    from seeker.engine.commands import Options
    from seeker.engine.location import Location

_WITHOUT_GUARANTEE = 4


def run(
    study: shared.StudyFile,
    db: shared.Db = None,
    workers: shared.Workers = None,
    time: Annotated[str | None, typer.Option(metavar="T", help="The search's time, such as 10m.")] = None,
    replications: Annotated[str | None, typer.Option(metavar="N", help="The search's replications.")] = None,
    method: Annotated[str | None, typer.Option(metavar="NAME", help="The search method.")] = None,
    procedure: shared.Procedure = None,
    seed: Annotated[str | None, typer.Option(metavar="N", help="The study's seed.")] = None,
    no_select: shared.NoSelect = False,
    fresh: Annotated[bool, typer.Option("--fresh", help="Start again; the old database is renamed.")] = False,
    keep_data: shared.KeepData = False,
    format: shared.Format = ResultFormat.table,
    quiet: shared.Quiet = False,
) -> None:
    """Search, then select a system with a guarantee.

    An unfinished study is continued. Flags replace the keys of the study file.

    Example: seeker run study.yaml --time 2h
    """
    from seeker.engine import commands

    flags = overrides("search", time=time, replications=replications, method=method)
    flags |= overrides("selection", procedure=procedure) | overrides("", seed=seed)
    work = _Work(study, db, workers, keep_data, format, quiet)
    work.do(lambda location, options: commands.run(location, flags, options, not no_select, fresh))


def resume(
    study: shared.Study = None,
    db: shared.Db = None,
    workers: shared.Workers = None,
    time: Annotated[str | None, typer.Option(metavar="T", help="Search for this much longer.")] = None,
    replications: Annotated[str | None, typer.Option(metavar="N", help="Search for this many more.")] = None,
    no_select: shared.NoSelect = False,
    keep_data: shared.KeepData = False,
    format: shared.Format = ResultFormat.table,
    quiet: shared.Quiet = False,
) -> None:
    """Continue after any stop, or search more.

    Example: seeker resume study.yaml --replications 2000
    """
    from seeker.engine import commands
    from seeker.study import scalars

    more = (
        read_flag("--time", time, scalars.seconds),
        read_flag("--replications", replications, scalars.count),
    )
    work = _Work(study, db, workers, keep_data, format, quiet)
    work.do(lambda location, options: commands.resume(location, options, *more, select=not no_select))


def select(
    study: shared.Study = None,
    db: shared.Db = None,
    workers: shared.Workers = None,
    procedure: shared.Procedure = None,
    confidence: Annotated[str | None, typer.Option(metavar="P", help="Such as 0.95 or 95%.")] = None,
    delta: Annotated[str | None, typer.Option(metavar="D", help="The smallest difference worth detecting.")] = None,
    time: Annotated[str | None, typer.Option(metavar="T", help="A cap on the selection's time.")] = None,
    replications: Annotated[str | None, typer.Option(metavar="N", help="A cap on its replications.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only estimate each procedure's cost.")] = False,
    keep_data: shared.KeepData = False,
    format: shared.Format = ResultFormat.table,
    quiet: shared.Quiet = False,
) -> None:
    """Select again among the systems already visited.

    Earlier selections are kept, and a race carries on from their data.

    Example: seeker select study.yaml --delta 5 --confidence 99%
    """
    from seeker.engine import commands

    flags = overrides(
        "selection",
        procedure=procedure,
        confidence=confidence,
        delta=delta,
        time=time,
        replications=replications,
    )
    work = _Work(study, db, workers, keep_data, format, quiet)
    if dry_run:
        work.forecast(flags)
    else:
        work.do(lambda location, options: commands.select(location, flags, options))


class _Work:
    """What the three share: progress while they work, then the result and its exit code."""

    def __init__(
        self,
        study: Path | None,
        db: Path | None,
        workers: int | None,
        keep_data: bool,
        format: str,
        quiet: bool,
    ) -> None:
        from seeker.cli.progress import Display
        from seeker.engine.commands import Options
        from seeker.engine.location import locate

        self._display, self._format = Display(quiet), format
        self._location = locate(study, db, self._display)
        self._options = Options(self._display, workers, keep_data)

    def do(self, command: Callable[["Location", "Options"], None]) -> None:
        try:
            with self._display:
                command(self._location, self._options)
        except SimulatorError:
            if self._format == ResultFormat.json:
                self._print()
            raise
        stopped_by = self._print()
        if self._display.signal:
            raise typer.Exit(128 + self._display.signal)
        if stopped_by:
            raise typer.Exit(SimulatorError.exit_code if stopped_by == "failures" else _WITHOUT_GUARANTEE)

    def forecast(self, flags: dict[str, str]) -> None:
        from seeker.cli.output import destination, print_as
        from seeker.engine.commands import dry_run
        from seeker.report.forecasts import as_json, print_forecasts

        found = dry_run(self._location, flags, self._options)
        with destination() as file:
            print_as(self._format, file, as_json(found), lambda console: print_forecasts(console, found))

    def _print(self) -> str | None:
        from seeker.cli.output import destination, print_result
        from seeker.engine.workspace import open_to_read
        from seeker.report.summary import Summary

        with open_to_read(self._location) as workspace:
            summary = Summary(workspace)
            with destination() as file:
                print_result(summary, self._format, file)
            return summary.state[1]
