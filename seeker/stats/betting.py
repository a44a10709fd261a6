"""Bets against a hypothesis about a normal mean, one block of values at a time.

Each block's t test gives a score that is standard normal at the true mean, whatever the variance. A bet pays a rising
function of that score whose expectation is 1. So the product of the payoffs is a martingale, and by Ville's inequality
it ever reaches 1/alpha with chance at most alpha. Earlier data may decide each block's size and its bet.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri, stdtr

from seeker.stats.moments import Bools, Floats, Ints

_LEAST_SLOPE, _MOST_SLOPE = 0.02, 3.0
_LEAST_KEPT = 0.1  # of the evidence so far, however badly a block turns out
_WORST_SCORE = 2.0  # a small bet loses no more than it would at about this score
_BEYOND_THE_GOAL = 1e-6  # in log evidence, so that rounding cannot leave a full payoff short
_NEWTON_STEPS = 6


def normal_scores(t: Floats, n: Ints) -> Floats:
    """The standard normal values that are as extreme as these t statistics."""
    scores: Floats = -np.sign(t) * ndtri(stdtr(n - 1, -np.abs(t)))
    return scores


@dataclass(frozen=True)
class Bets:
    """Each pays log evidence of slope * (score - full_score) + most, but from `least` to `most`."""

    slope: Floats
    full_score: Floats
    least: Floats
    most: Floats

    @classmethod
    def placed(cls, expected_score: Floats, missing: Floats, stake: Floats | float = np.inf) -> "Bets":
        """The likelihood ratio for the expected score, cut off where it would pay more than the log evidence that is
        `missing`, and scaled up by what that saves. It loses no more log evidence than its `stake`."""
        slope = np.clip(expected_score, _LEAST_SLOPE, _MOST_SLOPE)
        least = np.maximum(-np.minimum(_WORST_SCORE * slope, stake), np.log(_LEAST_KEPT))
        most = missing + _BEYOND_THE_GOAL
        reach = (most - least) / slope  # from the score that pays least to the one that pays most
        full = np.minimum(most / slope + slope / 2, 1 / slope + np.sqrt(2 * most))
        full = np.where(most / slope > slope + 4, most / slope + slope / 2, full)
        for _ in range(_NEWTON_STEPS):
            mean, rising = _mean_payoff(slope, full, reach, least, most)
            full = full + np.clip(np.log(mean) * mean / (slope * rising), -1, 1)
        # Whatever error is left must not make a bet more than fair.
        unfair = np.log(np.maximum(_mean_payoff(slope, full, reach, least, most)[0], 1))
        return cls(slope, full, least - unfair, most - unfair)

    def take(self, index: Bools) -> "Bets":
        return Bets(*(column[index] for column in vars(self).values()))

    def log_payoffs(self, scores: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.clip(self.slope * (scores - self.full_score) + self.most, self.least, self.most)


def _mean_payoff(slope: Floats, full: Floats, reach: Floats, least: Floats, most: Floats) -> tuple[Floats, Floats]:
    """Over a standard normal score; and the part of it that comes from between the two cut-offs."""
    rising = np.exp(most + slope * (slope / 2 - full)) * (ndtr(full - slope) - ndtr(full - reach - slope))
    return np.exp(least) * ndtr(full - reach) + rising + np.exp(most) * ndtr(-full), rising


def expected_score(effect: Floats, n: Ints) -> Floats:
    """Of a block whose mean is `effect` standard deviations from the hypothesis, by Wallace's approximation."""
    freedom = n - 1
    score: Floats = np.sqrt(freedom * np.log1p(effect**2 * n / freedom)) * (8 * freedom + 1) / (8 * freedom + 3)
    return score


def size_for_evidence(effect: Floats, missing: Floats | float) -> Floats:
    """Each value but the first brings log(1 + effect^2) / 2 of log evidence."""
    return 1 + 2 * missing / np.log1p(np.maximum(effect**2, 1e-12))
