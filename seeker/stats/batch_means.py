"""The mean of one long run, from the means of consecutive batches.

Whether batches are long enough is judged on many short ones, as Law and Carson (1979) do, since the correlation of the
few long ones cannot be told from chance.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from seeker.stats.moments import Floats
from seeker.stats.tails import width_for

SHORT_BATCHES = 120
MOST_CORRELATION = 0.6  # of neighbouring short batches, or the run is too short
_BATCHES = ((0.15, 30), (0.3, 20), (0.45, 12), (np.inf, 10))  # up to such a correlation, so many long ones
# A run that passes the test is often calmer than its system. These two trade width for that, and were set on queues.
_SLOW_DECAY = 3.0  # times the correlation that would be left if it fell as one over a batch's length
_SKEWNESS_KEPT = 4.0  # times what would be left in a mean of independent batches
_MOST_FOR_A_TAIL = 3.0  # of a multiple


class Batches(NamedTuple):
    mean: float
    number: int  # of the long batches
    variance: float  # of the mean
    pull: float  # the mean's third moment over its variance

    @classmethod
    def of(cls, short: Floats) -> "Batches":
        scaled, deviation, correlation = standardized(short), float(short.std()), lag_correlation(short)
        count = next(count for most, count in _BATCHES if correlation <= most)
        left = _SLOW_DECAY * max(correlation, 0) * count / len(short)
        ratio = float(scaled.reshape(count, -1).mean(axis=1).var(ddof=1)) / count * (1 + 2 * left)
        pull = _SKEWNESS_KEPT * float(np.mean(scaled**3)) * ratio * deviation
        return cls(float(short.mean()), count, ratio * deviation**2, pull)

    def reach(self, tail: float, side: int) -> float:
        """How far above (1) or below (-1) it the true mean may lie. A run that lacks its long tail seems calm too."""
        multiple, pull = float(-stdtrit(self.number - 1, tail)), max(side * self.pull, 0)
        return float(width_for(multiple, _MOST_FOR_A_TAIL, np.array([self.variance]), np.array([pull]))[0])


def standardized(values: Floats) -> Floats:
    return (
        np.asarray((values - values.mean()) / values.std())
        if np.ptp(values) and values.std()
        else np.zeros(len(values))
    )


def lag_correlation(values: Floats) -> float:
    """Between each and the next."""
    scaled = standardized(values)
    return float(scaled[1:] @ scaled[:-1]) / len(values)


def short_batches(series: Floats, count: int = SHORT_BATCHES) -> Floats:
    """Their means. What does not fill a batch is dropped from the start."""
    return np.asarray(series[len(series) % count :].reshape(count, -1).mean(axis=1))
