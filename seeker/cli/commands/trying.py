"""The commands for setting a study up and trying things out."""

from pathlib import Path
from typing import Annotated

import typer

from seeker import clock
from seeker.cli import options as shared
from seeker.cli.options import ResultFormat, read_flag
from seeker.errors import InputError

_STARTER = Path(__file__).parents[1] / "starter"


def init(folder: Annotated[Path, typer.Argument(help="Where to write it.")] = Path()) -> None:
    """Write a commented study and a model that run as they are.

    Example: seeker init my-study
    """
    targets = [folder.expanduser() / name for name in ("study.yaml", "model.py")]
    if taken := [str(target) for target in targets if target.exists()]:
        raise InputError(f"{taken[0]} exists, and is not overwritten. Name another folder: seeker init FOLDER")
    try:
        targets[0].parent.mkdir(parents=True, exist_ok=True)
        for target in targets:
            target.write_bytes((_STARTER / target.name).read_bytes())
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}.") from None
    print(f"Wrote {targets[0]} and {targets[1]}. Next:\n  seeker check {targets[0]}\n  seeker run {targets[0]}")


def schema() -> None:
    """Print the JSON Schema of the study file, for editors.

    Example: seeker schema > study.schema.json
    """
    print((Path(__file__).parents[2] / "study" / "study.schema.json").read_text(encoding="utf-8"), end="")


def check(
    study: shared.StudyFile,
    workers: shared.Workers = None,
    scheduler: shared.Scheduler = None,
    format: shared.Format = ResultFormat.table,
    quiet: shared.Quiet = False,
) -> None:
    """Validate a study, then try its simulator. Nothing is stored.

    Example: seeker check study.yaml
    """
    started = clock.now()
    from seeker.cli.invocation import Invocation
    from seeker.engine.commands import check as command
    from seeker.report.check import print_check
    from seeker.results.check import check_result

    invocation = Invocation(study, None, format, quiet, workers, scheduler, started=started)
    trial = invocation.do(command.check)
    if trial:
        found = check_result(trial)
        invocation.show(found.json, lambda console: print_check(console, found))
    invocation.exit(None)


def evaluate(
    study: shared.Study = None,
    values: Annotated[
        list[str] | None, typer.Argument(metavar="NAME=VALUE...", help="One for each variable; a list as staff=1,2,3.")
    ] = None,
    system: Annotated[int | None, typer.Option(metavar="ID", help="A stored system, in place of the values.")] = None,
    db: shared.Db = None,
    workers: shared.Workers = None,
    scheduler: shared.Scheduler = None,
    replications: Annotated[
        str | None, typer.Option(metavar="N", help="Default: 20. With --half-width, a cap.")
    ] = None,
    half_width: Annotated[
        str | None,
        typer.Option(
            metavar="W", help="Replicate until the objective is known to plus or minus W. Of several: wait=0.5."
        ),
    ] = None,
    keep_data: shared.KeepData = False,
    format: shared.Format = ResultFormat.table,
    quiet: shared.Quiet = False,
) -> None:
    """Simulate one system, and show its means and its difference from the pick.

    Example: seeker evaluate study.yaml buffer=10 rule=fifo --half-width 2
    """
    from seeker.cli.invocation import Invocation
    from seeker.engine.commands import evaluate as command
    from seeker.report.evaluation import print_evaluation
    from seeker.results.evaluation import evaluation_result
    from seeker.study import scalars

    given: dict[str, str] = {}
    if bool(values) == (system is not None):
        raise InputError("Name one system: either each variable as NAME=VALUE, after the study, or --system ID.")
    for word in values or ():
        name, equals, value = word.partition("=")
        if not equals or name in given:
            raise InputError(f"`{word}`: give each variable once, as NAME=VALUE.")
        given[name] = value
    size = read_flag("--replications", replications, scalars.count)
    width = half_width if "=" in (half_width or "") else read_flag("--half-width", half_width, scalars.positive)
    invocation = Invocation(study, db, format, quiet, workers, scheduler, keep_data)
    evaluation = invocation.do(
        lambda location, options: command.evaluate(location, given or system or 0, options, size, width)
    )
    found = evaluation_result(evaluation)
    invocation.show(found, lambda console: print_evaluation(console, found))
    invocation.exit(evaluation.stopped_by)
