"""Student's t: quantiles and intervals."""

import math

import numpy as np
from scipy.special import ndtri, stdtrit

from seeker.stats.moments import Floats, Ints


def upper_quantile(tail: float, n: Ints) -> Floats:
    """The t that is exceeded with probability `tail` in samples of size n; infinite for n < 2."""
    sizes, inverse = np.unique(n, return_inverse=True)
    quantiles: Floats = np.where(sizes > 1, -stdtrit(np.maximum(sizes - 1, 1), tail), np.inf)
    return quantiles[inverse]


def half_width(deviation: float, n: int, confidence: float) -> float:
    """Of the two-sided interval for a mean."""
    return float(-stdtrit(n - 1, (1 - confidence) / 2) * deviation / np.sqrt(n))


def tail_for_each(alpha: float, comparisons: int) -> float:
    """1 - (1 - alpha)^(1/comparisons), without the loss of digits."""
    return float(-np.expm1(np.log1p(-alpha) / max(comparisons, 1)))


def size_for_half_width(deviation: float, width: float, confidence: float) -> int:
    """n = (z s / w)^2, from a pilot's standard deviation s."""
    return max(2, math.ceil(min(float(ndtri((1 + confidence) / 2)) * deviation / width, 1e9) ** 2))
