"""The genetic algorithm of Boesel, Nelson and Ishii (2003), section 3.

It ranks systems only as finely as the noise allows, and replicates only until that is fine enough
for the true best to get as many copies in the mating pool as it would without noise.
"""

import math
from functools import partial
from random import Random
from typing import Annotated

import numpy as np
from annotated_types import Ge, Interval

from seeker.search.context import Replications, Search, Steps
from seeker.search.tools.dominance import by_dominance
from seeker.search.tools.feasibility import settle_feasibility
from seeker.search.tools.moves import reordered, transfers
from seeker.search.tools.opening import opening
from seeker.search.tools.unit_cube import BITS_OF_A_SEED
from seeker.stats.grouping import group_sizes, matched_pressure, studentized_range, tournament_probabilities
from seeker.stats.moments import Floats
from seeker.study.declared import Order, inverse
from seeker.study.space import Point

_GROUPING_ALPHA = 0.05
_BORROWED_FREEDOM = 4  # weight of the population's typical variance in each system's own
_MOST_FREEDOM = 200  # beyond it the studentized range hardly changes
_POPULATION, _FEWEST = 30, 4
_RANDOM_ONE_IN = 3  # members of the first one are random, and the rest the best so far
_GROWTH = 1.5  # of a system's replications, while its group is too large; less stops closer, in more rounds
_MATINGS_FOR_EACH = 5  # member, before a generation is left short
_FURTHER_MUTATIONS = 3  # of a child that has been visited
_LAST_REACH, _MORE_AT_FIRST = 0.02, 0.2  # of a variable's range: broad at first, fine at the end


def genetic(
    search: Search,
    *,
    population: Annotated[int, Interval(ge=_FEWEST, le=10_000)] | None = None,
    pressure: Annotated[float, Ge(1)] = 2.0,
    mutation: Annotated[float, Interval(ge=0, le=1)] = 0.3,
    replications: Replications = 3,
    max_replications: Replications = 30,
) -> Steps[None]:
    if (yield from opening(search, replications)):
        return
    if search.budget.by_trips:  # a generation is one round
        population, max_replications = (
            population or max(search.budget.for_a_trip // replications, _FEWEST),
            replications,
        )
    population = population or max(_POPULATION, search.batch // replications)  # a generation fills a large batch
    rank = partial(by_dominance, search, most=population) if search.aims else search.ranked
    members = rank(search.samples)[: population - math.ceil(population / _RANDOM_ONE_IN)]
    members, parents = [*search.untried_start(), *members], list[Point]()
    while True:
        # Newcomers fill any gap, and each generation has one, so a converged population cannot spin.
        all_visited = all(point in search.samples for point in members)
        newcomers = search.unvisited(max(population - len(members), all_visited), besides=members)
        if all_visited and not newcomers:
            return
        members = members[: population - len(newcomers)] + newcomers
        yield from search.replicate(members, replications)
        if search.aims:
            members, parents = _next_of_a_front(search, [*parents, *members], pressure, population, mutation)
            continue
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


def _next_of_a_front(
    search: Search, rivals: list[Point], pressure: float, population: int, mutation: float
) -> tuple[list[Point], list[Point]]:
    """The next generation, and its parents. A front is too many to live on as members, so parents compete again."""
    parents = by_dominance(search, dict.fromkeys(rivals), population)
    chances = tournament_probabilities(np.ones(len(parents), np.int64), pressure)
    return _next_generation(search, parents, chances, population, mutation), parents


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
            if search.space.canonical(child) in search.samples:
                child = _mutate(search, child, mutation)
        allowed = search.space.nearest(child, search.rng)
        if allowed is not None and not search.has_failed(allowed):
            children[allowed] = None
        if len(children) == population:
            break
    return list(children)


def _cross(search: Search, mother: Point, father: Point) -> Point:
    rng, child = search.rng, list[int]()
    for variable, axes in zip(search.space.declared, search.space.axes.values(), strict=True):
        hers, his = mother[axes.start : axes.stop], father[axes.start : axes.stop]
        if variable.length:
            cuts = sorted(rng.sample(range(variable.length + 1), 2))
            child += (order_crossover if isinstance(variable, Order) else _two_point_crossover)(hers, his, *cuts)
        elif variable.level.ordered:
            child.append(hers[0] + round(rng.random() * (his[0] - hers[0])))
        else:
            child += rng.choice((hers, his))
    return tuple(child)


def _two_point_crossover(mother: Point, father: Point, first: int, last: int) -> Point:
    return mother[:first] + father[first:last] + mother[last:]


def order_crossover(mother: Point, father: Point, first: int, last: int) -> Point:
    """The mother's items between the cuts keep their positions, and the others follow the father's order."""
    kept = inverse(mother)[first:last]
    others = [item for item in inverse(father) if item not in kept]
    return inverse([*others[:first], *kept, *others[first:]])


def _mutate(search: Search, point: Point, chance: float) -> Point:
    rng, space = search.rng, search.space
    reach = _LAST_REACH + _MORE_AT_FIRST * (1 - search.budget.spent) ** 2
    positions = list(point)
    for variable, axes in zip(space.declared, space.axes.values(), strict=True):
        if rng.random() >= chance:
            continue
        level, own = variable.level, positions[axes.start : axes.stop]
        if isinstance(variable, Order):
            own = reordered(_generator(rng), np.array([own]), np.array([1]))[0].tolist()
        elif not level.ordered:
            own[rng.randrange(len(own)) if variable.length else 0] = rng.randrange(level.size)
        elif variable.length:
            signs = transfers(_generator(rng), 1, len(own), space.has_exact_total(axes))[0].tolist()
            step = math.ceil(abs(rng.gauss(0, max(1, reach * max(axis.size for axis in variable.axes)))))
            moves = zip(variable.axes, own, signs, strict=True)
            own = [axis.shifted(position, int(sign) * step) for axis, position, sign in moves]
        else:
            own = [level.shifted(own[0], round(rng.gauss(0, max(1, reach * level.size))))]
        positions[axes.start : axes.stop] = own
    return tuple(positions)


def _generator(rng: Random) -> np.random.Generator:
    return np.random.default_rng(rng.getrandbits(BITS_OF_A_SEED))
