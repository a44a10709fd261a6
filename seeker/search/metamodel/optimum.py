"""The optimum of the metamodel."""

import numpy as np

from seeker.search.metamodel.model import Metamodel
from seeker.search.tools.neighbourhood import neighbourhood
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.moments import ranking
from seeker.study.space import Point

# More of any of these climbs higher, and takes longer.
_STARTS, _KEPT = 4, 3  # the best visited systems, and the best places after each step
_FEWEST_STEPS, _MOST_STEPS, _VARIABLES_FOR_A_STEP = 5, 15, 3
_CANDIDATES, _REACH = 100, 0.3  # the second is a share of each range


def predicted_optimum(cube: UnitCube, model: Metamodel, spare: float) -> Point:
    """The allowed system of the highest predicted merit, by a random climb from the best visited ones."""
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
