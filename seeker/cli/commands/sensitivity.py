"""The command that finds the variables that matter."""

from enum import StrEnum
from typing import Annotated

import typer

from seeker.cli import options as shared
from seeker.cli.options import ResultFormat, read_flag


class Design(StrEnum):
    factorial = "factorial"
    frequency = "frequency"


def sensitivity(
    study: shared.StudyFile,
    db: shared.Db = None,
    workers: shared.Workers = None,
    scheduler: shared.Scheduler = None,
    design: Annotated[
        Design, typer.Option(help="`factorial` compares the ranges' ends. `frequency` sweeps them, and sees curves.")
    ] = Design.factorial,
    replications: Annotated[
        str | None, typer.Option(metavar="N", help="In all. Default: about 8 for each variable; 16 for `frequency`.")
    ] = None,
    delta: Annotated[
        str | None, typer.Option(metavar="D", help="The smallest effect that matters. Default: the study's delta.")
    ] = None,
    confidence: shared.Confidence = None,
    top: Annotated[int | None, typer.Option(min=1, metavar="N", help="List so many effects.")] = None,
    fresh: shared.Fresh = False,
    keep_data: shared.KeepData = False,
    format: shared.Format = ResultFormat.table,
    quiet: shared.Quiet = False,
) -> None:
    """Find the variables that matter, before a search.

    The replications are stored, outside the budget. Asking again is free, and a later search starts from them.

    Example: seeker sensitivity study.yaml --replications 256
    """
    from seeker.cli.invocation import Invocation
    from seeker.engine.commands import sensitivity as command
    from seeker.report.sensitivity import print_sensitivity
    from seeker.results.sensitivity import sensitivity_result
    from seeker.study import scalars
    from seeker.study.model import overrides

    size = read_flag("--replications", replications, scalars.count)
    flags = overrides("selection", delta=delta, confidence=confidence)
    invocation = Invocation(study, db, format, quiet, workers, scheduler, keep_data)
    if done := invocation.do(
        lambda location, options: command.sensitivity(location, options, design.value, size, flags, fresh)
    ):
        found = sensitivity_result(done)
        invocation.show(found.json, lambda console: print_sensitivity(console, found, top))
    else:
        invocation.note("Stopped. Every finished replication is stored, and the same command goes on.")
    invocation.exit(None)
