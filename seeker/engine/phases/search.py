"""The search phase: stages of search, each warm from the data before it."""

from contextlib import suppress
from functools import partial
from random import Random

import numpy as np
from threadpoolctl import threadpool_limits

from seeker.engine.budget.dividing import Reviews
from seeker.engine.data.exact import exact_values
from seeker.engine.data.judge import aims_of, limits_of
from seeker.engine.data.visited import gather
from seeker.engine.opening.methods import search_method
from seeker.engine.running.meter import Meter
from seeker.engine.running.runner import RoundRunner
from seeker.phrases import assignments, counted
from seeker.search import METHODS
from seeker.search.context import Search, Stalled
from seeker.search.guidance import Guidance
from seeker.store.records import SENSITIVITY, Stage
from seeker.study.model import Study


def run_search(runner: RoundRunner, stage: Stage) -> None:
    with runner.metering(stage, runner.study.search.method.name) as meter:
        _search(runner, meter)


def _search(runner: RoundRunner, meter: Meter) -> None:
    study, store, stage = runner.study, runner.store, meter.stage
    visited = gather(study, store, before=stage.id, with_guides=True)
    points = visited.points
    ids = {point: system for system, point in points.items()}
    rng, limits = Random(f"{study.seed}/{stage.id}"), limits_of(study, study.selection.confidence)
    # A user's own method sees the values as they are.
    guidance = Guidance(study.conditions) if study.requirements and study.search.method.name in METHODS else None
    search = Search(
        study.space, rng, study.selection.delta or 0, study.batch, study.start, limits, study.common_seeds,
        sign=study.sign, ends_on_its_optimum=bool(stage.budget), guidance=guidance,
        aims=aims_of(study, study.selection.deltas), exact_values=partial(exact_values, study),
    )  # fmt: skip
    stored = [points[system] for system in visited.systems.tolist()]
    search.warm_up(stored, visited.runs, (points[system] for system in sorted(visited.excluded)))
    search.screened = len(store.replications.first_visits(SENSITIVITY)[0].keys() & set(visited.systems.tolist()))
    del visited
    if study.trips:  # a method must know from the start
        search.budget = runner.end_round(meter)
    steps, reply, reviews = search_method(study)(search), None, Reviews(study, store, stage, meter.balance)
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
            reply = runner.serve(meter, request, systems, lambda system: study.space.values(points[system]))
    if stage.stopped_by != "interrupt":
        stage.finished = True
        store.drop_unsimulated_systems()
    meter.commit()


def _describe(meter: Meter, search: Search, study: Study, systems: int) -> None:
    meter.progress.systems = systems
    if search.aims:
        meter.progress.best = f"a front of {counted(len(search.recommended), 'system')}" if search.recommended else ""
        return
    for leader in search.working(point for point in [*search.recommended, *search.leaders] if point in search.samples)[
        :1
    ]:
        meter.progress.best = assignments(study.space.values(leader))
        meter.progress.best_mean = study.sign * float(search.runs([leader], as_written=True).values.mean())
