"""Random candidates around given systems."""

import math

import numpy as np

from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.moments import Floats

_ONE_AXIS, _TRADE, _ALL_AXES = range(3)
_KINDS_OF_STEP = (_ONE_AXIS, _TRADE, _ALL_AXES, _ALL_AXES)  # drawn alike
_CHANGE_OF_CHOICE = 0.15  # its chance, for each variable
_FINEST = 1e-4  # of a range


def neighbourhood(cube: UnitCube, centres: Floats, count: int, reach: float) -> Floats:
    """Steps of every size up to the reach, evenly spread in the logarithm, from any of the centres."""
    rng, d = cube.rng, cube.dimension
    origins = centres[rng.integers(len(centres), size=count)]
    finest = max(min(float(np.median(cube.step)), reach) / 2, _FINEST)
    sizes = np.exp(rng.uniform(math.log(finest), math.log(reach), (count, 1)))
    steps, kind = sizes * rng.normal(size=(count, d)), rng.choice(_KINDS_OF_STEP, (count, 1))
    sparse = _along_one_or_two_axes(cube, steps, kind[:, 0] == _TRADE)
    return cube.moved(origins, np.where(kind == _ALL_AXES, steps, sparse), change=_CHANGE_OF_CHOICE)


def _along_one_or_two_axes(cube: UnitCube, steps: Floats, is_trade: np.ndarray) -> Floats:
    """By whole levels, and at least one. A trade takes as many from a second variable, which keeps a sum constant."""
    rows, sparse = np.arange(len(steps)), np.zeros_like(steps)
    first, second = cube.rng.integers(cube.dimension, size=(2, len(steps)))
    levels = np.round(steps[rows, first] / cube.step[first]) + np.sign(steps[rows, first])
    sparse[rows, second] = -levels * cube.step[second] * is_trade
    sparse[rows, first] = levels * cube.step[first]
    return sparse
