"""Bounds on the means of all of a table's systems in one objective, from samples of fixed sizes."""

from dataclasses import dataclass, replace

import numpy as np

from seeker.selection.from_table.guards import guarded
from seeker.stats.fixed_samples import Shape, mean_bounds
from seeker.stats.moments import Floats, Ints, Moments, error_of_skewness, positions, ranking
from seeker.stats.normality import FEWEST_ALL_ALIKE, FEWEST_TO_JUDGE, FEWEST_TO_TRUST, commonest_shares
from seeker.stats.student import upper_quantile

_MOST_OF_ONE_SHAPE = 200  # systems with neighbouring means: the work for each grows with their number
_NEIGHBOURS = 4  # more give a steadier variance, but one that is less a system's own
_UNSEEN_SKEWNESS = 1.0  # standard errors, on either side: a few values do not show their long tail


@dataclass(frozen=True)
class Bounds:
    means: Floats
    low: Floats  # infinite where the values show no noise, and are too few to show that there is none
    high: Floats


def looks_exact(moments: Moments) -> bool:
    """Whether no system's values vary, and a rare event is no likely reason for that."""
    levels = np.unique(moments.mean)
    if moments.squares.any():
        return False
    if len(levels) == 1 or set(np.abs(levels)) == {0, 1}:  # as an output that passes or fails would give
        return bool(moments.n.min() >= FEWEST_ALL_ALIKE)
    return len(levels) > 2 or bool((moments.n - 1).sum() >= FEWEST_TO_JUDGE - 1)


def bounds_of(values: Floats, count: Ints, tail: float) -> Bounds:
    """Each is wrong with chance at most `tail`, for normal values. Every system has two values or more."""
    moments = Moments.of(values, count)
    reach = upper_quantile(tail, count) * np.sqrt(_variances(values, moments) / count)
    low, high, starts = moments.mean - reach, moments.mean + reach, np.cumsum(count) - count
    for alike in np.array_split(ranking(moments.mean), 1 + len(count) // _MOST_OF_ONE_SHAPE):
        shape = Shape.of(values[positions(starts[alike], count[alike])], count[alike])
        unseen = _UNSEEN_SKEWNESS * float(error_of_skewness(len(shape.values)))
        feared = [replace(shape, skewness=shape.skewness + side * unseen) for side in (-1, 1)]
        for system in alike:
            own = values[starts[system] : starts[system] + count[system]]
            below, above = (mean_bounds(own, tail, each)[side] for side, each in enumerate(feared))
            low[system], high[system] = min(low[system], below), max(high[system], above)
    return Bounds(moments.mean, low, high)


def _variances(values: Floats, moments: Moments) -> Floats:
    """A small sample may be calm by chance. It is guarded by systems with like means, since noise grows with a mean."""
    variances = moments.variance
    for alike in np.array_split(ranking(moments.mean), max(len(moments) // _NEIGHBOURS, 1)):
        own = moments.take(alike)
        pooled = own.squares.sum() / (own.n - 1).sum()
        variances[alike] = np.maximum(own.variance, pooled * (own.n < FEWEST_TO_TRUST))
    resting = commonest_shares(values, moments.n) > 1 / 2
    variances = np.where(resting, guarded(moments, values).variance, variances)
    return np.where(variances > 0, variances, np.inf)
