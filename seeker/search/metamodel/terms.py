"""What the objective of a vector or an order is often a sum of. The fit finds how much each of these terms explains."""

from functools import cache

import numpy as np

from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.moments import Floats

# The effect of one number is a sum of cosines. More of them, or a slower decay, follow sharper bends and more noise.
_WAVES, _DECAY = 8, 1.5
_FREQUENCIES = np.arange(1, _WAVES + 1, dtype=np.float32)[:, None]
# How far alike neighbouring elements may act: a share of the vector, but at least so many elements.
_NEIGHBOURHOODS = ((0.04, 1.0), (0.12, 2.5))
_NEGLIGIBLE = 1e-3  # of the largest eigenvalue
_CARRY_OVERS = np.array([[0], [0.7], [2], [6]])  # in elements: how far a surplus in one makes up for a lack in others
_WEIGHT_OF_JUMPS = 0.25  # beside their squares


def terms_of(cube: UnitCube, features: Floats, centre: Floats) -> list[Floats]:
    """Like terms of several variables are one, so that their number is bounded."""
    numbers = cube.features.numbers
    vectors = [_of_vector(numbers(features, axes), numbers(centre[None], axes)) for axes in cube.vectors]
    orders = [_of_order(numbers(features, axes)) for axes in cube.orders]
    return [
        like[0] if len(like) == 1 else np.hstack(like) for kind in (vectors, orders) for like in zip(*kind, strict=True)
    ]


def with_main_effects(cube: UnitCube, features: Floats, centre: Floats) -> list[Floats]:
    """And an effect of each single number alone, since costs and waits are often sums over the parts of a system."""
    singles = [axes[0] for axes in cube.space.axes.values() if len(axes) == 1 and cube.ordered[axes[0]]]
    return [*terms_of(cube, features, centre), _flat(_waves(features[:, cube.features.firsts[singles]]))]


def _of_vector(elements: Floats, centre: Floats) -> list[Floats]:
    """Each element has an effect: its own, one like its neighbours', or one that all share."""
    waves, smoothers, jumps = _waves(elements), _smoothers(elements.shape[1]), np.diff(elements, axis=1)
    effects = [waves, *(waves @ smoother for smoother in smoothers), waves.sum(axis=2, keepdims=True)]
    slopes = [elements @ smoother for smoother in smoothers]
    roughness = np.column_stack(((jumps**2).sum(axis=1), _WEIGHT_OF_JUMPS * np.abs(jumps).sum(axis=1)))
    return [*map(_flat, effects), *slopes, roughness, _curvatures(elements - centre)]


def _curvatures(offsets: Floats) -> Floats:
    """The squared size of a step from the centre, after each of several exponential filters."""
    padded = 2 * offsets.shape[1]
    gains = 1 / (1 + (2 * np.pi * np.fft.rfftfreq(padded) * _CARRY_OVERS) ** 2)
    return np.asarray(np.abs(np.fft.rfft(offsets, padded)) ** 2 @ (gains.T / gains.sum(axis=1)))


@cache
def _smoothers(n: int) -> list[Floats]:
    """Square roots of Gaussian correlations between elements."""
    roots, apart = [], np.subtract.outer(np.arange(n), np.arange(n))
    for share, least in _NEIGHBOURHOODS:
        sizes, shapes = np.linalg.eigh(np.exp(-((apart / max(share * n, least)) ** 2) / 2))
        kept = sizes > _NEGLIGIBLE * sizes.max()
        roots.append((shapes[:, kept] * np.sqrt(sizes[kept])).astype(np.float32))
    return roots


def _of_order(places: Floats) -> list[Floats]:
    """Each item has an effect by its position, and each pair by which comes first and how far apart they are."""
    n = places.shape[1]
    positions, (first, second) = np.round(places * (n - 1)).astype(np.int8), np.triu_indices(n, 1)
    lead = positions[:, second] - positions[:, first]
    precedes, directly, distance = lead > 0, np.hstack((lead == 1, lead == -1)), np.abs(lead)
    return [_flat(_waves((positions + 1 / 2) / n)), precedes, directly, distance == 1, distance]


def _waves(places: Floats) -> Floats:
    """By system, frequency and element."""
    return np.asarray(np.cos(np.pi * _FREQUENCIES * places[:, None, :].astype(np.float32)) / _FREQUENCIES**_DECAY)


def _flat(table: Floats) -> Floats:
    return table.reshape(len(table), table.shape[1] * table.shape[2])
