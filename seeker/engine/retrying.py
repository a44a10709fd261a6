"""`resume --retry-failed`: every failed replication gets another try, with its seed."""

from collections import defaultdict

import numpy as np

from seeker.engine.dispatch import Dispatcher
from seeker.engine.meter import Meter
from seeker.engine.searching import queue_remaining_budget
from seeker.phrases import counted
from seeker.rounds import Round
from seeker.store.records import IMPORTED


def retry_failures(dispatcher: Dispatcher, revision: int) -> None:
    study, store = dispatcher.study, dispatcher.store
    variables, rounds = store.systems(), defaultdict(list)
    for failure in store.replications.failures():
        if failure.settled and failure.phase != IMPORTED and study.space.locate(variables[failure.system]):
            rounds[failure.stage, failure.round, failure.stream].append((failure.system, failure.position))
    dispatcher.observer.note(f"Trying {counted(sum(map(len, rounds.values())), 'failed replication')} again.")
    if not rounds:
        return
    # With other results, neither a replay nor an earlier selection would be the same.
    store.outdate_selections()
    queue_remaining_budget(study, store, revision)
    stages = {stage.id: stage for stage in store.stages()}
    for (stage, number, stream), places in rounds.items():
        origin, _, name = stream.partition("/")
        meter = Meter(stages[stage], store, dispatcher.pool.size, "failed replications", origin, limited=False)
        meter.round = number
        systems, positions = np.array(places).T
        request = Round(systems, positions, np.ones_like(systems), name, common=dispatcher.seeds.is_shared(stream))
        if dispatcher.serve(meter, request, systems, variables.__getitem__, again=True) is None:
            return
