"""Intervals that hold for all systems together and at every sample size, and so for one that was chosen by its data."""

import numpy as np
from scipy.optimize import brentq
from scipy.special import betaln, xlog1py, xlogy

from seeker.stats.boundaries import broad_boundary, weights_by_rank
from seeker.stats.feasibility import Limit
from seeker.stats.moments import TINY, Bools, Floats, Ints, SkewMoments
from seeker.stats.tails import width_for

_LENT_FREEDOM = 2  # of the typical variance, so that a few equal values do not give an interval of no width
_MOST_FOR_A_TAIL = 5.0  # of a multiple
_FRESH_SHARE = 0.9  # of alpha, for the intervals from a selection's replications


def search_share(systems: int, selected: bool) -> float:
    """Of alpha, for each interval from the search's data. Their ranking came from them, so it cannot weight them."""
    return (1 - _FRESH_SHARE * selected) / max(systems, 1)


def fresh_shares(ranks: Ints, systems: int) -> Floats:
    """Of alpha, for the intervals from a selection's data, by each system's rank in the search."""
    return _FRESH_SHARE * weights_by_rank(ranks, systems)


def joint_intervals(moments: SkewMoments, alphas: Floats) -> tuple[Floats, Floats]:
    """Each ever misses its mean with chance at most its alpha, for normal values. A long tail lengthens it."""
    tail = _tail_lengths(moments)
    below, above = (_width(moments, alphas, moments.typical_variance(), np.maximum(sign * tail, 0)) for sign in (-1, 1))
    return moments.mean - below, moments.mean + above


def joint_upper_limits(limit: Limit, excesses: SkewMoments, alphas: Floats, jumps: Floats) -> Floats:
    """Likewise for a constraint's excess. `jumps` are those that other systems have shown and these may have."""
    if limit.chance is not None:
        cases = zip(limit.events(excesses), excesses.n, alphas, strict=True)
        return np.array([_highest_chance(*case) - limit.chance for case in cases])
    return excesses.mean + _width(excesses, alphas, 0.0, np.maximum(_tail_lengths(excesses), jumps))


def joint_chance_interval(events: int, n: int, alpha: float) -> tuple[float, float]:
    """Likewise for a chance, with no assumption."""
    return 1 - _highest_chance(n - events, n, alpha), _highest_chance(events, n, alpha)


def shown_infeasible(limits: tuple[Limit, ...], excesses: list[SkewMoments], alpha: float) -> Bools:
    """Each is said of a feasible system with chance at most alpha."""
    outside, alphas = np.zeros(len(excesses[0]), bool), np.full(len(excesses[0]), alpha / len(limits))
    for limit, excess in zip(limits, excesses, strict=True):
        if limit.chance is None:
            outside |= joint_intervals(excess, alphas)[0] > 0
        else:
            outside |= (excess.mean > 0) & (
                _log_plausibility(limit.chance, limit.events(excess), excess.n) < np.log(alphas)
            )
    return outside


def _tail_lengths(moments: SkewMoments) -> Floats:
    return moments.cubes / (moments.squares + TINY)


def _width(moments: SkewMoments, alphas: Floats, typical_variance: float, tail: Floats) -> Floats:
    known = moments.n > 1
    n = np.maximum(moments.n, 2)
    lent = (moments.squares + _LENT_FREEDOM * typical_variance) / (n - 1 + _LENT_FREEDOM)
    variance = np.maximum(moments.squares / (n - 1), lent) / n
    width = width_for(broad_boundary(n, alphas), _MOST_FOR_A_TAIL, variance, tail / n)
    return np.where(known, width, np.inf)


def _log_plausibility(chance: float, events: Floats | float, n: Ints | int) -> Floats:
    """The likelihood over its average over all chances. At the true one it ever falls to alpha with chance alpha."""
    return np.asarray(xlogy(events, chance) + xlog1py(n - events, -chance) - betaln(events + 1, n - events + 1))


def _highest_chance(events: float, n: int, alpha: float) -> float:
    """The upper end of Robbins's (1970) confidence sequence."""

    def above_alpha(chance: float) -> float:
        return float(_log_plausibility(chance, events, n) - np.log(alpha))

    almost_one = 1 - 1e-12
    return 1.0 if above_alpha(almost_one) >= 0 else float(brentq(above_alpha, events / n, almost_one))
