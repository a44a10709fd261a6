"""The effects in a design of mirrored pairs, each pair on a seed of its own.

A pair's difference holds the main effects, free of the seed's luck and of every interaction of two factors. Its mean
holds those interactions. The pairs are independent, so an effect that varies with the seed shows as noise.
"""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np
from scipy.special import stdtrit

from seeker.stats.effects.designs import cosines
from seeker.stats.effects.regression import ROUNDING, Effect, Effects, Fit, TooFewRuns, rounding_of
from seeker.stats.effects.stepwise import SHARE_FOR_PAIRS, Pairs, needed_terms
from seeker.stats.moments import TINY, Floats, Ints
from seeker.stats.tails import width_for

_MOST_FOR_A_TAIL = 3.0  # of a multiple


def factorial_effects(sizes: Sequence[int], levels: Ints, values: Floats, alpha: float) -> Effects:
    """The intervals hold together.

    `levels` has a row for each run, and -1 where a factor is absent. The runs of a pair are consecutive.
    """
    if not len(values):
        raise TooFewRuns
    codings = [cosines((np.arange(size) + 1 / 2) / size, size - 1) for size in sizes]
    columns = [coding[own] * (own >= 0)[:, None] for coding, own in zip(codings, levels.T, strict=True)]
    contrasts = [np.vstack([coding[low + 1 :] - coding[low] for low in range(len(coding))]) for coding in codings]
    whole, rounding = np.hstack(columns), rounding_of(values)
    fit = Fit(whole[::2] - whole[1::2], values[::2] - values[1::2])
    each = (1 - SHARE_FOR_PAIRS) * alpha / len(sizes)
    effects = [
        _effect((factor,), fit, slice(*own), contrasts[factor], each, rounding)
        for factor, own in enumerate(pairwise(accumulate((size - 1 for size in sizes), initial=0)))
    ]
    residuals = fit.scaled_residuals(rounding)
    means, base = (values[::2] + values[1::2]) / 2, _independent((whole[::2] + whole[1::2]) / 2)
    terms = needed_terms(means, base, [], Pairs(columns, SHARE_FOR_PAIRS * alpha, runs_in_a_row=2))
    ends = pairwise(accumulate((term.columns.shape[1] for term in terms), initial=base.shape[1]))
    fit = Fit(np.hstack([base, *(term.columns for term in terms)]), means) if terms else fit
    for term, own in zip(terms, ends, strict=True):
        first, second = term.factors
        # By convention, half of how much one factor's effect changes with the other.
        crossed = np.kron(contrasts[first], contrasts[second]) / 2
        effects.append(_effect(term.factors, fit, slice(*own), crossed, term.alpha, rounding))
    return Effects(effects, residuals)


def _independent(columns: Floats) -> Floats:
    """A basis for them and a constant. Most cancel within a pair."""
    directions, lengths, _ = np.linalg.svd(np.column_stack((np.ones(len(columns)), columns)), full_matrices=False)
    return np.asarray(directions[:, lengths > np.sqrt(ROUNDING) * lengths[0]])


def _effect(factors: tuple[int, ...], fit: Fit, own: slice, contrasts: Floats, alpha: float, rounding: float) -> Effect:
    """With more than two levels, it is the largest difference between any two, and has no sign."""
    estimates, weights = contrasts @ fit.coefficients[own], contrasts @ fit.weights[own]
    variances = fit.noise(weights**2) * (weights**2).sum(axis=1)
    parts = weights * fit.residuals / np.sqrt(variances + TINY)[:, None]
    pulls = (parts**3).sum(axis=1) * np.sqrt(variances)  # a long tail lengthens the interval on its side
    multiple = float(-stdtrit(fit.freedom, alpha / 2 / len(contrasts)))
    below, above = (
        width_for(multiple, _MOST_FOR_A_TAIL, variances, np.maximum(side * pulls, 0)) * (variances > rounding**2)
        for side in (-1, 1)
    )
    estimates = np.where(np.abs(estimates) > rounding, estimates, 0.0)
    lows, highs = estimates - below, estimates + above
    change, least = float(np.abs(estimates).max()), max(float(lows.max()), float(-highs.min()), 0.0)
    most = max(float(highs.max()), float(-lows.min()))
    if len(contrasts) > 1:
        return Effect(factors, change, (least, most), least > 0, change, most)
    return Effect(factors, float(estimates[0]), (float(lows[0]), float(highs[0])), least > 0, change, most)
