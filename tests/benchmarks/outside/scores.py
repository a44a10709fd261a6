"""From the records of a suite to gaps, their geometric means and ranks."""

import numpy as np
from scipy.stats import gmean, rankdata

from tests.benchmarks.outside import records

_TIED_BELOW = 0.1  # of a suite's least floor: among such gaps, a rank would only tell whose grid is finer


def gaps_of(suite):
    """For each solver that has run every case: an array by function, instance and checkpoint."""
    costs = {}
    for solver in (records.AUTO, *suite.peers):
        if len(stored := records.stored(suite, solver)) == len(suite.cases()):
            rows = [[stored[function, each]["costs"] for each in suite.instances] for function in suite.functions]
            costs[solver] = np.array(rows)
    if suite.optimum_known or not costs:
        return {solver: np.maximum(each, 0) for solver, each in costs.items()}
    least = np.min(list(costs.values()), axis=(0, 2, 3))[:, None, None]
    return {solver: each - least for solver, each in costs.items()}


def floored_mean(gaps, floor, axis=None):
    return gmean(gaps + floor, axis=axis)


def ratio_with_error(gaps, others, floor):
    """Of two floored means. The standard error is that over functions, which are the first axis."""
    logs = np.log((gaps + floor) / (others + floor)).mean(axis=1)
    ratio = np.exp(logs.mean())
    return ratio, ratio * logs.std(ddof=1) / np.sqrt(len(logs))


def mean_ranks(suite, picks, functions=None):
    """Solvers are ranked on each case, and ties share their ranks. `picks` has gaps by function and instance."""
    rows = [suite.functions.index(function) for function in functions or suite.functions]
    gaps = np.maximum(np.array(list(picks.values()))[:, rows], _TIED_BELOW * min(suite.floors))
    return dict(zip(picks, rankdata(gaps, axis=0).mean(axis=(1, 2)), strict=True))
