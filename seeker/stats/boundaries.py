"""Multiples of the standard error that bound a normal mean at every sample size at once."""

import math
from functools import lru_cache

import numpy as np
from scipy.special import stdtr, stdtrit

from seeker.stats.moments import Bools, Floats, Ints
from seeker.stats.quadrature import where_tail_is

Mixture = tuple[tuple[float, float], ...]  # pairs of c and its weight; the weights sum to at most 1

# Sample sizes at which a plain t test may take a share of alpha. With so few values it is far tighter
# than any martingale: at n = 3 and alpha = 0.025, a multiple of 7 where a broad mixture needs 25.
LOOKS = (2, 3, 4, 6, 9, 13, 20, 30)
_SHARES_AROUND_A_LOOK = {-1: 0.1, 0: 0.35, 1: 0.2, 2: 0.1}
_WEIGHTS_AROUND_A_CENTRE = {1 / 16: 0.06, 1 / 4: 0.15, 1: 0.42, 4: 0.25, 16: 0.06, 256: 0.03, 16384: 0.01}
_FOR_SMALL_SAMPLES = (0.3, 0.02)  # whatever the aim, so that a wrong guess cannot leave a bound infinite for long
_BROAD_PRECISION = 4.0
_SHARE_OF_PLAIN_TESTS = 0.3


def log_evidence(t: float, n: int, mixture: Mixture) -> float:
    """The one-sided, scale-invariant mixture martingale of n normal values whose t statistic is t.

    It mixes the likelihood ratio over a half-normal effect size of precision c.
    """
    c, weights = np.array(mixture).T
    freedom, r = n - 1, c / (n + c)
    ratio = math.log1p(t**2 / freedom) - np.log1p(r * t**2 / freedom)
    side = 2 * stdtr(n, t * np.sqrt((1 - r) * n / (freedom + r * t**2)))
    terms = np.log(weights * np.sqrt(r) * side) + n / 2 * ratio
    return float(terms.max() + np.log(np.exp(terms - terms.max()).sum()))


def mixture_boundary(n: int, alpha: float, mixture: Mixture) -> float:
    """The t at which the martingale reaches 1/alpha, which by Ville's inequality it ever does with chance alpha."""
    if n < 2 or log_evidence(1e9, n, mixture) <= -math.log(alpha):
        return math.inf
    return where_tail_is(lambda t: math.exp(-min(log_evidence(t, n, mixture), 600)), alpha)


@lru_cache(maxsize=1 << 17)
def boundary(n: int, alpha: float, aim: int) -> float:
    """B(n), valid for all n together, and tightest near the sample size `aim`.

    Alpha is split between the looks near the aim and a mixture centred on it.
    """
    shares = {}
    if aim in LOOKS:
        around = {LOOKS.index(aim) + step: share for step, share in _SHARES_AROUND_A_LOOK.items()}
        shares = {LOOKS[index]: share for index, share in around.items() if 0 <= index < len(LOOKS)}
    centre = max(aim, 50) / 8  # a component is tightest at about n = 8c
    mixture = (_FOR_SMALL_SAMPLES, *((centre * factor, weight) for factor, weight in _WEIGHTS_AROUND_A_CENTRE.items()))
    by_mixture = mixture_boundary(n, alpha * (1 - sum(shares.values())), mixture)
    return min(by_mixture, float(-stdtrit(n - 1, alpha * shares[n]))) if n in shares else by_mixture


def boundaries(n: Ints, alphas: Floats, aims: Ints, wanted: Bools) -> Floats:
    """For many systems, of which few differ; infinite for those that are not `wanted`."""
    cases, inverse = np.unique(np.column_stack((n, alphas, aims))[wanted], axis=0, return_inverse=True)
    multiples = np.full(len(n), np.inf)
    multiples[wanted] = np.array([boundary(int(size), alpha, int(aim)) for size, alpha, aim in cases])[inverse.ravel()]
    return multiples


def aims_for(sizes: Floats) -> Ints:
    """Rounded to few values, since each needs boundaries of its own."""
    looks = np.array(LOOKS)[np.minimum(np.searchsorted(LOOKS, sizes), len(LOOKS) - 1)]
    return np.where(sizes <= LOOKS[-1], looks, 2 ** np.round(np.log2(np.minimum(sizes, 1e12)))).astype(np.int64)


def weights_by_rank(ranks: Ints, systems: int) -> Floats:
    """Shares of alpha that sum to at most 1: half by rank, from 0, and half alike. Rounded down to few values."""
    weights: Floats = 2 ** (np.floor(4 * np.log2(0.5 / ((ranks + 1.0) * (ranks + 2)) + 0.5 / systems)) / 4)
    return weights


def broad_boundary(n: Ints, alpha: Floats | float) -> Floats:
    """B(n) in closed form, for both sides and all n together. It has no aim, and is finite from n = 2.

    Part of alpha goes to plain t tests at every n, in shares of 1 / (n (n - 1)). The rest goes to the martingale
    sqrt(r) ((1 + T) / (1 + r T))^(n / 2), with T = t^2 / (n - 1) and r = c / (n + c).
    """
    sizes = np.maximum(n, 2).astype(float)
    r = _BROAD_PRECISION / (sizes + _BROAD_PRECISION)
    q = ((1 - _SHARE_OF_PLAIN_TESTS) * alpha * np.sqrt(r)) ** (-2 / sizes)
    multiple = np.where(r * q < 1, np.sqrt((sizes - 1) * (q - 1) / np.where(r * q < 1, 1 - r * q, 1)), np.inf)
    few = np.flatnonzero(sizes <= LOOKS[-1])
    tail = (_SHARE_OF_PLAIN_TESTS * alpha / (2 * sizes * (sizes - 1)))[few]
    multiple[few] = np.minimum(multiple[few], -stdtrit(sizes[few] - 1, tail))
    return np.where(n < 2, np.inf, multiple)
