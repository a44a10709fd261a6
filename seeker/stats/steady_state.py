"""Whether one run is long enough to say anything of its steady state."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from seeker.stats.batch_means import MOST_CORRELATION, SHORT_BATCHES, lag_correlation, short_batches
from seeker.stats.moments import Floats
from seeker.stats.warm_up import longest_warm_up, warm_up

Shortfall = Literal["few", "unsettled", "correlated", "rare"]

_AT_THE_LIMIT = 0.98  # of the longest warm-up
_FEWEST_THAT_DIFFER = 20  # short batches, from the commonest value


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
    unusual = SHORT_BATCHES - np.unique(short, return_counts=True)[1].max()
    reasons: dict[Shortfall, bool] = {
        "unsettled": is_unsettled,
        "correlated": lag_correlation(short) > MOST_CORRELATION,
        # The warm-up may have swallowed the only event.
        "rare": 0 < unusual < _FEWEST_THAT_DIFFER or (not unusual and _rests(values[:dropped], values[-1])),
    }
    return SteadyRun(dropped, short, next((reason for reason, holds in reasons.items() if holds), None))


def _rests(values: Floats, level: float) -> bool:
    """Whether most of them are at that level."""
    return bool(2 * np.count_nonzero(values == level) > len(values))
