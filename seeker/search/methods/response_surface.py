"""Response surface methodology: fit a quadratic near the best system, and step to its optimum."""

import numpy as np

from seeker.search.context import Search, Steps
from seeker.search.metamodel.model import Metamodel
from seeker.search.team.rounds import work_as_team
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.moments import Floats
from seeker.study.space import Point

_MOST_WITH_CROSS_TERMS = 15


def response_surface(search: Search) -> Steps[None]:
    yield from work_as_team(search, [ResponseSurface])


class ResponseSurface:
    """Choices stay at those of the best system."""

    least_share = 0.05

    def __init__(self, search: Search, cube: UnitCube, model: Metamodel) -> None:
        self._search, self._cube, self._model = search, cube, model

    def propose(self, count: int, n: int, taken: list[Point]) -> list[Point]:
        search, cube = self._search, self._cube
        axes, centre = np.flatnonzero(cube.ordered), cube.of(taken[:1])
        points = self._model.ranked
        places = cube.of(points)
        alike = np.flatnonzero((places == centre)[:, ~cube.ordered].all(axis=1))
        if len(alike) < 3 or not len(axes):
            return []
        offsets = (places[alike] - centre)[:, axes]
        terms = _terms(offsets[:1]).shape[1]
        near = np.argsort((offsets**2).sum(axis=1), kind="stable")[: 2 * terms + 8]
        radius = np.maximum(np.sqrt((offsets[near] ** 2).mean(axis=0)), cube.step[axes])
        runs = search.runs([points[index] for index in alike[near]])
        values = self._model.merit(places[alike[near]]) if search.limits else runs.levelled()[0]
        design, weights = _terms(offsets[near] / radius), np.sqrt(np.minimum(runs.count, 4 * n))[:, None]
        weighted = design * weights
        coefficients = np.linalg.solve(
            weighted.T @ weighted + 0.5 * np.eye(terms), weighted.T @ ((values - values.mean()) * weights[:, 0])
        )
        step = _climb(coefficients, len(axes)) * radius
        # The rest are corners of a two-level design around the new optimum, for the next fit.
        steps = np.zeros((count, cube.dimension))
        steps[:, axes] = (
            step + 0.8 * radius * cube.rng.choice([-1, 1], (count, len(axes))) * (np.arange(count) > 0)[:, None]
        )
        return cube.worth_trying(cube.allowed(cube.moved(centre, steps)))


def _terms(x: Floats) -> Floats:
    first, second = _pairs(x.shape[1])
    return np.column_stack((np.ones(len(x)), x, x[:, first] * x[:, second]))


def _pairs(d: int) -> tuple[np.ndarray, ...]:
    return np.triu_indices(d) if d <= _MOST_WITH_CROSS_TERMS else np.diag_indices(d)


def _climb(coefficients: Floats, d: int) -> Floats:
    """To the quadratic's highest point within the region of its data (ridge analysis)."""
    hessian = np.zeros((d, d))
    hessian[_pairs(d)] = coefficients[1 + d :]
    curvatures, directions = np.linalg.eigh(-(hessian + hessian.T))
    slope = directions.T @ coefficients[1 : 1 + d]
    damping = np.linalg.norm(slope) * np.geomspace(1e-3, 1, 20)[:, None] - min(curvatures.min(), 0) + 1e-300
    steps = slope / (curvatures + damping)
    return np.asarray(directions @ steps[np.argmax((steps**2).sum(axis=1) <= 1.001 * d)])
