"""Random steps in an ellipsoid that may be far thinner than the grid's steps, or reach beyond its bounds."""

import numpy as np

from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.moments import Floats

_COARSE = 0.1  # a level's length in the frame, from which small steps would never change it
_LEAPS = 0.5  # such changes in a step, on average


def steps_in_ellipsoid(cube: UnitCube, centre: Floats, frame: Floats, sizes: Floats) -> Floats:
    """Places whose steps from the centre, times the frame, are normal and about as long as `sizes`, a column.

    The axes are drawn in turn, coarsest first, and each makes up for the rounding and clipping of those before it
    (Klein, "Finding the closest lattice vector when it's unusually close", 2000).
    """
    rng, count = cube.rng, len(sizes)
    levels = cube.step * np.linalg.norm(frame, axis=1)
    is_free = cube.ordered & cube.present(centre)[0]
    axes = np.lexsort((-cube.step, centre[0] % 1 > 0, is_free))
    is_coarse = (levels > _COARSE) | cube.is_choice
    leaps = is_coarse & (rng.random((count, cube.dimension)) < _LEAPS / max(is_coarse.sum(), 1))
    drawn = cube.moved(centre, leaps * cube.step * rng.choice([-1, 1], leaps.shape))
    drawn = np.where(leaps & cube.is_choice, cube.uniform(count), drawn)
    # With a lower triangle, each coordinate in the frame depends on one more axis.
    triangle = np.linalg.qr(frame[axes[::-1]].T)[1][::-1, ::-1]
    wanted, steps = sizes * rng.normal(size=leaps.shape) / max(is_free.sum(), 1) ** 0.5, np.zeros(leaps.shape)
    for turn, axis in enumerate(axes):
        if is_free[axis]:
            place = centre[0, axis] + (wanted[:, turn] - steps @ triangle[turn]) / triangle[turn, turn]
            drawn[:, axis] = np.where(leaps[:, axis], drawn[:, axis], cube.snapped_on(axis, place))
            steps[:, turn] = drawn[:, axis] - centre[0, axis]
    return drawn
