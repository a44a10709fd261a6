"""Imported rows whose values were rounded guide the search, but are no evidence about the system that they were
moved to. So that the most promising of those systems are not left out of the selection, they are simulated."""

import numpy as np

from seeker.engine.budget.balance import Balance
from seeker.engine.data.judge import limits_of
from seeker.engine.data.visited import gather
from seeker.engine.running.meter import Meter
from seeker.engine.running.runner import RoundRunner
from seeker.rounds import Round
from seeker.store.records import EVALUATION, IMPORTED, SEARCH, Stage

_LEADERS = 10
_REPLICATIONS = 5
_MOST_OF_A_BUDGET = 0.2  # of what it has left


def simulate_guided_leaders(runner: RoundRunner, revision: int, balance: Balance | None = None) -> bool:
    """Returns whether the selection can go on. It is not worth a trip."""
    study, store = runner.study, runner.store
    if study.trips or not store.stages(IMPORTED) or not store.replications.has_guides():
        return True
    # From the data as the search left them, so that an interruption here does not change who leads.
    end = max(stage.id for stage in store.stages() if stage.phase in (SEARCH, IMPORTED)) + 1
    guided = gather(study, store, before=end, with_guides=True)
    leaders = guided.best_first(limits_of(study, study.selection.confidence))[:_LEADERS]
    systems = np.setdiff1d(leaders, gather(study, store, before=end).systems)
    now = gather(study, store)
    systems = np.setdiff1d(systems, [*now.systems[now.runs.moments.n >= _REPLICATIONS], *now.excluded]).astype(np.int64)
    if balance and (left := balance.left.replications) is not None:  # it has a selection to pay for too
        systems = leaders[np.isin(leaders, systems)][: int(_MOST_OF_A_BUDGET * left)]
    if not len(systems):
        return True
    stage = Stage(revision, EVALUATION, finished=True, budget=balance.allotment.id if balance else None)
    store.save_stage(stage)
    store.outdate_selections()
    meter = Meter(stage, store, runner.workers, "leaders among the rounded rows", origin=EVALUATION)
    meter.progress.systems = len(systems)
    purpose = "Trying the leaders among the rounded rows"
    counts = np.full(len(systems), 1 if balance else _REPLICATIONS)
    request = Round(systems, 0 * counts, counts, runner.evaluation_stream, purpose=purpose)
    runner.serve(meter, request, systems, guided.variables.__getitem__)
    meter.commit()
    return not stage.stopped_by
