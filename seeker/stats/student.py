"""Student's t: quantiles and intervals."""

import math

import numpy as np
from scipy.special import ndtri, stdtrit

from seeker.stats.moments import Floats, Ints, Moments


def upper_quantile(tail: float, n: Ints) -> Floats:
    """The t that is exceeded with probability `tail` in samples of size n; infinite for n < 2."""
    sizes, inverse = np.unique(n, return_inverse=True)
    quantiles: Floats = np.where(sizes > 1, -stdtrit(np.maximum(sizes - 1, 1), tail), np.inf)
    return quantiles[inverse]


def half_width(deviation: float, n: int, confidence: float) -> float:
    """Of the two-sided interval for a mean."""
    return float(-stdtrit(n - 1, (1 - confidence) / 2) * deviation / np.sqrt(n))


def mean_with_interval(values: Floats, confidence: float) -> tuple[float | None, float | None, list[float] | None]:
    """The mean, the standard deviation and the two-sided interval, each where there is one."""
    with np.errstate(over="ignore", invalid="ignore"):
        moments = Moments.of(values, np.array([len(values)]))
    mean, deviation = float(moments.mean[0]), float(moments.variance[0]) ** 0.5
    if not np.isfinite(deviation):
        return mean if len(values) and np.isfinite(mean) else None, None, None
    half = half_width(deviation, len(values), confidence)
    return mean, deviation, [mean - half, mean + half]


def tail_for_each(alpha: float, comparisons: int) -> float:
    """1 - (1 - alpha)^(1/comparisons), without the loss of digits."""
    return float(-np.expm1(np.log1p(-alpha) / max(comparisons, 1)))


def size_for_half_width(deviation: float, width: float, confidence: float) -> int:
    """n = (z s / w)^2, from a pilot's standard deviation s."""
    return max(2, math.ceil(min(float(ndtri((1 + confidence) / 2)) * deviation / width, 1e9) ** 2))
