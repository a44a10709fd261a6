"""Proposers that share one landscape and all data. Each round's systems run on new common seeds."""

import math
from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np

from seeker.search.context import Search, Steps
from seeker.search.metamodel.model import Metamodel
from seeker.search.team.round_sizes import RoundSizes
from seeker.search.tools.opening import opening
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.moments import Floats
from seeker.study.space import Point

_ELITE = 8
_MEMORY = 0.8


class Member(Protocol):
    least_share: float  # of a round, whatever its record

    def propose(self, count: int, n: int, taken: list[Point]) -> list[Point]:
        """Systems to run n times each, besides those already taken for the round."""


def work_as_team(search: Search, recruits: Sequence[Callable[[Search, UnitCube, Metamodel], Member]]) -> Steps[None]:
    if (yield from opening(search, replications=1, share_for_extremes=0.02)):
        return
    cube, pace = UnitCube(search), RoundSizes(search)
    yield from broad_design(search, cube, pace)
    model = Metamodel(search, cube)
    members = [recruit(search, cube, model) for recruit in recruits]
    least = np.array([member.least_share for member in members])
    hits, tries = np.ones(len(members)), np.full(len(members), 4.0)
    proposals: list[list[Point]] = []
    while search.leaders:
        model.fit()
        for index, own in enumerate(proposals):
            hits[index] = _MEMORY * hits[index] + len(set(own) & set(model.ranked[:_ELITE]))
            tries[index] = _MEMORY * tries[index] + len(own)
        count, n = pace.next_round(model.own_noise)
        # Only a visited system can be selected, so the predicted optimum is always simulated.
        summits = [summit(search, cube, model, spare) for spare in (0, 1)[: 1 + bool(search.limits)]]
        taken = list(dict.fromkeys([model.ranked[0] if model.is_dear(summits)[0] else summits[0], *summits[1:]]))
        search.recommended = [*taken[:1], *model.ranked[:3]]
        if search.ends_on_its_optimum:
            count, n = pace.leaving_a_last_round(count, n, len(summits))
        success = (hits + 0.05) / (tries + 1)
        shares = least + (1 - least.sum()) * success / success.sum()
        proposals, owed = [], len(taken)
        to_propose = max(count - len(taken), 0 if search.ends_on_its_optimum else 1)
        for member, share in zip(members, cube.rng.multinomial(to_propose, shares), strict=True):
            owed += int(share)  # what one member leaves unused passes to the next
            offered = member.propose(owed - len(taken), n, taken) if owed > len(taken) else []
            offered = [point for point, dear in zip(offered, model.is_dear(offered), strict=True) if not dear]
            proposals.append([point for point in offered if point not in taken])
            taken += proposals[-1]
        taken += search.unvisited(count - len(taken), besides=taken)
        yield from search.compare(taken, n)


def broad_design(search: Search, cube: UnitCube, pace: RoundSizes) -> Steps[None]:
    """Stored systems count towards it. It goes on until a few systems work, or none is left to try."""
    wanted, n = pace.design()
    while (count := max(wanted - len(search.samples), 8 * (len(search.leaders) < 3))) > 0:
        points = [point for point in cube.allowed(cube.uniform(count), repairs=0) if point not in search.samples]
        points += search.unvisited(count - len(points), besides=points)
        if not points:
            return
        yield from search.compare(points, n)


def summit(search: Search, cube: UnitCube, model: Metamodel, spare: float) -> Point:
    """The allowed system of the highest predicted merit, by a random climb from the best visited ones."""
    places = cube.of(model.ranked[:4])
    merits = model.merit(places, spare)
    for _ in range(5 + min(cube.dimension // 3, 10)):
        candidates = cube.of(cube.worth_trying(cube.allowed(surroundings(cube, places, 100), repairs=0)))
        if not len(candidates):
            continue
        gains = model.merit(candidates, spare)
        # The mean of the better steps is one along the slope, which in many dimensions no single step is.
        elite = candidates[np.argsort(-gains)[:12]]
        strides = np.array([[0.5], [1], [2], [4]]) * (elite.mean(axis=0) - places[0])
        further = cube.of(cube.worth_trying(cube.allowed(cube.moved(places[:1], strides), repairs=0)))
        places, merits = np.r_[places, candidates, further], np.r_[merits, gains, model.merit(further, spare)]
        best = np.argsort(-merits, kind="stable")[:3]
        places, merits = places[best], merits[best]
    return cube.points(places)[0]


def surroundings(cube: UnitCube, centres: Floats, count: int, reach: float = 0.3, finest: float = 1e-4) -> Floats:
    """Steps of every size from the centres, most from the first: along one axis, trading two, or along all."""
    rng, d = cube.rng, cube.dimension
    origins = centres[rng.integers(len(centres), size=count) * (rng.random(count) < 0.4)]
    finest = max(min(float(np.median(cube.step)), reach) / 2, finest)
    sizes = np.exp(rng.uniform(math.log(finest), math.log(reach), (count, 1)))
    steps, kind, rows = sizes * rng.normal(size=(count, d)), rng.integers(4, size=count), np.arange(count)
    first, second = rng.integers(d, size=(2, count))
    sparse = np.zeros((count, d))
    levels = np.round(steps[rows, first] / cube.step[first]) + np.sign(steps[rows, first])
    sparse[rows, second] = -levels * cube.step[second] * (kind == 1)  # a trade keeps a sum constant
    sparse[rows, first] = levels * cube.step[first]
    steps *= (kind[:, None] == 3) | (rng.random((count, d)) < max(0.3, 2 / d))
    return cube.moved(origins, np.where(kind[:, None] < 2, sparse, steps), change=0.15)
