"""Signs that systems hardly differ, so that a search has had nothing to steer by."""

import numpy as np

from seeker.stats.common_seeds import Runs
from seeker.stats.normality import commonest_shares

_LIKE_NOISE = 2.5  # the variance among the systems' means, over what noise alone gives


def differ_only_by_noise(runs: Runs, deviation: float) -> bool:
    """Given the standard deviation of one replication."""
    means, shared = runs.levelled()
    noise = deviation**2 * (1 - shared) * float(np.mean(1 / runs.count))
    return len(means) > 1 and bool(means.var(ddof=1) < _LIKE_NOISE * noise)


def share_of_equal_means(runs: Runs) -> float:
    return float(commonest_shares(runs.moments.mean, np.array([len(runs.count)]))[0])


def agree_seed_by_seed(runs: Runs, share: float) -> bool:
    """Whether this share of the values repeat another system's on their seed. It takes enough shared seeds."""
    order = np.flatnonzero(runs.seeds >= 0)[np.argsort(runs.seeds[runs.seeds >= 0], kind="stable")]
    count = np.unique(runs.seeds[order], return_counts=True)[1]
    if (others := int((count - 1).sum())) < len(runs.count) / 2:
        return False
    return float((commonest_shares(runs.values[order], count) * count - 1).sum()) >= share * others
