"""Simulated annealing: a random walk that accepts a worse system less and less readily."""

import math

import numpy as np

from seeker.search.context import Search, Steps
from seeker.search.tools.comparison import best_of, gains_over, starting_point
from seeker.search.tools.neighbourhood import single_moves
from seeker.search.tools.unit_cube import UnitCube
from seeker.study.space import Point

_PROPOSALS = 4  # at a time, which keeps some workers busy
_FIRST_REACH, _LAST_SHARE_OF_IT = 0.25, 0.1  # of each range: broad at first, fine at the end
_SHARE_OF_AXES, _FEWEST_AXES = 0.4, 1.5  # that a step takes, on average
_CHANGE_OF_CHOICE = 0.2  # its chance, for each variable
# The temperature falls from this share of the first steps' gains to this share of delta. More wanders for longer.
_TEMPERATURE = 0.25
_HOTTEST = 1e100  # a gain over a system that has failed is infinite


def annealing(search: Search) -> Steps[None]:
    current = champion = yield from starting_point(search)
    cube, hottest = UnitCube(search), None
    while current and champion:
        cooled = search.budget.spent
        neighbours = _neighbours(cube, current, cooled)
        if all(point in search.samples for point in neighbours):  # frozen: look further afield too
            if not (newcomers := search.unvisited(1)):
                return
            neighbours += newcomers
        gains = yield from gains_over(search, current, neighbours)
        if not gains:
            continue
        proposal = max(gains, key=gains.__getitem__)
        usual_gain = float(np.median(np.abs(list(gains.values()))))
        hottest = hottest or max(search.delta, min(_TEMPERATURE * usual_gain, _HOTTEST))
        temperature = hottest * (_TEMPERATURE * search.delta / hottest) ** cooled
        if gains[proposal] > temperature * math.log(1 - search.rng.random()):  # Metropolis's rule
            current = proposal
            champion = yield from best_of(search, champion, [current])
            search.recommended = [champion]


def _neighbours(cube: UnitCube, current: Point, cooled: float) -> list[Point]:
    if cube.space.has_lists:
        reach = _FIRST_REACH * _LAST_SHARE_OF_IT**cooled
        return cube.allowed(single_moves(cube, cube.of([current]), _PROPOSALS, reach))
    reach, shape = np.maximum(_FIRST_REACH * _LAST_SHARE_OF_IT**cooled, cube.step), (_PROPOSALS, cube.dimension)
    steps = cube.rng.normal(size=shape) * reach
    steps *= cube.rng.random(shape) < max(_SHARE_OF_AXES, _FEWEST_AXES / cube.dimension)
    return cube.allowed(cube.moved(cube.of([current]), steps, _CHANGE_OF_CHOICE))
