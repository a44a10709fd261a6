"""How long an upper tail the safeguards allow for in each rival.

A sample that lacks its rare large values looks worse, calmer and less skewed than its system is, all at once.
"""

import numpy as np

from seeker.selection.procedures.race.comparison import Comparison
from seeker.selection.procedures.race.history import History
from seeker.stats.moments import TINY, Floats, error_of_skewness
from seeker.stats.tails import LOGNORMAL_SKEWNESS, allowing_for_the_unseen

_BY_CHANCE = 0.5  # of a skewness's standard error
_NEAR = 2.0  # in deltas; from twice as far behind, what other systems show of their shape counts in full
_LESS_LIKE_THE_LEADERS = 0.6  # the share of their skewness that is not feared in a rival so far behind
_MOST_LENT_BY_ONE = 10  # values

# A rival far noisier than the champion is taken for skewed, until many values of such rivals show otherwise.
_UNLIKE_VARIANCES = 3.0  # the ratio from which it counts as such
_IF_UNLIKE, _MORE_IF_NEAR = 8.0, 0.8
_OWN_TO_HALVE, _LENT_TO_HALVE = 30.0, 15.0  # values

# Any rival is, while it has few values.
_FEW, _FEW_IN_THE_FIELD, _TOO_FEW_FOR_A_VARIANCE = 40.0, 150.0, 4.0


class FearedSkewness:
    def __init__(self, history: History, comparison: Comparison, delta: float) -> None:
        n = np.maximum(comparison.pairs, 1).astype(float)
        unshared = comparison.residual_variance / (comparison.variance + TINY)
        behind = np.clip(comparison.lead / (_NEAR * delta) - 1, 0, 1) ** 2
        telling = np.clip(n - 2, 0, _MOST_LENT_BY_ONE)  # two values show no skew
        variance = np.maximum(comparison.variance, history.moments.squares / np.maximum(comparison.n - 1, 1))
        unlike = np.clip(2 - 2 * _UNLIKE_VARIANCES * comparison.champions_variance / (variance + TINY), 0, 1)

        own, leaders = comparison.residual_tail / (np.sqrt(comparison.residual_variance) + TINY), comparison.leaders
        of_leaders = _usual(own[leaders], n[leaders]) * (1 - _LESS_LIKE_THE_LEADERS * behind)
        usual = np.maximum(of_leaders, unlike * _usual(own, unlike * telling))
        seen = allowing_for_the_unseen(np.maximum(own - _BY_CHANCE * error_of_skewness(n), usual))
        lent = behind * max(unlike @ telling - _MOST_LENT_BY_ONE, 0)
        assumed = unshared * unlike * _IF_UNLIKE / (1 + comparison.pairs / _OWN_TO_HALVE + lent / _LENT_TO_HALVE)
        self.by_evidence: Floats = np.maximum(seen, assumed) * (1 + _MORE_IF_NEAR * unlike * (1 - behind))

        known = (n / _FEW) ** 2 + (behind * telling.sum() / _FEW_IN_THE_FIELD) ** 2
        understated = 1 + (1 - behind) * _TOO_FEW_FOR_A_VARIANCE / n
        self.for_lack_of_it: Floats = unshared * LOGNORMAL_SKEWNESS * understated / (1 + known)


def _usual(skewness: Floats, n: Floats) -> float:
    total = n.sum() + TINY
    return max(float(skewness @ n / total - _BY_CHANCE * error_of_skewness(total)), 0)
