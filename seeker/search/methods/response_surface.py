"""Response surface methodology: fit a quadratic near the best system, and step to its optimum."""

import numpy as np

from seeker.search.context import Search, Steps
from seeker.search.metamodel.model import Metamodel
from seeker.search.team.rounds import search_alone
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.moments import TINY, Floats, Ints
from seeker.study.space import Point

_MOST_WITH_CROSS_TERMS = 15  # variables
_FEWEST_TO_FIT = 3  # systems
_SPARE_SYSTEMS = 8  # beyond two for each term; more give less noise, and a wider region
_MOST_WEIGHT = 4  # times a round's replications, so that the best-known system does not pin the fit
_RIDGE = 0.5  # the penalty on the coefficients
_DESIGNS_SIZE = 0.8  # times the region of the data, so that it shrinks
_DAMPINGS = np.geomspace(1e-3, 1, 20)[:, None]  # times the slope
_ROUNDING = 1.001


def response_surface(search: Search) -> Steps[None]:
    yield from search_alone(search, ResponseSurface)


class ResponseSurface:
    """Choices stay at those of the best system."""

    weight = 0.15

    def __init__(self, search: Search, cube: UnitCube, model: Metamodel) -> None:
        self._search, self._cube, self._model = search, cube, model

    def propose(self, count: int, n: int, taken: list[Point]) -> list[Point]:
        search, cube = self._search, self._cube
        axes, centre = np.flatnonzero(cube.ordered), cube.of(taken[:1])
        points = self._model.ranked
        places = cube.of(points)
        alike = np.flatnonzero((places == centre)[:, ~cube.ordered].all(axis=1))
        if len(alike) < _FEWEST_TO_FIT or not len(axes):
            return []
        offsets = (places[alike] - centre)[:, axes]
        nearest = np.argsort((offsets**2).sum(axis=1), kind="stable")
        near = nearest[: 2 * _terms(offsets[:1]).shape[1] + _SPARE_SYSTEMS]
        radius = np.maximum(np.sqrt((offsets[near] ** 2).mean(axis=0)), cube.step[axes])
        runs = search.runs([points[index] for index in alike[near]])
        values = self._model.merit(places[alike[near]]) if search.limits else runs.levelled()[0]
        coefficients = _fit_quadratic(offsets[near] / radius, values, np.minimum(runs.count, _MOST_WEIGHT * n))
        # After the new optimum come corners of a two-level design around it, for the next fit.
        corners = _DESIGNS_SIZE * radius * cube.rng.choice([-1, 1], (count, len(axes)))
        corners[0] = 0
        steps = np.zeros((count, cube.dimension))
        steps[:, axes] = _climb(coefficients, len(axes)) * radius + corners
        return cube.worth_trying(cube.allowed(cube.moved(centre, steps)))


def _fit_quadratic(x: Floats, values: Floats, replications: Ints) -> Floats:
    """By weighted ridge regression."""
    weights = np.sqrt(replications)
    design = _terms(x) * weights[:, None]
    normal = design.T @ design + _RIDGE * np.eye(design.shape[1])
    return np.asarray(np.linalg.solve(normal, design.T @ ((values - values.mean()) * weights)), float)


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
    damping = np.linalg.norm(slope) * _DAMPINGS - min(curvatures.min(), 0) + TINY
    steps = slope / (curvatures + damping)
    return np.asarray(directions @ steps[np.argmax((steps**2).sum(axis=1) <= _ROUNDING * d)])
