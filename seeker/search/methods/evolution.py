"""An evolution strategy: offspring are drawn from a normal distribution fitted to the best systems."""

import numpy as np

from seeker.search.context import Search, Steps
from seeker.search.metamodel.model import Metamodel
from seeker.search.team.rounds import work_as_team
from seeker.search.tools.unit_cube import UnitCube
from seeker.study.space import Point


def evolution(search: Search) -> Steps[None]:
    yield from work_as_team(search, [Evolution])


class Evolution:
    """It ranks parents by the landscape, since under noise their own means would select for luck."""

    least_share = 0.05

    def __init__(self, search: Search, cube: UnitCube, model: Metamodel) -> None:
        self._cube, self._model = cube, model

    def propose(self, count: int, n: int, taken: list[Point]) -> list[Point]:
        cube, rng = self._cube, self._cube.rng
        parents = cube.of(self._model.ranked[: 10 + cube.dimension])
        weights = np.log(len(parents) + 0.5) - np.log(np.arange(1, len(parents) + 1))
        weights /= weights.sum()
        # As in CMA-ES's rank-mu update: a weighted sum of the parents' deviations has their covariance.
        deviations = np.sqrt(weights)[:, None] * (parents - parents[0]) * cube.ordered
        size = 3 * count
        steps = rng.normal(size=(size, len(parents))) @ deviations
        steps += rng.normal(size=steps.shape) * (0.3 * np.sqrt((deviations**2).sum(axis=0)) + 0.4 * cube.step)
        origins = np.where(cube.ordered, parents[0], parents[rng.choice(len(parents), size, p=weights)])
        return cube.worth_trying(cube.allowed(cube.moved(origins, steps, change=0.1), repairs=count))[:count]
