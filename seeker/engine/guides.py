"""Imported rows whose values were rounded guide the search, but are no evidence about the system that they were
moved to. So that the most promising of those systems are not left out of the selection, they are simulated."""

import numpy as np

from seeker.engine.budgeting import Ledger
from seeker.engine.dispatch import Dispatcher
from seeker.engine.evaluating import evaluation_stream
from seeker.engine.evidence import gather
from seeker.engine.judge import limits_of
from seeker.engine.meter import Meter
from seeker.rounds import Round
from seeker.store.records import EVALUATION, IMPORTED, SEARCH, Stage

_LEADERS = 10
_REPLICATIONS = 5
_MOST_OF_A_BUDGET = 0.2  # of what it has left


def simulate_guided_leaders(dispatcher: Dispatcher, revision: int, ledger: Ledger | None = None) -> bool:
    """Returns whether the selection can go on."""
    study, store = dispatcher.study, dispatcher.store
    if not store.stages(IMPORTED) or not store.replications.has_guides():
        return True
    # From the data as the search left them, so that an interruption here does not change who leads.
    end = max(stage.id for stage in store.stages() if stage.phase in (SEARCH, IMPORTED)) + 1
    guided = gather(study, store, before=end, with_guides=True)
    leaders = guided.best_first(limits_of(study, study.selection.confidence))[:_LEADERS]
    systems = np.setdiff1d(leaders, gather(study, store, before=end).systems)
    now = gather(study, store)
    systems = np.setdiff1d(systems, [*now.systems[now.runs.moments.n >= _REPLICATIONS], *now.excluded]).astype(np.int64)
    if ledger and (left := ledger.left.replications) is not None:  # it has a selection to pay for too
        systems = leaders[np.isin(leaders, systems)][: int(_MOST_OF_A_BUDGET * left)]
    if not len(systems):
        return True
    stage = Stage(revision, EVALUATION, finished=True, budget=ledger.allotment.id if ledger else None)
    store.save_stage(stage)
    store.outdate_selections()
    meter = Meter(stage, store, dispatcher.pool.size, "leaders among the rounded rows", origin=EVALUATION)
    meter.progress.systems = len(systems)
    purpose = "Trying the leaders among the rounded rows"
    counts = np.full(len(systems), 1 if ledger else _REPLICATIONS)
    request = Round(systems, 0 * counts, counts, evaluation_stream(dispatcher), purpose=purpose)
    dispatcher.serve(meter, request, systems, guided.variables.__getitem__)
    meter.commit()
    return not stage.stopped_by
