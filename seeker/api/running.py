"""The functions that simulate, and leave their result in the database."""

from collections.abc import Mapping

from seeker.api import arguments
from seeker.api.arguments import Budget, File, Simulate, StudyArgument, Time
from seeker.api.locating import locate_study
from seeker.api.showing import stored_result
from seeker.api.watching import working
from seeker.api.wording import with_errors_reworded
from seeker.engine.commands.resume import resume as resume_study
from seeker.engine.commands.run import run as run_study
from seeker.engine.commands.select import select as select_again
from seeker.results.shape import Result
from seeker.study import scalars
from seeker.study.budget import read_budget


@with_errors_reworded
def run(
    study: StudyArgument,
    *,
    simulate: Simulate | None = None,
    db: File | None = None,
    workers: int | None = None,
    scheduler: File | None = None,
    budget: Budget | None = None,
    time: Time | None = None,
    replications: int | None = None,
    method: str | None = None,
    procedure: str | None = None,
    seed: int | None = None,
    select: bool = True,
    fresh: bool = False,
    keep_data: bool = False,
    progress: bool | None = None,
) -> Result:
    """Search, then select. An unfinished study is continued, and a finished one is only read.

    `study` is a mapping with the keys of a study file, or a path. `simulate` is any callable, and runs in worker
    processes. `progress` is by default shown only in a notebook. An interrupt keeps every finished replication.
    """
    flags = arguments.flags("search", time=time, replications=replications, method=method)
    flags |= arguments.flags("selection", procedure=procedure)
    flags |= arguments.flags("", seed=seed, budget=arguments.budget_text(budget))
    select, fresh = arguments.switch("select", select), arguments.switch("fresh", fresh)
    location = locate_study(study, db, simulate)
    with working(location.database, progress, workers, scheduler, keep_data) as options:
        run_study(location, flags, options, select, fresh)
    return stored_result(location)


@with_errors_reworded
def resume(
    study: StudyArgument | None = None,
    *,
    simulate: Simulate | None = None,
    db: File | None = None,
    workers: int | None = None,
    scheduler: File | None = None,
    budget: Budget | None = None,
    time: Time | None = None,
    replications: int | None = None,
    retry_failed: bool = False,
    select: bool = True,
    keep_data: bool = False,
    progress: bool | None = None,
) -> Result:
    """Continue after any stop. `budget` adds that much; `time` and `replications` add to the search alone.

    A study that was run with `simulate` needs it again, since a database does not hold the function.
    """
    more = arguments.read("time", time, scalars.seconds), arguments.read("replications", replications, scalars.count)
    all_in = arguments.read("budget", arguments.budget_text(budget), read_budget)
    select, retry_failed = arguments.switch("select", select), arguments.switch("retry_failed", retry_failed)
    location = locate_study(study, db, simulate)
    with working(location.database, progress, workers, scheduler, keep_data) as options:
        resume_study(location, options, *more, select, retry_failed, all_in)
    return stored_result(location)


@with_errors_reworded
def select(
    study: StudyArgument | None = None,
    *,
    simulate: Simulate | None = None,
    db: File | None = None,
    workers: int | None = None,
    scheduler: File | None = None,
    procedure: str | None = None,
    confidence: float | None = None,
    delta: float | Mapping[str, float] | None = None,
    time: Time | None = None,
    replications: int | None = None,
    keep_data: bool = False,
    progress: bool | None = None,
) -> Result:
    """Select again among the systems already visited. `time` and `replications` are caps.

    With several objectives, `delta` maps some or all of their names to a delta.
    """
    amount = arguments.by_objective("delta", delta) if isinstance(delta, Mapping) else delta
    flags = arguments.flags(
        "selection", procedure=procedure, confidence=confidence, delta=amount, time=time, replications=replications
    )
    location = locate_study(study, db, simulate)
    with working(location.database, progress, workers, scheduler, keep_data) as options:
        select_again(location, flags, options)
    return stored_result(location)
