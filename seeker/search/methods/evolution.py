"""An evolution strategy: offspring are drawn from a normal distribution fitted to the best systems."""

import numpy as np

from seeker.search.context import Search, Steps
from seeker.search.metamodel.model import Metamodel
from seeker.search.team.rounds import search_alone
from seeker.search.tools.unit_cube import UnitCube
from seeker.study.space import Point

_PARENTS = 10  # and one for each variable; more keep the steps wide for longer
_OFFSPRING_FOR_EACH = 3  # that is wanted, since some repeat or are not allowed
_BLUR, _LEAST_BLUR = 0.3, 0.4  # of the parents' spread, and in levels; it keeps the distribution from collapsing
_CHANGE_OF_CHOICE = 0.1  # its chance, for each variable


def evolution(search: Search) -> Steps[None]:
    yield from search_alone(search, Evolution)


class Evolution:
    """It ranks parents by the metamodel, since under noise their own means would select for luck."""

    weight = 0.15

    def __init__(self, search: Search, cube: UnitCube, model: Metamodel) -> None:
        self._cube, self._model = cube, model

    def propose(self, count: int, n: int, taken: list[Point]) -> list[Point]:
        cube, rng = self._cube, self._cube.rng
        parents = cube.of(self._model.ranked[: _PARENTS + cube.dimension])
        weights = np.log(len(parents) + 1 / 2) - np.log(np.arange(1, len(parents) + 1))
        weights /= weights.sum()
        # As in CMA-ES's rank-mu update: a weighted sum of the parents' deviations has their covariance.
        deviations = np.sqrt(weights)[:, None] * (parents - parents[0]) * cube.ordered
        size = _OFFSPRING_FOR_EACH * count
        steps = rng.normal(size=(size, len(parents))) @ deviations
        steps += rng.normal(size=steps.shape) * (_BLUR * np.sqrt((deviations**2).sum(axis=0)) + _LEAST_BLUR * cube.step)
        origins = np.where(cube.ordered, parents[0], parents[rng.choice(len(parents), size, p=weights)])
        return cube.worth_trying(cube.allowed(cube.moved(origins, steps, _CHANGE_OF_CHOICE), repairs=count))[:count]
