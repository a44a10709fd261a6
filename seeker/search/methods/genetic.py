"""The genetic algorithm of Boesel, Nelson and Ishii (2003), section 3.

It ranks systems only as finely as the noise allows, and replicates only until that is fine enough
for the true best to get as many copies in the mating pool as it would without noise.
"""

import math
from typing import Annotated

import numpy as np
from annotated_types import Ge, Interval

from seeker.search.context import Replications, Search, Steps
from seeker.search.tools.feasibility import settle_feasibility
from seeker.search.tools.opening import opening
from seeker.stats.grouping import group_sizes, matched_pressure, studentized_range, tournament_probabilities
from seeker.stats.moments import Floats
from seeker.study.space import Point

_GROUPING_ALPHA = 0.05
_BORROWED_FREEDOM = 4  # weight of the population's typical variance in each system's own
_MOST_FREEDOM = 200  # beyond it the studentized range hardly changes
_POPULATION = 30
_RANDOM_ONE_IN = 3  # members of the first one are random, and the rest the best so far
_GROWTH = 1.5  # of a system's replications, while its group is too large; less stops closer, in more rounds
_MATINGS_FOR_EACH = 5  # member, before a generation is left short
_FURTHER_MUTATIONS = 3  # of a child that has been visited
_LAST_REACH, _MORE_AT_FIRST = 0.02, 0.2  # of a variable's range: broad at first, fine at the end


def genetic(
    search: Search,
    *,
    population: Annotated[int, Interval(ge=4, le=10_000)] | None = None,
    pressure: Annotated[float, Ge(1)] = 2.0,
    mutation: Annotated[float, Interval(ge=0, le=1)] = 0.3,
    replications: Replications = 3,
    max_replications: Replications = 30,
) -> Steps[None]:
    if (yield from opening(search, replications)):
        return
    population = population or max(_POPULATION, search.batch // replications)  # a generation fills a large batch
    members = search.ranked(search.samples)[: population - math.ceil(population / _RANDOM_ONE_IN)]
    while True:
        # Newcomers fill any gap, and each generation has one, so a converged population cannot spin.
        all_visited = all(point in search.samples for point in members)
        newcomers = search.unvisited(max(population - len(members), all_visited), besides=members)
        if all_visited and not newcomers:
            return
        members = members[: population - len(newcomers)] + newcomers
        yield from search.replicate(members, replications)
        yield from settle_feasibility(search, members, max_replications)
        parents, chances = yield from mating_chances(search, members, pressure, max_replications)
        members = _next_generation(search, parents, chances, population, mutation)


def mating_chances(
    search: Search, members: list[Point], pressure: float, max_replications: int
) -> Steps[tuple[list[Point], Floats]]:
    """The members that work, best first, each with its chance in one draw for the mating pool."""
    while True:
        ranked = search.ranked(members)
        # The infeasible come last, each in a group of its own, in the order of their violation.
        feasible = int(np.count_nonzero(search.violations(ranked) == 0))
        singles = np.ones(len(ranked) - feasible, np.int64)
        if feasible < 2:
            return ranked, tournament_probabilities(np.ones(len(ranked), np.int64), pressure)
        moments = search.runs(ranked[:feasible]).moments
        freedom = moments.n - 1
        variance = (moments.squares + _BORROWED_FREEDOM * moments.typical_variance()) / (freedom + _BORROWED_FREEDOM)
        squared_error = variance / moments.n
        quantile = studentized_range(feasible, int(np.clip(freedom.sum(), 2, _MOST_FREEDOM)), _GROUPING_ALPHA)
        sizes = np.append(group_sizes(moments.mean, squared_error, quantile), singles)
        top = sizes[0]
        if (matched := matched_pressure(len(ranked), top, pressure)) is not None:
            return ranked, tournament_probabilities(sizes, matched)
        # Systems that really tie never split, so stop at those known to within delta, and keep q.
        vague = quantile * np.sqrt(squared_error[:top]) > search.delta
        wanted = {
            point: min(max_replications, math.ceil(_GROWTH * n))
            for point, n, is_vague in zip(ranked, moments.n.tolist(), vague, strict=False)
            if is_vague and n < max_replications
        }
        if not wanted:
            return ranked, tournament_probabilities(sizes, pressure)
        yield from search.replicate_each(wanted)


def _next_generation(
    search: Search, parents: list[Point], chances: Floats, population: int, mutation: float
) -> list[Point]:
    if not parents:
        return []
    pool = search.rng.choices(parents, chances.tolist(), k=population)
    children = {parents[0]: None}  # the apparent best lives on, and must keep proving itself
    for _ in range(_MATINGS_FOR_EACH * population):
        child = _mutate(search, _cross(search, search.rng.choice(pool), search.rng.choice(pool)), mutation)
        for _ in range(_FURTHER_MUTATIONS):  # a visited child teaches little, so it wanders on
            if child in search.samples:
                child = _mutate(search, child, mutation)
        allowed = search.space.nearest(child, search.rng)
        if allowed is not None and not search.has_failed(allowed):
            children[allowed] = None
        if len(children) == population:
            break
    return list(children)


def _cross(search: Search, mother: Point, father: Point) -> Point:
    rng = search.rng
    return tuple(
        a + round(rng.random() * (b - a)) if variable.ordered else rng.choice((a, b))
        for variable, a, b in zip(search.space.variables, mother, father, strict=True)
    )


def _mutate(search: Search, point: Point, chance: float) -> Point:
    rng = search.rng
    reach = _LAST_REACH + _MORE_AT_FIRST * (1 - search.budget.spent) ** 2
    positions = list(point)
    for axis, variable in enumerate(search.space.variables):
        if rng.random() >= chance:
            continue
        if variable.ordered:
            step = round(rng.gauss(0, max(1, reach * variable.size)))
            positions[axis] = min(max(positions[axis] + step, 0), variable.size - 1)
        else:
            positions[axis] = rng.randrange(variable.size)
    return tuple(positions)
