"""Driving a search method on a problem with known true values."""

from contextlib import suppress
from dataclasses import dataclass
from random import Random
from time import process_time

import numpy as np

from seeker.engine.data.visited import Visited
from seeker.rounds import Budget, Reply
from seeker.search.context import Search, Stalled
from seeker.stats.feasibility import Limit
from tests.support.studies import study_of


@dataclass
class Searched:
    pick: tuple
    systems: int
    replications: int
    seconds: float  # of the method's own computing
    history: list  # after each round: the replications so far, and the system that would be picked


def search_problem(method, problem, budget, seed):
    """The pick is the one that `--no-select` would report."""
    limits = (Limit(0.02 * problem.limit, 0.05),) if problem.load else ()
    search = Search(study_of(**problem.sections()).space, Random(seed), problem.delta, 64, limits=limits)
    steps, seeds, rng, used, seconds = method(search), {}, Random(-seed), 0, 0.0
    reply, recommended, history = None, (), []
    with suppress(StopIteration, Stalled):
        while True:
            started = process_time()
            request = steps.send(reply)
            seconds += process_time() - started
            recommended, count, rows = request.recommended, request.count.copy(), []
            if search.leaders:
                history.append((used, [*_visited(search, recommended), *search.leaders][0]))
            for index, point in enumerate(request.systems):
                count[index] = min(count[index], budget - used)
                used += int(count[index])
                for position in range(request.first[index], request.first[index] + count[index]):
                    rows.append(
                        problem.simulate(point, seeds.setdefault((request.stream, position), rng.randrange(1, 2**31)))
                    )
            excess = np.array([[load - problem.limit] for _, load in rows]).reshape(-1, 1) if limits else None
            values, reading = np.array([-cost for cost, _ in rows], float), Budget(used / budget, budget - used)
            reply = Reply(values, count, np.zeros(len(count), bool), reading, excess)
            if (count < request.count).any():
                search._receive(list(request.systems), reply, np.full(len(values), -1))
                break
    points = search.working(search.samples)
    visited = Visited({}, {}, frozenset(), np.arange(len(points)), search.runs(points))
    pick = [*_visited(search, recommended), points[visited.best_first(limits)[0]]][0]
    return Searched(pick, len(points), used, seconds, [*history, (used, pick)])


def _visited(search, points):
    return search.working(point for point in points if point in search.samples)
