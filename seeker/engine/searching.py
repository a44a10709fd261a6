"""The search phase: stretches of search, each warm from the data before it."""

from collections import Counter
from random import Random

import numpy as np

from seeker.engine.dispatch import Dispatcher
from seeker.engine.evidence import gather
from seeker.engine.judge import limits_of
from seeker.engine.meter import Meter
from seeker.engine.methods import search_method
from seeker.phrases import assignments
from seeker.search.context import Search
from seeker.store.records import SEARCH, Stage
from seeker.store.store import Store
from seeker.study.model import Study


def queue_remaining_budget(study: Study, store: Store, revision: int) -> None:
    """End the unfinished stretches, whose replay would differ, and queue new ones for what they had left."""
    counts = Counter(store.replications.counts_by_stage())
    stages = store.stages(SEARCH)
    own = [stage for stage in stages if not stage.added]
    budgets = [(study.search.time, study.search.replications, own, False)]
    budgets += [(s.time_limit, s.replication_limit, [s], True) for s in stages if s.added and not s.finished]
    for stage in stages:
        stage.finished = True
        store.save_stage(stage)
    for time, replications, spenders, added in budgets:
        time = time and time - sum(stage.seconds for stage in spenders)
        replications = replications and replications - sum(counts[stage.id] for stage in spenders)
        if all(limit is None or limit > 0 for limit in (time, replications)):
            store.save_stage(Stage(revision, SEARCH, time, replications, added))


def run_search(dispatcher: Dispatcher, stage: Stage) -> None:
    study, store = dispatcher.study, dispatcher.store
    meter = Meter(stage, store, dispatcher.pool.size, study.search.method.name)
    evidence = gather(study, store, before=stage.id)
    points = evidence.points
    ids = {point: system for system, point in points.items()}
    rng, limits = Random(f"{study.seed}/{stage.id}"), limits_of(study, study.selection.confidence)
    search = Search(study.space, rng, study.selection.delta, study.batch, study.start, limits, study.common_seeds)
    stored = [points[system] for system in evidence.systems.tolist()]
    search.warm_up(stored, evidence.runs, (points[system] for system in sorted(evidence.excluded)))
    del evidence
    steps = search_method(study)(search)
    request = next(steps, None)
    while request is not None:
        new = [point for point in dict.fromkeys(request.systems) if point not in ids]
        for system, point in zip(store.add_systems([study.space.values(point) for point in new]), new, strict=True):
            ids[point], points[system] = system, point
        _describe(meter, search, study, len(search.samples) + len(new))
        systems = np.array([ids[point] for point in request.systems], np.int64)
        reply = dispatcher.serve(meter, request, systems, lambda system: study.space.values(points[system]))
        if reply is None or stage.stopped_by:
            break
        try:
            request = steps.send(reply)
        except StopIteration:
            request = None
    if stage.stopped_by != "interrupt":
        stage.finished = True
        store.drop_unsimulated_systems()
    meter.commit()


def _describe(meter: Meter, search: Search, study: Study, systems: int) -> None:
    meter.progress.systems = systems
    for leader in search.leaders[:1]:
        meter.progress.best = assignments(study.space.values(leader))
        meter.progress.best_mean = study.sign * search.samples[leader].mean
