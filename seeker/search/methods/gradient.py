"""Stochastic approximation: small steps up a noisy slope, and the average of where they led."""

from typing import Literal

import numpy as np

from seeker.errors import InputError
from seeker.search.context import Search, Steps
from seeker.search.tools.comparison import starting_point
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.moments import Floats

_DIRECTIONS = 3  # of simultaneous perturbation in each round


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
        search.recommended = [*filter(None, [centre]), *search.recommended[:3]]
        if estimator == "reported":
            slope = yield from _reported(search, cube, place, prefix)
        else:
            axes = (
                np.eye(cube.dimension)
                if estimator == "differences"
                else cube.rng.choice([-1, 1], (_DIRECTIONS, cube.dimension))
            )
            slope = yield from _by_differences(search, cube, place, axes * np.maximum(0.03 + 0.07 * left, cube.step))
        # Steps are measured against the recent slopes, so no gain needs tuning to the objective's units.
        scale += (float(slope @ slope) - scale) * max(1 / step, 0.1)
        gain = 0.15 * np.sqrt(cube.dimension) * left / step**0.4
        place = np.clip(place + gain * slope / (np.sqrt(scale) or 1), 0, 1)
        if not search.space.allows(cube.points(place[None])[0]):
            place = cube.of([cube.nearest(place) or start])[0]
        average = average + (place - average) * min(1, 4 / step)  # Polyak's, forgetting the early steps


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
    return np.asarray(np.linalg.lstsq(places - places.mean(axis=0), values - values.mean(), rcond=1e-6)[0])


def _reported(search: Search, cube: UnitCube, place: Floats, prefix: str) -> Steps[Floats]:
    """From the simulator's own derivatives, as perturbation analysis or likelihood ratios give them."""
    variables = search.space.variables
    names = tuple(prefix + variable.name for variable in variables)
    point = cube.nearest(place)
    if point is None or search.has_failed(point):
        return (yield from _by_differences(search, cube, place, np.diag(np.maximum(0.1, cube.step))))
    reply = yield from search.compare([point, *search.recommended[:1]], 2, outputs=names)
    if reply.outputs is None or reply.failed[0]:
        return np.zeros(len(names))
    derivatives = reply.outputs[: reply.count[0]].mean(axis=0)
    if missing := [name for name, value in zip(names, derivatives, strict=True) if not np.isfinite(value)]:
        raise InputError(f"`gradient` with `estimator: reported` needs the output `{missing[0]}`, as a number.")
    ranges = [float(variable.value(variable.size - 1)) - float(variable.value(0)) for variable in variables]
    return np.asarray(search.sign * derivatives * ranges)
