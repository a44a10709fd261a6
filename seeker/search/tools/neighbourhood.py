"""Random candidates around given systems."""

import numpy as np

from seeker.search.tools.moves import log_uniform, profiles, ranks, reordered, transfers
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.moments import Bools, Floats

_ONE_AXIS, _TRADE, _ALL_AXES = range(3)
_KINDS_OF_STEP = (_ONE_AXIS, _TRADE, _ALL_AXES, _ALL_AXES)  # drawn alike
_CHANGE_OF_CHOICE = 0.15  # its chance, for each variable
_FINEST = 1e-4  # of a range
_SHARE_OF_SMALLEST = 0.5  # of single moves, which go by one level
_SHARE_BY_MOVES = 0.5  # of an order's broad steps; in the others, each item drifts a little


def neighbourhood(cube: UnitCube, centres: Floats, count: int, reach: float) -> Floats:
    """Steps of every size up to the reach, evenly spread in the logarithm, from any of the centres.

    Where all variables are single, a quarter of the steps trade levels between two of them, which follows a constraint
    on their sum. Where there are vectors, `_by_kind` has transfers between elements for that.
    """
    rng, d = cube.rng, cube.dimension
    origins = centres[rng.integers(len(centres), size=count)]
    sizes = _sizes(cube, count, reach)
    steps, kind = sizes * rng.normal(size=(count, d)), rng.choice(_KINDS_OF_STEP, (count, 1))
    if cube.space.has_lists:
        return _by_kind(cube, origins, steps, sizes, is_broad=kind[:, 0] == _ALL_AXES)
    sparse = _along_one_or_two_axes(cube, steps, kind[:, 0] == _TRADE)
    return cube.moved(origins, np.where(kind == _ALL_AXES, steps, sparse), change=_CHANGE_OF_CHOICE)


def single_moves(cube: UnitCube, centre: Floats, count: int, reach: float) -> Floats:
    """One variable changes in each, by one move of its own kind."""
    sizes = _sizes(cube, count, reach)
    steps = sizes * cube.rng.normal(size=(count, cube.dimension))
    return _by_kind(cube, np.repeat(centre, count, axis=0), steps, sizes, is_broad=np.zeros(count, bool))


def _sizes(cube: UnitCube, count: int, reach: float) -> Floats:
    return log_uniform(cube.rng, max(min(float(np.median(cube.step)), reach) / 2, _FINEST), reach, count)


def _by_kind(cube: UnitCube, origins: Floats, steps: Floats, sizes: Floats, is_broad: Bools) -> Floats:
    """A broad step moves all numbers and orders. Any other moves one variable: the longer it is, the more often."""
    rng, rows, space = cube.rng, np.arange(len(steps)), cube.space
    starts, lengths = np.array([(axes.start, len(axes)) for axes in space.axes.values()]).T
    chosen = rng.choice(len(starts), len(rows), p=np.sqrt(lengths) / np.sqrt(lengths).sum())
    axis = starts[chosen] + rng.integers(lengths[chosen])
    levels = np.round(steps[rows, axis] / cube.step[axis]) * (rng.random(len(rows)) >= _SHARE_OF_SMALLEST)
    single = ~is_broad * (levels + np.sign(steps[rows, axis])) * cube.step[axis]
    places, steps = origins.copy(), steps * is_broad[:, None]
    steps[rows, axis] += single
    places[rows, axis] = np.where(cube.is_choice[axis], cube.random_levels(axis), places[rows, axis])
    for axes in cube.vectors:
        n, own = axes.stop - axes.start, ~is_broad & (starts[chosen] == axes.start)
        steps[own, axes] = single[own, None] * transfers(rng, own.sum(), n, space.has_exact_total(axes))
        shapes = sizes[is_broad] * profiles(rng, is_broad.sum(), n)
        steps[is_broad, axes] = shapes - shapes.mean(axis=1, keepdims=True) * bool(space.totals_on(axes))
    for axes in cube.orders:
        several = np.ceil(1 + sizes[:, 0] * (axes.stop - axes.start) / 2) * (rng.random(len(rows)) < _SHARE_BY_MOVES)
        moves = np.where(is_broad, several, starts[chosen] == axes.start).astype(int)
        places[:, axes] = reordered(rng, ranks(places[:, axes]), moves) * cube.step[axes]
        steps[moves > 0, axes] = 0
    return cube.moved(places, steps)


def _along_one_or_two_axes(cube: UnitCube, steps: Floats, is_trade: np.ndarray) -> Floats:
    """By whole levels, and at least one. A trade takes as many from a second variable, which keeps a sum constant."""
    rows, sparse = np.arange(len(steps)), np.zeros_like(steps)
    first, second = cube.rng.integers(cube.dimension, size=(2, len(steps)))
    levels = np.round(steps[rows, first] / cube.step[first]) + np.sign(steps[rows, first])
    sparse[rows, second] = -levels * cube.step[second] * is_trade
    sparse[rows, first] = levels * cube.step[first]
    return sparse
