"""One long run of each system: a subset that holds the best, and comparisons with the best (Hsu 1984)."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from seeker.stats.batch_means import (
    MOST_CORRELATION,
    SHORT_BATCHES,
    Batches,
    lag_correlation,
    short_batches,
    standardized,
)
from seeker.stats.moments import Floats, Ints, ranking
from seeker.stats.steady_state import SteadyRun, steady_run

_SHARED_SEED = 0.6  # the mean correlation between the systems' short batches, from which they are paired
# A difference can hide a tail that its two runs show, so pairing asks far more of their length.
_TIMES_AS_LONG_TO_PAIR = 8  # as is needed otherwise
_MOST_PAIRED = 200  # systems


def steady_runs(series: list[Floats]) -> tuple[list[SteadyRun], bool]:
    """And whether they are paired. Runs of one length that move together lose the same warm-up, so that they are."""
    runs = list(map(steady_run, series))
    if len(set(map(len, series))) > 1 or not 1 < len(runs) <= _MOST_PAIRED or any(run.shortfall for run in runs):
        return runs, False
    longest, count = max(run.warm_up for run in runs), _TIMES_AS_LONG_TO_PAIR * SHORT_BATCHES
    rests = [each[longest:] for each in series]
    if len(rests[0]) < count or any(lag_correlation(short_batches(each, count)) > MOST_CORRELATION for each in rests):
        return runs, False
    aligned = [SteadyRun(longest, short_batches(each), None) for each in rests]
    together = np.mean([standardized(run.short) for run in aligned], axis=0).var()
    is_paired = (len(runs) * together - 1) / (len(runs) - 1) > _SHARED_SEED
    return (aligned, True) if is_paired else (runs, False)


@dataclass(frozen=True)
class SeriesSelection:
    batches: list[Batches]
    contenders: Ints  # best first
    gaps: Floats  # of every system: the most that it can trail the best

    @classmethod
    def of(cls, runs: list[SteadyRun], is_paired: bool, alpha: float) -> "SeriesSelection":
        """Larger is better. All of it holds if no rival's lead over the true best is overrated: k - 1 bounds."""
        batches, tail = [Batches.of(run.short) for run in runs], alpha / max(len(runs) - 1, 1)
        means = np.array([each.mean for each in batches])
        # At [i, j], the upper bound on the mean of i less that of j.
        leads = means[:, None] - means + (_paired_reach(runs, tail) if is_paired else _reach(batches, tail))
        np.fill_diagonal(leads, 0)
        order = ranking(means)
        contenders = order[(leads >= 0).all(axis=1)[order]]
        return cls(batches, contenders, leads[contenders].max(axis=0).clip(min=0))

    def interval(self, system: int, alpha: float) -> tuple[float, float]:
        """Those of all systems hold together."""
        own, tail = self.batches[system], alpha / len(self.batches) / 2
        return own.mean - own.reach(tail, -1), own.mean + own.reach(tail, 1)


def _reach(batches: list[Batches], tail: float) -> Floats:
    """Banerjee's (1961) bound for unequal variances. Runs that are positively correlated only make it safer."""
    above, below = (np.array([each.reach(tail, side) for each in batches]) for side in (1, -1))
    return np.asarray(np.hypot(above[:, None], below))


def _paired_reach(runs: list[SteadyRun], tail: float) -> Floats:
    reach = np.zeros((len(runs), len(runs)))
    for first, second in combinations(range(len(runs)), 2):
        difference = Batches.of(runs[first].short - runs[second].short)
        reach[first, second], reach[second, first] = difference.reach(tail, 1), difference.reach(tail, -1)
    return reach
