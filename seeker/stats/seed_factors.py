"""Luck that multiplies the values of all systems on a seed, as a day's demand may. It can be divided out."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import lsqr

from seeker.stats.common_seeds import Runs
from seeker.stats.moments import Ints, ranking

# Variances of logarithms. Weaker luck is left to a log scale, which cannot do without it where values are 0.
_LEAST_LUCK = 0.2
_MOST_MISFIT = 0.05  # of the variance between systems on one seed, and of the luck's
_FEWEST_FREEDOM = 3
_MOST_STEPS = 500


class Levelled(NamedTuple):
    runs: Runs  # as if every seed had the average luck
    links: Ints  # a system from each set that shares no seed with the rest, the largest set first


def without_seed_factors(runs: Runs) -> Levelled | None:
    """None unless value = system * seed fits closely."""
    rows = np.flatnonzero(runs.values)
    if not len(rows) or runs.values.min() < 0 < runs.values.max() or runs.seeds.min() < 0:
        return None
    k, seeds = len(runs.count), np.unique(runs.seeds, return_inverse=True)[1]
    logs, ends = np.log(np.abs(runs.values[rows])), np.r_[runs.owners[rows], k + seeds[rows]]
    design = csr_array((np.ones(len(ends)), (np.tile(np.arange(len(rows)), 2), ends)), (len(rows), k + seeds.max() + 1))
    count, sets = connected_components(design.T @ design)
    if (freedom := len(rows) - design.shape[1] + count) < _FEWEST_FREEDOM:
        return None
    # Of all solutions the shortest, so that systems that no seed links to the others are taken to be usual ones.
    effects = lsqr(design, logs - logs.mean(), iter_lim=_MOST_STEPS)[0]
    misfit = float(((logs - logs.mean() - design @ effects) ** 2).sum()) / freedom
    luck, n = effects[k:], np.bincount(runs.owners[rows], minlength=k)
    if luck.var() < _LEAST_LUCK or misfit > _MOST_MISFIT * min(luck.var(), effects[:k][n > 1].var()):
        return None
    surest = np.lexsort((-effects[:k], -n))[: np.count_nonzero(n)]
    _, firsts, sizes = np.unique(sets[surest], return_index=True, return_counts=True)
    values = runs.values * np.exp(luck).mean() / np.exp(luck)[seeds]
    return Levelled(replace(runs, values=values), surest[firsts[ranking(sizes.astype(float))]])
