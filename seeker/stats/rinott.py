"""Rinott's (1978) constant."""

from functools import lru_cache

import numpy as np
from scipy.special import ndtr

from seeker.stats.moments import Ints
from seeker.stats.quadrature import variance_nodes, where_tail_is
from seeker.stats.student import tail_for_each


@lru_cache(maxsize=65536)
def rinott_constant(k: int, alpha: float, n0: int) -> float:
    """The h for k systems, confidence 1 - alpha and first stages of n0 replications.

    It solves 1 - alpha = E[ E[ Phi(h / sqrt(1/X + 1/Y)) | Y ]^(k-1) ], where X and Y are independent
    chi-square variables over their n0 - 1 degrees of freedom.
    """
    if k < 2:
        return 0.0
    nodes, weights = variance_nodes(n0 - 1, neglected=1e-10 * alpha / k)
    scale = 1 / np.sqrt(1 / nodes[:, None] + 1 / nodes[None, :])

    def error(h: float) -> float:
        # Work with the chance of a wrong comparison: its complement rounds to 1 for large k.
        wrong = ndtr(-h * scale) @ weights
        return float(-np.expm1((k - 1) * np.log1p(-wrong)) @ weights)

    return where_tail_is(error, alpha)


def constant_for(n: Ints, alpha: float) -> float:
    """The h for first stages of sizes n.

    The usual constant is proved for equal sizes only. Otherwise Boesel, Nelson and Kim (2003, section
    2.3) take h(2, (1 - alpha)^(1/(k-1)), n_min), which is a little larger.
    """
    k, smallest = len(n), int(n.min())
    if smallest == n.max():
        return rinott_constant(k, alpha, smallest)
    return rinott_constant(2, tail_for_each(alpha, k - 1), smallest)
