"""Systems that a local metamodel expects to say most about its optimum."""

import numpy as np

from seeker.search.context import Search
from seeker.search.metamodel.local import LocalMetamodel
from seeker.search.metamodel.replicates import seems_deterministic
from seeker.search.methods.surrogate import acquisition
from seeker.search.tools.unit_cube import UnitCube
from seeker.study.space import Point

# Candidates. Distances are in units of the median distance of the model's data.
_NEAR_THE_OPTIMUM, _NEAR_THE_BEST, _REACH = 150, 50, (0.03, 1.5)
_ELITE = 10  # the best visited systems, which may run again
_REPAIRS = 4  # of those that break a constraint
_EXPLORING = 0.2  # the share of the picks at first
_SHARE_IF_CONVERGED = 0.25  # of its own; an explorer gets the rest


class TrustRegion:
    weight = 0.8

    def __init__(self, search: Search, cube: UnitCube, model: LocalMetamodel, gives_way: bool) -> None:
        """`gives_way` to the next member, once nothing nearby promises a gain of delta."""
        self._search, self._cube, self._model, self._gives_way = search, cube, model, gives_way

    def propose(self, count: int, n: int, taken: list[Point]) -> list[Point]:
        search, cube, model = self._search, self._cube, self._model
        candidates = self._candidates(taken[0], count)
        if self._gives_way and model.promise(candidates) < search.delta:
            count = int(cube.rng.binomial(count, _SHARE_IF_CONVERGED))
        exploring = int(cube.rng.binomial(count, _EXPLORING * (1 - min(search.budget.spent, 1) ** 2)))
        return acquisition(cube, model, taken, candidates, n, exploring, count - exploring)

    def _candidates(self, optimum: Point, count: int) -> list[Point]:
        search, cube, model = self._search, self._cube, self._model
        elite = cube.of(model.ranked[:_ELITE])
        near = model.near(cube.of([optimum]), _NEAR_THE_OPTIMUM + count, *_REACH)
        places = np.vstack([near, model.near(elite[:1], _NEAR_THE_BEST, *_REACH), elite])
        candidates = model.worth_learning_from([*model.hopefuls, *cube.worth_trying(cube.allowed(places, _REPAIRS))])
        is_exact = seems_deterministic(search)
        return [point for point in candidates if not (is_exact and point in search.samples)]
