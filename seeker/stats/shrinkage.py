"""Empirical Bayes for many noisy estimates: what they say together about each."""

import numpy as np

from seeker.stats.moments import TINY, Floats

_SPACING = 0.3  # of the grid, in the inverse hyperbolic sine of value / unit
_ITERATIONS = 30  # of EM; stopping early keeps the prior smooth
_UNSEEN = 1.5  # estimates' worth of the prior is spread evenly, for what none of them shows yet
_MOST_FITTED = 2000  # estimates that the prior is fitted to
_LEAST_LIKELIHOOD, _REACH = 1e-12, 22.0  # within so many errors, so that no estimate's row is all zeros
_WIDEST = 14.0  # in the same measure: millions of units


def posterior(estimates: Floats, errors: Floats, unit: float) -> tuple[Floats, Floats]:
    """For each estimate, a row of values that its truth may have, and their chances.

    The prior is Kiefer and Wolfowitz's, on a grid that is fine within a unit of 0 and geometric beyond.
    """
    estimates, errors = estimates / unit, errors / unit
    ends = np.clip(np.arcsinh([min(estimates.min(), -1), max(estimates.max(), 1)]), -_WIDEST, _WIDEST) / _SPACING
    grid = np.sinh(_SPACING * np.arange(np.floor(ends[0]), np.ceil(ends[1]) + 1))
    blur = _SPACING / 2 * np.hypot(1, estimates)
    scale = np.hypot(errors, blur)
    distance = (grid - estimates[:, None]) / scale[:, None]
    likelihood = np.exp(-(distance**2) / 2) + _LEAST_LIKELIHOOD * (np.abs(distance) <= _REACH)
    prior, fitted = np.ones(len(grid)), likelihood[:: len(estimates) // _MOST_FITTED + 1]
    for _ in range(_ITERATIONS):
        prior = prior * ((1 / (fitted @ prior + TINY)) @ fitted) + _UNSEEN / len(grid)
    chances = likelihood * prior + TINY
    # An estimate that is sharper than the grid keeps its own value.
    values = estimates[:, None] + (grid - estimates[:, None]) * (errors / scale)[:, None] ** 2
    return unit * values, chances / chances.sum(axis=1, keepdims=True)
