"""Tournament selection among systems that noise allows to rank only in groups.

Boesel, Nelson and Ishii (2003), section 3.
"""

import math
from functools import lru_cache

import numpy as np
from scipy.special import ndtr

from seeker.stats.moments import Floats, Ints
from seeker.stats.quadrature import variance_nodes, where_tail_is


@lru_cache(maxsize=4096)
def studentized_range(means: int, freedom: int, alpha: float) -> float:
    """The upper alpha quantile. SciPy's takes a second to import and a tenth of one for each call."""
    variances, weights = variance_nodes(freedom, neglected=1e-8 * alpha)
    z = np.arange(-8, 8, 0.125)
    lowest = means * np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi) * 0.125

    def exceeded(q: float) -> float:
        inside = ndtr(z + q * np.sqrt(variances)[:, None]) - ndtr(z)
        return float(1 - weights @ (inside ** (means - 1) @ lowest))

    return where_tail_is(exceeded, alpha)


def group_sizes(mean: Floats, squared_error: Floats, quantile: float) -> Ints:
    """Split systems, given best first, into groups after Calinski and Corsten (1985).

    A group absorbs the next system until one differs significantly from the group's first.
    """
    sizes, head = [], 0
    for index in range(1, len(mean)):
        if mean[head] - mean[index] > quantile * math.sqrt((squared_error[head] + squared_error[index]) / 2):
            sizes.append(index - head)
            head = index
    return np.array([*sizes, len(mean) - head])


def matched_pressure(population: int, top_group: int, pressure: float) -> float | None:
    """The q' at which each of the top group is as likely as the best of a noise-free q-tournament.

    None when the group is too large for any q'. This solves the line above the paper's equation 2,
    which is misprinted.
    """
    rest = 1 - top_group * (1 - ((population - 1) / population) ** pressure)
    if rest <= 0 or top_group == population:
        return None
    return math.log(rest) / math.log((population - top_group) / population)


def tournament_probabilities(sizes: Ints, pressure: float) -> Floats:
    """Each system's chance, best first: its group's share of the tournament, split evenly (equation 3)."""
    population = sizes.sum()
    at_or_below = (population - np.cumsum(sizes) + sizes) / population
    below = at_or_below - sizes / population
    return np.repeat((at_or_below**pressure - np.maximum(below, 0) ** pressure) / sizes, sizes)
