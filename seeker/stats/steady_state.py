"""Whether one run is long enough to say anything of its steady state."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import stdtrit

from seeker.stats.batch_means import MOST_CORRELATION, SHORT_BATCHES, lag_correlation, short_batches, standardized
from seeker.stats.moments import Floats
from seeker.stats.warm_up import longest_warm_up, warm_up

Shortfall = Literal["few", "unsettled", "correlated", "drifting", "rare"]

_AT_THE_LIMIT = 0.98  # of the longest warm-up
_FEWEST_THAT_DIFFER = 20  # short batches, from the commonest value
_LONG_BATCHES = 20  # in which slow movements show, that quick noise hides in the short ones
_MOST_SLOW_CORRELATION = 0.55  # chance alone gives more in about 1 run of 1,000
_TREND_BY_CHANCE = 0.001


class SteadyRun(NamedTuple):
    warm_up: int  # observations
    short: Floats  # the means of the short batches after it; none if there are too few observations
    shortfall: Shortfall | None


def steady_run(series: Floats | Sequence[float]) -> SteadyRun:
    values = np.asarray(series, float)
    dropped = warm_up(values.tolist())
    is_unsettled = dropped >= _AT_THE_LIMIT * longest_warm_up(len(values)) > 0
    if len(values) - dropped < SHORT_BATCHES:
        return SteadyRun(dropped, np.empty(0), "unsettled" if is_unsettled else "few")
    short = short_batches(values[dropped:])
    long = short_batches(short, _LONG_BATCHES)
    unusual = SHORT_BATCHES - np.unique(short, return_counts=True)[1].max()
    reasons: dict[Shortfall, bool] = {
        "unsettled": is_unsettled,
        "correlated": lag_correlation(short) > MOST_CORRELATION,
        "drifting": _has_a_trend(long) or lag_correlation(long) > _MOST_SLOW_CORRELATION,
        "rare": 0 < unusual < _FEWEST_THAT_DIFFER,
    }
    return SteadyRun(dropped, short, next((reason for reason, holds in reasons.items() if holds), None))


def _has_a_trend(means: Floats) -> bool:
    """By the t test of their correlation with time."""
    n = len(means)
    squared = float(standardized(means) @ standardized(np.arange(n, dtype=float)) / n) ** 2
    return bool(squared * (n - 2) > (1 - squared) * stdtrit(n - 2, _TREND_BY_CHANCE / 2) ** 2)
