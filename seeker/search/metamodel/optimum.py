"""The optimum of the metamodel."""

import numpy as np

from seeker.search.metamodel.model import Metamodel
from seeker.search.tools.neighbourhood import neighbourhood
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.moments import Floats, ranking
from seeker.study.space import Point

# More of any of these climbs higher, and takes longer.
_STARTS, _KEPT = 4, 3  # the best visited systems, and the best places after each step
_FEWEST_STEPS, _MOST_STEPS, _VARIABLES_FOR_A_STEP = 5, 15, 3
_CANDIDATES, _REACH = 100, 0.3  # the second is a share of each range
_BETTER_CANDIDATES = 12  # that show the slope
_STRIDES = np.array([[0.5], [1], [2], [4]])  # along it


def predicted_optimum(cube: UnitCube, model: Metamodel, spare: float) -> Point:
    """The allowed system of the highest predicted merit, by a random climb from the best visited ones."""
    places = cube.of(model.ranked[:_STARTS])
    merits = model.merit(places, spare)
    for _ in range(min(_FEWEST_STEPS + cube.dimension // _VARIABLES_FOR_A_STEP, _MOST_STEPS)):
        near = _usable(cube, neighbourhood(cube, places, _CANDIDATES, _REACH))
        if not len(near):
            continue
        near_merits = model.merit(near, spare)
        # The mean of the better steps is one along the slope, which in many dimensions no single step is.
        slope = near[np.argsort(-near_merits)[:_BETTER_CANDIDATES]].mean(axis=0) - places[0]
        further = _usable(cube, cube.moved(places[:1], _STRIDES * slope))
        places, merits = np.r_[places, near, further], np.r_[merits, near_merits, model.merit(further, spare)]
        best = ranking(merits)[:_KEPT]
        places, merits = places[best], merits[best]
    return cube.points(places)[0]


def _usable(cube: UnitCube, places: Floats) -> Floats:
    return cube.of(cube.worth_trying(cube.allowed(places, repairs=0)))
