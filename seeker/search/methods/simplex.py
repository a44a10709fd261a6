"""Nelder and Mead's simplex; under constraints, Box's complex, whose extra vertices keep it from flattening."""

import numpy as np

from seeker.search.context import Search, Steps
from seeker.search.tools.comparison import best_of, fresh_start, gains_over, starting_point
from seeker.search.tools.unit_cube import UnitCube
from seeker.study.space import Point

_SIZES = (0.3, 0.15, 0.07)  # of each range: noise makes a simplex collapse early, so it is opened up again
_STEPS_FOR_EACH_VARIABLE = 20  # at most, in one descent
_REFLECTION, _BOXS_REFLECTION, _EXPANSION, _CONTRACTION = 1, 1.3, 2, 0.5


def simplex(search: Search) -> Steps[None]:
    start = champion = yield from starting_point(search)
    cube = UnitCube(search)
    while start and champion:
        for size in _SIZES:
            start = yield from _descend(search, cube, start, size)
        champion, start = yield from fresh_start(search, champion, start)


def _descend(search: Search, cube: UnitCube, best: Point, size: float) -> Steps[Point]:
    is_complex, here, d = bool(search.space.constraints or search.limits), cube.of([best]), cube.dimension
    reach = np.maximum(size, 2 * cube.step)
    steps = (
        cube.rng.uniform(-1, 1, (2 * d, d)) * reach if is_complex else np.diag(reach * np.where(here[0] > 1 / 2, -1, 1))
    )
    vertices = [best, *cube.allowed(here + steps)]
    for _ in range(_STEPS_FOR_EACH_VARIABLE * d):
        gains = {best: 0.0} | (yield from gains_over(search, best, vertices))
        vertices = sorted(search.working(gains), key=gains.__getitem__, reverse=True)
        best = next(iter(vertices), best)
        search.recommended = [(yield from best_of(search, next(iter(search.recommended), best), [best]))]
        places = cube.of(vertices)
        if len(vertices) < 2 or (np.ptp(places, axis=0) <= cube.step).all():
            break
        # Reflection, expansion and both contractions are tried together.
        centroid = places[:-1].mean(axis=0)
        factors = np.array(
            [[_BOXS_REFLECTION if is_complex else _REFLECTION], [_EXPANSION], [_CONTRACTION], [-_CONTRACTION]]
        )
        trials = [
            point for point in cube.allowed(centroid + factors * (centroid - places[-1])) if point not in vertices
        ]
        over_worst = yield from gains_over(search, vertices[-1], trials)
        if max(over_worst.values(), default=0) > 0:
            vertices[-1] = max(over_worst, key=over_worst.__getitem__)
        else:
            vertices = [best, *cube.allowed((places[1:] + places[0]) / 2)]
    return best
