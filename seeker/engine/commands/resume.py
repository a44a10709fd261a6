"""`resume`: carry a study on, perhaps with more to spend. The result is left in the database."""

from collections import defaultdict

import numpy as np

from seeker.engine.budget.dividing import add_budget, queue_remaining_budget
from seeker.engine.opening.location import Location
from seeker.engine.opening.workspace import Workspace, open_to_write
from seeker.engine.options import Options
from seeker.engine.phases.sequence import carry_on_with, how_to_spend_more, is_finished
from seeker.engine.running.meter import Meter
from seeker.engine.running.pool import round_runner
from seeker.engine.running.runner import RoundRunner
from seeker.engine.running.trips import is_under_way, must_be_told
from seeker.errors import InputError
from seeker.phrases import counted
from seeker.rounds import Round
from seeker.store.records import IMPORTED, OPEN, SEARCH, TOLD, Stage
from seeker.study.budget import Limits
from seeker.study.simulator import NO_CLOCK


def resume(
    location: Location,
    options: Options,
    time: float | None = None,
    replications: int | None = None,
    select: bool = True,
    retry_failed: bool = False,
    budget: Limits | None = None,
) -> None:
    if budget and (time or replications):
        raise InputError("Give either --budget, which Seeker divides, or --time and --replications for the search.")
    with open_to_write(location, options.observer) as workspace:
        edited = workspace.study_now(location.study_file)
        if is_under_way(workspace.store) or (edited.trips and workspace.store.requests.in_state(OPEN)):
            raise must_be_told(workspace.store, edited)
        workspace.adopt(edited, options.observer, options.keep_data)
        if workspace.study.trips and (time or (budget and budget.time)):
            raise InputError(NO_CLOCK)
        study, store, revision = workspace.study, workspace.store, workspace.revision.id
        with round_runner(workspace, options) as runner:
            if retry_failed and study.trips:
                _reopen_failures(workspace, options, is_paid_for=bool(budget))
            elif retry_failed:
                _retry_failures(runner, revision)
            if budget or (study.budget and (time or replications)):
                add_budget(study, store, revision, budget or Limits(time, replications), to_search=not budget)
            elif time or replications:
                store.save_stage(Stage(revision, SEARCH, time, replications, added=True))
            store.commit()
            has_worked = is_under_way(store) or carry_on_with(runner, workspace, options, select)
        if not has_worked:
            options.observer.note(f"Nothing is left to do. {how_to_spend_more(study)}.")


def _reopen_failures(workspace: Workspace, options: Options, is_paid_for: bool) -> None:
    store = workspace.store
    failed = {(row.system, row.stream, row.position) for row in store.replications.failures()}
    again = [each.id for each in store.requests.in_state(TOLD) if (each.system, each.stream, each.position) in failed]
    if again and workspace.study.budget and is_finished(store) and not is_paid_for:
        raise InputError(
            "Other results for the failed rows would end the present statement. Add --budget B to pay for a new one."
        )
    options.observer.note(f"Open again: {counted(len(again), 'failed replication')}.")
    if again:
        store.requests.set_state(again, OPEN)
        store.outdate_selections()
        queue_remaining_budget(workspace.study, store, workspace.revision.id)


def _retry_failures(runner: RoundRunner, revision: int) -> None:
    """Every failed replication gets another try, with its seed."""
    study, store = runner.study, runner.store
    variables, rounds = store.systems(), defaultdict(list)
    for failure in store.replications.failures():
        if failure.settled and failure.phase != IMPORTED and study.space.locate(variables[failure.system]):
            rounds[failure.stage, failure.round, failure.stream].append((failure.system, failure.position))
    runner.observer.note(f"Trying {counted(sum(map(len, rounds.values())), 'failed replication')} again.")
    if not rounds:
        return
    # With other results, neither a replay nor an earlier selection would be the same.
    store.outdate_selections()
    queue_remaining_budget(study, store, revision)
    stages = {stage.id: stage for stage in store.stages()}
    for (stage, number, stream), places in rounds.items():
        origin, _, name = stream.partition("/")
        meter = Meter(stages[stage], store, runner.workers, "failed replications", origin, limited=False)
        meter.round = number
        systems, positions = np.array(places).T
        request = Round(systems, positions, np.ones_like(systems), name, common=runner.seeds.is_shared(stream))
        if runner.serve(meter, request, systems, variables.__getitem__, again=True) is None:
            return
