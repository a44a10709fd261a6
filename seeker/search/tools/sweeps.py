"""One number of a good system at a time, over its whole range. That finds a narrow dip which no model would expect."""

import numpy as np

from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.moments import Floats

_LEVELS = 128  # of each number, at most


class Sweeps:
    def __init__(self, cube: UnitCube) -> None:
        self._cube, self._axes = cube, np.flatnonzero(cube.ordered)
        places = np.linspace(0, 1, _LEVELS)
        self._levels = np.array([cube.snapped_on(axis, places) for axis in self._axes.tolist()]).reshape(-1, _LEVELS)
        self._distances = np.ones_like(self._levels)  # from the nearest level that a sweep has tried

    def further(self, origins: Floats, count: int) -> Floats:
        """Each takes one of the origins to the level that is farthest from theirs, and from those tried before."""
        places = origins[self._cube.rng.integers(len(origins), size=count * bool(len(self._axes)))]
        from_origins = np.abs(self._levels[..., None] - origins.T[self._axes, None]).min(axis=2)
        for place in places:
            if not np.minimum(self._distances, from_origins).any():
                self._distances[:] = 1
            row, column = divmod(int(np.minimum(self._distances, from_origins).argmax()), _LEVELS)
            place[self._axes[row]] = level = self._levels[row, column]
            self._distances[row] = np.minimum(self._distances[row], np.abs(self._levels[row] - level))
        return places
