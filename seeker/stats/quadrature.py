"""Expectations over a sample variance, and the inversion of a tail probability."""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import gammainccinv, gammaincinv

from seeker.stats.moments import Floats


def variance_nodes(freedom: int, neglected: float) -> tuple[Floats, Floats]:
    """Nodes and weights for chi-square / freedom, leaving out `neglected` probability at each end.

    The rule is the trapezoid's on the log scale, where it converges geometrically and resolves the
    tail of small variances that decides every constant built on it.
    """
    shape = freedom / 2
    low = math.log(gammaincinv(shape, neglected) / shape)
    high = math.log(gammainccinv(shape, neglected) / shape)
    logs = np.arange(low, high, min(0.3, 0.4 / math.sqrt(shape)))
    weights = np.exp(shape * (logs - np.expm1(logs)))
    return np.exp(logs), weights / weights.sum()


def where_tail_is(tail: Callable[[float], float], target: float) -> float:
    """The positive x at which a falling `tail(x)` equals `target`; 0 if it starts below."""
    from scipy.optimize import brentq

    if tail(0.0) <= target * (1 + 1e-9):
        return 0.0
    low, high = 0.0, 4.0
    while tail(high) > target:
        low, high = high, high * 4
    return float(brentq(lambda x: math.log(max(tail(x), 1e-300) / target), low, high, rtol=1e-10))
