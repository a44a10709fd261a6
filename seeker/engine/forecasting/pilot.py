"""A short search that is not stored, from which `check` learns what the real one will meet."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from random import Random

import numpy as np
from threadpoolctl import threadpool_limits

from seeker import clock
from seeker.engine.data.assessment import Assessment
from seeker.engine.data.exact import exact_values
from seeker.engine.data.judge import aims_of, excess, limits_of, other_objectives
from seeker.rounds import Budget, Reply, Round
from seeker.search import method_named
from seeker.search.context import Search, Stalled
from seeker.simulators.spec import Outcome
from seeker.study.model import Study
from seeker.study.space import Point


@dataclass(frozen=True)
class Run:
    outcome: Outcome
    objective: float | None


@dataclass(frozen=True)
class Pilot:
    assessment: Assessment
    runs: list[Run]
    thinking: float  # seconds in a round


def run_pilot(
    study: Study, simulate: Callable[[list[tuple[Point, int]]], list[Run]], seeds: list[int], deadline: float
) -> Pilot | None:
    """With at most as many replications as there are seeds. None if too few systems worked."""
    limits, delta = limits_of(study, study.selection.confidence), study.selection.delta
    search = Search(
        study.space, Random(0), delta or 0, 1, study.start, limits, study.common_seeds,
        aims=aims_of(study, study.selection.deltas), exact_values=partial(exact_values, study),
    )  # fmt: skip
    steps, reply, runs, thoughts = method_named("auto")(search), None, list[Run](), []
    seed_of: dict[object, int] = {}
    with threadpool_limits(1), suppress(StopIteration, Stalled):
        while True:
            began = clock.now()
            request = next(steps) if reply is None else steps.send(reply)
            thoughts.append(clock.now() - began)
            if len(runs) + request.count.sum() > len(seeds) or clock.now() > deadline:
                break
            wanted = [
                (
                    point,
                    seed_of.setdefault((request.stream, position, study.common_seeds or point), seeds[len(seed_of)]),
                )
                for point, first, n in zip(request.systems, request.first, request.count, strict=True)
                for position in range(first, first + n)
            ]
            runs += (done := simulate(wanted))
            reply = _reply(study, request, done, Budget(len(runs) / len(seeds), len(seeds) - len(runs)))
    if len(points := search.working(search.samples)) < 2:
        return None
    return Pilot(
        Assessment(study, points, search.runs(points), None), runs, float(np.median(thoughts[len(thoughts) // 2 :]))
    )


def _reply(study: Study, request: Round, runs: list[Run], budget: Budget) -> Reply:
    owners, failed = np.repeat(np.arange(len(request.count)), request.count), np.zeros(len(request.count), bool)
    failed[owners[[run.objective is None for run in runs]]] = True
    kept = [run for run, owner in zip(runs, owners, strict=True) if not failed[owner]]
    excesses = [excess(study, run.outcome.job.variables, run.outcome.outputs or {}) for run in kept]
    table = np.reshape(excesses, (len(kept), len(study.output_constraints))) if study.output_constraints else None
    values = study.sign * np.array([run.objective for run in kept], float)
    further = [other_objectives(study, run.outcome.job.variables, run.outcome.outputs or {}) for run in kept]
    others = np.reshape(further, (len(kept), len(study.objectives) - 1)) if study.has_several_objectives else None
    return Reply(values, request.count * ~failed, failed, budget, table, others=others)
