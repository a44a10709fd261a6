"""Stochastic approximation: small steps up a noisy slope, and the average of where they led."""

from typing import Literal

import numpy as np

from seeker.errors import InputError
from seeker.search.context import Search, Steps
from seeker.search.tools.comparison import starting_point
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.moments import Floats
from seeker.study.variables import Logarithmic, Variable

_DIRECTIONS = 3  # of simultaneous perturbation in each round
# Perturbations, as shares of each range. Larger ones have less noise and more bias.
_LAST_PERTURBATION, _MORE_AT_FIRST, _PERTURBATION_AT_A_FAILURE = 0.03, 0.07, 0.1
_GAIN, _GAINS_DECAY = 0.15, 0.4  # the first step along each axis, and the power of the step's number by which it falls
_WEIGHT_OF_THE_LATEST = 0.1  # slope, in their usual size
_FORGETTING = 4  # the average weighs the latest step this many times as a plain one would
_RUNNERS_UP = 3  # earlier recommendations that are kept, in case the latest fails
_NO_SLOPE = 1e-6  # of the largest singular value


def gradient(
    search: Search, *, estimator: Literal["spsa", "differences", "reported"] = "spsa", prefix: str = "d_"
) -> Steps[None]:
    start = yield from starting_point(search)
    if start is None or search.space.size(at_most=len(search.samples)):
        return
    cube = UnitCube(search)
    place = average = cube.of([start])[0]
    scale, step = 0.0, 0
    while True:
        step += 1
        centre, left = cube.nearest(average), 1 - search.budget.spent
        search.recommended = [*filter(None, [centre]), *search.recommended[:_RUNNERS_UP]]
        if estimator == "reported":
            slope = yield from _reported(search, cube, place, prefix)
        else:
            size = np.maximum(_LAST_PERTURBATION + _MORE_AT_FIRST * left, cube.step)
            slope = yield from _by_differences(search, cube, place, _directions(cube, estimator) * size)
        # Steps are measured against the recent slopes, so no gain needs tuning to the objective's units.
        scale += (float(slope @ slope) - scale) * max(1 / step, _WEIGHT_OF_THE_LATEST)
        gain = _GAIN * np.sqrt(cube.dimension) * left / step**_GAINS_DECAY
        place = np.clip(place + gain * slope / (np.sqrt(scale) or 1), 0, 1)
        if not search.space.allows(search.space.canonical(cube.points(place[None])[0])):
            place = cube.of([cube.nearest(place) or start])[0]
        average = average + (place - average) * min(1, _FORGETTING / step)  # Polyak's, forgetting the early steps


def _directions(cube: UnitCube, estimator: str) -> Floats:
    if estimator == "differences":
        return np.eye(cube.dimension)
    return cube.rng.choice([-1.0, 1.0], (_DIRECTIONS, cube.dimension))


def _by_differences(search: Search, cube: UnitCube, place: Floats, offsets: Floats) -> Steps[Floats]:
    """The least-squares slope through pairs of systems on one seed; a bound may have moved them."""
    points = cube.allowed(np.r_[place + offsets, place - offsets])
    reply = yield from search.compare([*points, *search.recommended[:1]] or search.unvisited(1), 1)
    worked = search.working(points)
    if len(worked) < 2:
        return np.asarray(cube.of(search.leaders[:1] or points[:1] or cube.points(place[None]))[0] - place)
    values = reply.values[: len(worked)]
    values = values - search.violations(worked) * (search.delta + np.ptp(values))
    places = cube.of(worked)
    return np.asarray(np.linalg.lstsq(places - places.mean(axis=0), values - values.mean(), rcond=_NO_SLOPE)[0])


def _reported(search: Search, cube: UnitCube, place: Floats, prefix: str) -> Steps[Floats]:
    """From the simulator's own derivatives, as perturbation analysis or likelihood ratios give them."""
    variables = search.space.variables
    names = tuple(prefix + variable.name for variable in variables)
    point = cube.nearest(place)
    if point is None or search.has_failed(point):
        offsets = np.diag(np.maximum(_PERTURBATION_AT_A_FAILURE, cube.step))
        return (yield from _by_differences(search, cube, place, offsets))
    reply = yield from search.compare([point, *search.recommended[:1]], 2, outputs=names)
    if reply.outputs is None or reply.failed[0]:
        return np.zeros(len(names))
    derivatives = np.where(cube.present(cube.of([point]))[0], reply.outputs[: reply.count[0]].mean(axis=0), 0)
    if missing := [name for name, value in zip(names, derivatives, strict=True) if not np.isfinite(value)]:
        raise InputError(f"`gradient` with `estimator: reported` needs the output `{missing[0]}`, as a number.")
    return np.asarray(search.sign * derivatives * list(map(_rate, variables, point)))


def _rate(variable: Variable, position: int) -> float:
    """The derivative of its value by its place in the unit cube."""
    if isinstance(variable, Logarithmic):
        return float(variable.value(position)) * variable.log_range
    return float(variable.value(variable.size - 1)) - float(variable.value(0))
