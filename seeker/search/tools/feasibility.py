"""Constraints on outputs in a search: more replications where a system's feasibility would matter."""

import math

import numpy as np

from seeker.search.context import Search, Steps
from seeker.stats.feasibility import passes_rule, violations
from seeker.study.space import Point

_AT_ONCE = 5  # systems
_DOUBLINGS = 3  # more would starve the search; survivors come round again


def settle_feasibility(search: Search, points: list[Point], max_replications: int) -> Steps[None]:
    """Replicate those that would beat the best feasible system, until they pass the rule or look infeasible."""
    if not search.limits or search.budget.by_trips:
        return
    most = max(max_replications, *(limit.fewest_to_pass() for limit in search.limits))
    for _ in range(_DOUBLINGS):
        working = search.working(points)
        runs = search.runs(working)
        passed = passes_rule(search.limits, runs.excesses)
        means = runs.moments.mean
        hopeful = (violations(search.limits, runs) == 0) & ~passed & (runs.count < most)
        promising = np.flatnonzero(hopeful & (means > means[passed].max(initial=-np.inf)))
        chosen = promising[np.argsort(-means[promising], kind="stable")][:_AT_ONCE]
        yield from search.replicate_each({working[i]: min(most, math.ceil(2 * runs.count[i])) for i in chosen})
