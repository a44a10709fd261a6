"""Signs that samples, laid end to end, are far from normal."""

import numpy as np
from scipy.special import ndtri

from seeker.stats.moments import TINY, Bools, Floats, Ints, SkewMoments

FEWEST_TO_JUDGE = 10
# A race picks no system on fewer replications: a loss in one run of ten gives long runs of equal values.
FEWEST_TO_TRUST = 30
FEWEST_ALL_ALIKE = 60  # of each system; with fewer, one value everywhere may only mean that an event is rare
_HEAVY_SKEW = 1.5
_FALSE_ALARMS = 0.01  # the chance that any of the samples is called skewed when all are normal
_SKEW_IN_COMMON = 2.0  # standard errors
_MOST_REPEATS = 0.1  # the share of values that may equal another, as rounding brings about


def heavily_skewed(moments: SkewMoments) -> Bools:
    """Skewness that matters and is no chance, by D'Agostino's (1970) test with Bonferroni's correction."""
    judged = moments.n >= FEWEST_TO_JUDGE
    n = np.maximum(moments.n, FEWEST_TO_JUDGE).astype(float)
    y = moments.skewness * np.sqrt((n - 2) * (n + 1) * (n + 3) / (6 * n * (n - 1)))
    kurtosis = 3 * (n**2 + 27 * n - 70) * (n + 1) * (n + 3) / ((n - 2) * (n + 5) * (n + 7) * (n + 9))
    w2 = np.sqrt(2 * (kurtosis - 1)) - 1
    z = np.arcsinh(np.abs(y) * np.sqrt((w2 - 1) / 2)) / np.sqrt(np.log(w2) / 2)
    significant = z > -ndtri(_FALSE_ALARMS / 2 / max(int(judged.sum()), 1))
    return np.asarray(judged & significant & (np.abs(moments.skewness) > _HEAVY_SKEW))


def commonest_shares(values: Floats, count: Ints) -> Floats:
    """For each sample, the share of it that its commonest value takes."""
    owners, lengths = _runs_of_equal_values(values, count)
    longest = np.zeros(len(count))
    np.maximum.at(longest, owners, lengths)
    return longest / np.maximum(count, 1)


def look_normal(values: Floats, count: Ints) -> bool:
    """Taken together: neither counts with many repeats, nor skewed to one side."""
    repeats = len(values) - len(_runs_of_equal_values(values, count)[0])
    if repeats > _MOST_REPEATS * (len(values) - len(count)):
        return False
    moments = SkewMoments.of(values, count).take(count > 2)
    n = moments.n.astype(float)
    weights = (n - 2) * (n + 1) * (n + 3) / (6 * n * (n - 1))  # one over the variance of a normal sample's skewness
    return bool(abs(weights @ moments.skewness) <= _SKEW_IN_COMMON * np.sqrt(weights.sum() + TINY))


def _runs_of_equal_values(values: Floats, count: Ints) -> tuple[Ints, Ints]:
    """For each distinct value of each sample: the sample, and how often it has that value."""
    owners = np.repeat(np.arange(len(count)), count)
    ordered = values[np.lexsort((values, owners))]
    starts = np.flatnonzero((np.diff(ordered, prepend=np.nan) != 0) | (np.diff(owners, prepend=-1) != 0))
    return owners[starts], np.diff(starts, append=len(values))
