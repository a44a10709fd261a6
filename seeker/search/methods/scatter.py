"""Scatter search: combine pairs from a small reference set of good and of diverse systems."""

import math
from itertools import combinations
from typing import Annotated

import numpy as np
from annotated_types import Interval

from seeker.search.context import Search, Steps
from seeker.search.tools.comparison import gains_over, starting_point
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.kernels import distances
from seeker.study.space import Point

_RANDOM_FOR_EACH = 3  # reference, in the first pool
_DIVERSE_ONE_IN = 3  # references is chosen for its distance, and the others for their quality
_LONGEST_MOVE = 0.7  # of a pair's distance, towards the worse one or away from it
_CHOICE_OF_THE_BETTER, _CHANGE_OF_CHOICE = 0.6, 0.05  # chances, for each variable


def scatter(search: Search, *, references: Annotated[int, Interval(ge=4, le=100)] = 6) -> Steps[None]:
    best = yield from starting_point(search)
    cube = UnitCube(search)
    pool = [*search.leaders, *search.unvisited(_RANDOM_FOR_EACH * references)]
    while best:
        gains = {best: 0.0} | (yield from gains_over(search, best, pool))
        ranked = sorted(search.working(gains), key=gains.__getitem__, reverse=True)
        reference = _reference_set(cube, ranked, references)
        best, search.recommended = next(iter([*reference, *search.leaders]), None), reference[:1]
        trials = _combinations(cube, reference)
        if all(point in search.samples for point in trials):  # the set has converged, so it gets new blood
            trials = search.unvisited(references)
        if not trials:
            return
        pool = [*reference, *trials]


def _reference_set(cube: UnitCube, ranked: list[Point], size: int) -> list[Point]:
    """Most by quality; the rest, from the better half, as far as can be from those chosen."""
    good = size - math.ceil(size / _DIVERSE_ONE_IN)
    chosen, others = ranked[:good], ranked[good : max(len(ranked) // 2, size)]
    while others and len(chosen) < size:
        apart = distances(cube.features(cube.of(others)), cube.features(cube.of(chosen))).min(axis=1)
        chosen.append(others.pop(int(apart.argmax())))
    return chosen


def _combinations(cube: UnitCube, reference: list[Point]) -> list[Point]:
    """One for each pair: between the two, or beyond the better one."""
    if len(reference) < 2:
        return []
    better, worse = (cube.of(side) for side in zip(*combinations(reference, 2), strict=True))
    origins = np.where(cube.ordered | (cube.rng.random(better.shape) < _CHOICE_OF_THE_BETTER), better, worse)
    steps = (worse - better) * cube.rng.uniform(-_LONGEST_MOVE, _LONGEST_MOVE, better.shape)
    return cube.allowed(cube.moved(origins, steps, _CHANGE_OF_CHOICE))
