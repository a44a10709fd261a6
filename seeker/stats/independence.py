"""Tests of whether values that are to be pooled behave like independent draws from one distribution."""

import math
from collections import Counter
from collections.abc import Hashable, Sequence

import numpy as np
from scipy import special

from seeker.stats.moments import Floats, Ints

_LONGEST, _MOST_SERIES = 1000, 2000  # longer series are tested by the means of batches
_FEWEST_TO_PERMUTE = 7  # fewer values have too few orders for any to be improbable
_FEWEST_IN_A_DESIGN = 8  # values, before the same order in every system means anything
_PERMUTATIONS = (99, 3999)  # the second only if none of the first was as extreme


def _residuals(values: Floats, groups: Ints) -> Floats:
    return np.asarray(values - (np.bincount(groups, values) / np.bincount(groups))[groups], float)


def _numbered(labels: Sequence[Hashable]) -> Ints:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(label, len(numbers)) for label in labels], np.int64)


def is_balanced(levels: Sequence[Sequence[Hashable]], by_chance: float) -> bool:
    """Whether every system has several levels, each equally often and more than once, as an input does by design.

    For an output, the multinomial chance of that is n! / (m!^k k^n) with k levels m times each. It must be below
    `by_chance`, or else all systems must have their levels in the same order.
    """
    log_chance = 0.0
    for own in levels:
        counts = Counter(own)
        n, k, m = len(own), len(counts), counts[own[0]]
        if k < 2 or m < 2 or set(counts.values()) != {m}:
            return False
        log_chance += math.lgamma(n + 1) - k * math.lgamma(m + 1) - n * math.log(k)
    same_order = len(levels) > 1 and all(own == levels[0] for own in levels)
    return log_chance < math.log(by_chance) or (same_order and sum(map(len, levels)) >= _FEWEST_IN_A_DESIGN)


def factor_p_value(values: Floats, labels: Sequence[tuple[int, Hashable]]) -> float:
    """The F test that each level has its system's mean. `labels` has the system and the level of each value."""
    systems, cells = _numbered([system for system, _ in labels]), _numbered(labels)
    extra, left = cells.max() - systems.max(), len(values) - 1 - cells.max()
    total, within = (float(np.sum(_residuals(values, groups) ** 2)) for groups in (systems, cells))
    if extra < 1 or left < 1 or total <= within or np.ptp(values) == 0:
        return 1.0
    return float(special.fdtrc(extra, left, (total - within) / extra / (within / left))) if within else 0.0


def dependence_p_value(series: Sequence[Floats]) -> float:
    """One-sided, against neighbours that are alike. Each series is in the order of its runs, with NaN for a gap.

    The statistics are von Neumann's sum of squared steps, added over the standardized series: once of the ranks
    (Bartels 1982), and once of the values with step i weighted by i^2, since a running mean's steps shrink as 1/i.
    Each is compared with its value under permutations of the runs. All series are permuted alike, so the test is exact
    for any distribution, and also when they share their seeds. The lesser p-value is doubled.
    """
    batch = -(-max(1, *map(len, series)) // _LONGEST)
    series = [each[: len(each) // batch * batch].reshape(-1, batch).mean(axis=1) for each in series[:_MOST_SERIES]]
    series = [each for each in series if len(np.unique(each[~np.isnan(each)])) > 1]
    lengths = np.array(list(map(len, series)))
    if not series or (n := lengths.max()) < _FEWEST_TO_PERMUTE:
        return 1.0
    has_run = np.arange(n) < lengths[:, None]
    blocks = -has_run.sum(axis=0)  # a run changes places only with one that the same series have
    rng, p_values = np.random.default_rng(0), []
    for values, weights in ((list(map(ranks_of, series)), np.ones(n - 1)), (series, np.arange(2, n + 1) ** 2.0)):
        table = np.zeros(has_run.shape)
        table[has_run] = np.concatenate(list(map(_standardized, values)))
        squares = (table**2).T @ has_run
        steps = squares + squares.T - 2 * table.T @ table  # at [i, j], from run i to run j
        observed = np.diagonal(steps, 1) @ weights
        for count in _PERMUTATIONS:
            orders = np.argsort(blocks + rng.random((count, n)), axis=1)
            as_small = np.count_nonzero(steps[orders[:, :-1], orders[:, 1:]] @ weights <= observed * (1 + 1e-9))
            if as_small:
                break
        p_values.append((as_small + 1) / (count + 1))
    return min(1.0, 2 * float(min(p_values)))


def ranks_of(values: Floats) -> Floats:
    """Equal values share the mean of their ranks, and NaN stays NaN."""
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    return np.where(np.isnan(values), np.nan, (np.cumsum(counts) - (counts - 1) / 2)[places])


def _standardized(values: Floats) -> Floats:
    """A gap is filled with the mean."""
    deviations = np.nan_to_num(values - np.nanmean(values))
    deviations /= np.abs(deviations).max() or 1
    return np.asarray(deviations / (deviations.std() or 1))


def is_running_mean(means: Floats, values: Floats) -> bool:
    """Whether each of `means` is that of the `values` so far, to within a fiftieth of their standard deviation."""
    expected = np.cumsum(values) / np.arange(1, len(values) + 1)
    return bool(values.std() > 0 and np.abs(means - expected).max() < values.std() / 50)


def is_evenly_spaced(values: Floats, slack: float = 0.01) -> bool:
    """In some order, as a counter is. Their span may exceed that of even steps by the share `slack`."""
    gaps = np.diff(np.sort(values))
    return bool(len(gaps) > 1 and gaps.min() > 0 and gaps.mean() <= (1 + slack) * gaps.min())
