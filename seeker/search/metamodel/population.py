"""The optimum of a local metamodel, by differential evolution, whose steps follow a valley that bends."""

from collections.abc import Callable

import numpy as np

from seeker.search.context import Search
from seeker.search.metamodel.model import Metamodel
from seeker.search.tools.moves import log_uniform
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.moments import Floats, ranking
from seeker.study.space import Point

# More of any of these climbs higher, and takes longer.
_VISITED, _NEARBY, _ANYWHERE = 20, 10, 10  # in the first generation
_GENERATIONS, _VARIABLES_FOR_A_GENERATION = 10, 2
_STEPS_OF_THE_BEST = 30  # in each generation
_FINEST, _REACH, _NARROWING = 0.005, 1.5, 0.75  # of those, in the model's unit; and a factor for each generation
_LEADING, _SHORTEST = 5, 0.05  # members that others may be drawn to; the least share of a difference
_CHANGE_OF_CHOICE = 0.05  # its chance, for each variable

Near = Callable[[Floats, int, float, float], Floats]


def evolved(search: Search, cube: UnitCube, model: Metamodel, near: Near, spare: float) -> list[Point]:
    """Allowed systems, best first. Each member gives way only to its own offspring, so they stay apart."""

    def scored(places: Floats) -> tuple[Floats, Floats]:
        points = [search.space.repaired(point, search.rng) for point in cube.points(places)]
        places = cube.of(points)
        is_new = [point not in search.samples and not search.space.broken_by(point) for point in points]
        usable = model.covers(places) & ~cube.likely_to_fail(places) & is_new
        return places, np.where(usable, model.merit(places, spare), -np.inf)

    visited = cube.of(model.ranked[:_VISITED])
    # The first member is the best new system so far, and takes small steps of its own as well.
    others, merits = scored(np.vstack([near(visited[:1], _NEARBY, _FINEST, _REACH), cube.uniform(_ANYWHERE)]))
    places = np.vstack([visited[:1], visited, others])
    merits = np.r_[-np.inf, model.merit(visited, spare), merits]
    for generation in range(_GENERATIONS + cube.dimension // _VARIABLES_FOR_A_GENERATION):
        steps = near(places[:1], _STEPS_OF_THE_BEST, _FINEST, max(_REACH * _NARROWING**generation, _FINEST))
        trials, tried = scored(np.vstack([_offspring(cube, places, merits), steps]))
        better = np.flatnonzero(tried[: len(places)] > merits)
        places[better], merits[better] = trials[better], tried[better]
        if tried.max() > merits[0]:
            places[0], merits[0] = trials[tried.argmax()], tried.max()
    return list(dict.fromkeys(cube.points(places[ranking(merits)[: np.isfinite(merits).sum()]])))


def _offspring(cube: UnitCube, places: Floats, merits: Floats) -> Floats:
    """Each member moves along the difference of two others, and every other one towards a leading member too."""
    rng, count = cube.rng, len(places)
    first, second = places[rng.integers(count, size=(2, count))]
    pull = (places[rng.choice(ranking(merits)[:_LEADING], count)] - places) * rng.integers(2, size=(count, 1))
    return cube.moved(places, log_uniform(rng, _SHORTEST, 1, count) * (first - second + pull), _CHANGE_OF_CHOICE)
