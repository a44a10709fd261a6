"""The second bound on each rival.

It reads all the data, the search's included, so a rival that was settled is reopened when a jump shows elsewhere.
"""

import numpy as np

from seeker.selection.procedures.race.comparison import Comparison
from seeker.selection.procedures.race.history import History
from seeker.selection.procedures.race.safeguards.skewness import FearedSkewness
from seeker.stats.moments import TINY, Floats
from seeker.stats.normality import FEWEST_TO_TRUST
from seeker.stats.tails import (
    JUMP_MULTIPLE,
    Tail,
    allowing_for_the_unseen,
    body,
    mean_jump_below,
    reach_of,
    score_width,
    tail_length,
    tails_anywhere,
    tails_around,
)

_FEWEST_IF_RESTING = 80  # for one that mostly gives one value: its first few jumps say little about their size
# In standard errors. The first seldom binds; the second is enough alone, where the shape is in doubt.
_CALM_MULTIPLE, _DOUBTFUL_MULTIPLE = 1.8, 2.8
_DOUBTFUL_SKEW = 0.5  # skewness over the root of the sample size
_DOUBTFUL_JUMPS = 0.25  # their share of a variance
_IMMUNITY_MARGIN = 1.5  # times the mean loss that the champion has shown


class Safeguards:
    def __init__(self, history: History, comparison: Comparison, delta: float) -> None:
        champions = history.values[history.owners == history.champion]
        self.champions_least = _fewest_to_trust(champions)
        self.losses, gains = tails_around(champions, history.owners, history.values, delta)
        self.hidden_loss = float(self.losses.hidden_shift(len(champions)))  # the champion's
        # A poor rival may be like any other. The champion need not be, so losses elsewhere hold no rival back.
        self.losses_anywhere, gains_anywhere = tails_anywhere(champions, history.owners, history.values, delta)
        poor = comparison.lead > reach_of(champions, delta)
        hidden = np.maximum(gains.hidden_shift(comparison.n), poor * gains_anywhere.hidden_shift(comparison.n))
        hidden += _shared_losses(comparison, champions, self.losses, delta)

        skewness = FearedSkewness(history, comparison, delta)
        multiple = _multiple(comparison, skewness, gains, self.losses)
        pull = _pull(comparison, champions, np.maximum(skewness.by_evidence, skewness.for_lack_of_it))
        seen = score_width(multiple, comparison.error**2, pull)
        self.rivals_width: Floats = np.hypot(seen, hidden)  # the part that more runs of the rival would narrow
        self.width: Floats = np.hypot(seen, hidden + self.hidden_loss)
        self.upper: Floats = self.width - comparison.lead  # on each system's mean less the champion's

    def hidden_losses(self, comparison: Comparison) -> Floats:
        """How much worse than it looks each system may be."""
        return self.losses.hidden_shift(comparison.n)


def apply_safeguards(proved: Floats, safeguards: Safeguards) -> Floats:
    """A rival is settled only when both bounds agree."""
    return np.maximum(proved, safeguards.upper)


def _fewest_to_trust(values: Floats) -> int:
    rests = body(values)[1] == 0 and np.ptp(values) > 0
    return _FEWEST_IF_RESTING if rests else FEWEST_TO_TRUST


def _multiple(comparison: Comparison, skewness: FearedSkewness, gains: Tail, losses: Tail) -> Floats:
    """Of a standard error: the larger, the more that skew or jumps put the shape in doubt."""
    jumps = np.maximum(
        gains.variance / (comparison.variance + TINY), losses.variance / (comparison.champions_variance + TINY)
    )
    skew = skewness.by_evidence / np.sqrt(np.maximum(comparison.pairs, 1))
    doubt = np.maximum(skew / _DOUBTFUL_SKEW, jumps / _DOUBTFUL_JUMPS)
    return np.asarray(np.interp(doubt, [0, 1], [_CALM_MULTIPLE, _DOUBTFUL_MULTIPLE]))


def _pull(comparison: Comparison, champions: Floats, skewness: Floats) -> Floats:
    """A rival's long upper tail and the champion's long lower tail both flatter the champion."""
    rivals_pull = skewness * np.sqrt(comparison.residual_variance) / np.maximum(comparison.pairs, 1)
    deviation = np.sqrt(comparison.champions_variance) + TINY
    lower_tail = deviation * allowing_for_the_unseen(max(-tail_length(champions), 0) / deviation)
    champions_pull = np.abs(1 - comparison.slope) * lower_tail / len(champions)
    champions_share = np.minimum(comparison.leftover_variance / len(champions) / (comparison.error**2 + TINY), 1)
    pull: Floats = (1 - champions_share) * rivals_pull + champions_share * champions_pull
    return pull


def _shared_losses(comparison: Comparison, champions: Floats, losses: Tail, delta: float) -> Floats:
    """On calm seeds, a rival that pays to be immune to the champion's rare losses looks like one that shares them."""
    immunity = _IMMUNITY_MARGIN * np.clip(comparison.slope, 0, 1) * mean_jump_below(champions, delta)
    return np.minimum(immunity, JUMP_MULTIPLE**2 * losses.length / np.maximum(comparison.pairs, 1))
