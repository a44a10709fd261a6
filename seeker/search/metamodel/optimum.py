"""The optimum of the broad metamodel."""

from itertools import islice

import numpy as np

from seeker.search.metamodel.model import Metamodel
from seeker.search.tools.neighbourhood import neighbourhood, single_moves
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.moments import Floats, ranking
from seeker.study.space import Point

# More of any of these climbs higher, and takes longer.
_STARTS, _KEPT = 4, 3  # the best visited systems, and the best places after each step
_FEWEST_STEPS, _MOST_STEPS, _VARIABLES_FOR_A_STEP = 5, 15, 3
_CANDIDATES, _REACH = 100, 0.3  # the second is a share of each range
_STEPS_WITH_LISTS, _MOVES, _MOVES_TOGETHER, _MOST_MISSES = 20, 150, 12, 2


def climbed(cube: UnitCube, model: Metamodel, spare: float) -> Point:
    """The allowed system of the highest predicted merit, by a random climb from the best visited ones."""
    if cube.space.has_lists:
        return _by_many_moves(cube, model, spare)
    places = cube.of(model.ranked[:_STARTS])
    merits = model.merit(places, spare)
    for _ in range(min(_FEWEST_STEPS + cube.dimension // _VARIABLES_FOR_A_STEP, _MOST_STEPS)):
        near = cube.of(cube.worth_trying(cube.allowed(neighbourhood(cube, places, _CANDIDATES, _REACH), repairs=0)))
        if not len(near):
            continue
        places, merits = np.r_[places, near], np.r_[merits, model.merit(near, spare)]
        best = ranking(merits)[:_KEPT]
        places, merits = places[best], merits[best]
    return cube.points(places)[0]


def _by_many_moves(cube: UnitCube, model: Metamodel, spare: float) -> Point:
    """The optimum of a long vector or order is many moves away. So the moves that gain are also tried together."""
    best, misses = model.ranked[0], 0
    for _ in range(_STEPS_WITH_LISTS):
        place = cube.of([best])
        if better := _better(cube, model, spare, place, single_moves(cube, place, _MOVES, _REACH)):
            together = cube.snapped(place + np.cumsum(cube.of(better) - place, axis=0))
            best = [*_better(cube, model, spare, place, together), *better][0]
        elif (misses := misses + 1) == _MOST_MISSES:
            break
    return best


def _better(cube: UnitCube, model: Metamodel, spare: float, place: Floats, candidates: Floats) -> list[Point]:
    """The best few that are allowed as they stand, best first."""
    merits = model.merit(np.r_[place, candidates], spare)
    order = ranking(merits[1:])[: np.count_nonzero(merits > merits[0])]
    order = order[(candidates[order] != place).any(axis=1) & ~cube.likely_to_fail(candidates[order])]
    points = map(cube.space.canonical, dict.fromkeys(cube.points(candidates[order])))
    return list(islice(filter(cube.is_allowed, points), _MOVES_TOGETHER))
