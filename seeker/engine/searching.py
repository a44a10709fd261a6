"""The search phase: stretches of search, each warm from the data before it."""

from contextlib import suppress
from random import Random

import numpy as np
from threadpoolctl import threadpool_limits

from seeker.engine.budgeting import open_ledger
from seeker.engine.dispatch import Dispatcher
from seeker.engine.dividing import Reviews, queue_search
from seeker.engine.evidence import gather
from seeker.engine.judge import limits_of
from seeker.engine.meter import Meter
from seeker.engine.methods import search_method
from seeker.phrases import assignments
from seeker.search.context import Search, Stalled
from seeker.store.records import SEARCH, Stage
from seeker.store.store import Store
from seeker.study.model import Study


def queue_remaining_budget(study: Study, store: Store, revision: int) -> None:
    """End the unfinished stretches, whose replay would differ, and queue new ones for what they had left."""
    counts = store.replications.counts_by_stage()
    stages = store.stages(SEARCH)
    own = [stage for stage in stages if not (stage.added or stage.budget)]
    budgets = [] if study.budget else [(study.search.time, study.search.replications, own, False)]
    budgets += [
        (s.time_limit, s.replication_limit, [s], True) for s in stages if s.added and not (s.finished or s.budget)
    ]
    for stage in stages:
        stage.finished = True
        store.save_stage(stage)
    for time, replications, spenders, added in budgets:
        time = time and time - sum(stage.seconds for stage in spenders)
        replications = replications and replications - sum(counts[stage.id] for stage in spenders)
        if all(limit is None or limit > 0 for limit in (time, replications)):
            store.save_stage(Stage(revision, SEARCH, time, replications, added))
    ledger = open_ledger(study, store)
    if ledger and not (ledger.is_spent or (ledger.buys_little and store.current_selection())):
        queue_search(ledger, store, revision)


def run_search(dispatcher: Dispatcher, stage: Stage) -> None:
    with dispatcher.metering(stage, dispatcher.study.search.method.name) as meter:
        _search(dispatcher, meter)


def _search(dispatcher: Dispatcher, meter: Meter) -> None:
    study, store, stage = dispatcher.study, dispatcher.store, meter.stage
    evidence = gather(study, store, before=stage.id, with_guides=True)
    points = evidence.points
    ids = {point: system for system, point in points.items()}
    rng, limits = Random(f"{study.seed}/{stage.id}"), limits_of(study, study.selection.confidence)
    search = Search(
        study.space, rng, study.selection.delta or 0, study.batch, study.start, limits, study.common_seeds,
        sign=study.sign, ends_on_its_optimum=bool(stage.budget),
    )  # fmt: skip
    stored = [points[system] for system in evidence.systems.tolist()]
    search.warm_up(stored, evidence.runs, (points[system] for system in sorted(evidence.excluded)))
    del evidence
    steps, reply, reviews = search_method(study)(search), None, Reviews(study, store, stage, meter.ledger)
    # Small matrices gain nothing from threads, which would only fight the simulators for the cores.
    with threadpool_limits(1), suppress(StopIteration, Stalled):
        while not stage.stopped_by:
            began = meter.seconds
            request = next(steps) if reply is None else steps.send(reply)
            meter.thought = meter.seconds - began
            if meter.is_replaying:  # this thought was paid for once already
                meter.refund(meter.thought)
            if reviews.should_hand_over(search, ids):
                stage.stopped_by = meter.nearest_limit
                break
            new = [point for point in request.systems if point not in ids]
            for system, point in zip(store.add_systems([study.space.values(point) for point in new]), new, strict=True):
                ids[point], points[system] = system, point
            stage.recommended = [ids[point] for point in request.recommended if point in ids]
            _describe(meter, search, study, len(search.samples) + len(new))
            systems = np.array([ids[point] for point in request.systems], np.int64)
            reply = dispatcher.serve(meter, request, systems, lambda system: study.space.values(points[system]))
    if stage.stopped_by != "interrupt":
        stage.finished = True
        store.drop_unsimulated_systems()
    meter.commit()


def _describe(meter: Meter, search: Search, study: Study, systems: int) -> None:
    meter.progress.systems = systems
    for leader in search.working(point for point in [*search.recommended, *search.leaders] if point in search.samples)[
        :1
    ]:
        meter.progress.best = assignments(study.space.values(leader))
        meter.progress.best_mean = study.sign * search.samples[leader].mean
