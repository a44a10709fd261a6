"""Simulated annealing: a random walk that accepts a worse system less and less readily."""

import math

import numpy as np

from seeker.search.context import Search, Steps
from seeker.search.tools.comparison import best_of, gains_over, starting_point
from seeker.search.tools.unit_cube import UnitCube

_PROPOSALS = 4  # at a time, which keeps some workers busy


def annealing(search: Search) -> Steps[None]:
    current = champion = yield from starting_point(search)
    cube, hottest = UnitCube(search), None
    while current and champion:
        cooled = search.budget.spent
        reach = np.maximum(0.25 * 0.1**cooled, cube.step)
        shape = (_PROPOSALS, cube.dimension)
        steps = cube.rng.normal(size=shape) * reach * (cube.rng.random(shape) < max(0.4, 1.5 / cube.dimension))
        neighbours = cube.allowed(cube.moved(cube.of([current]), steps, change=0.2))
        if all(point in search.samples for point in neighbours):  # frozen: look further afield too
            if not (newcomers := search.unvisited(1)):
                return
            neighbours += newcomers
        gains = yield from gains_over(search, current, neighbours)
        if not gains:
            continue
        proposal = max(gains, key=gains.__getitem__)
        # The temperature falls from a fraction of the first steps' size to a fraction of delta.
        hottest = hottest or max(search.delta, min(float(np.median(np.abs(list(gains.values())))) / 4, 1e100))
        temperature = hottest * (search.delta / 4 / hottest) ** cooled
        if gains[proposal] > temperature * math.log(1 - search.rng.random()):  # Metropolis's rule
            current = proposal
            champion = yield from best_of(search, champion, [current])
            search.recommended = [champion]
