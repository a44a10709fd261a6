"""The pure error: what replications of one system say about the noise, whatever a model makes of it."""

from typing import NamedTuple

import numpy as np

from seeker.search.context import Search
from seeker.stats.common_seeds import Runs
from seeker.stats.feasibility import violations
from seeker.stats.moments import Floats, Ints
from seeker.study.space import Point

_POOLED = 8  # systems, at least
_REACH_OF_A_SPREAD = 0.25  # of the range of a system's values
_MOST_FREEDOM = 20
_FINEST = 0.1  # of delta, or of a tolerance
_FEWEST_REPLICATED = 3  # of the leaders
_TO_SEEM_EXACT, _TO_BE_EXACT = 3, 8  # systems that gave the same result again


class PureError(NamedTuple):
    variances: Floats  # of one replication: the objective's, then each constraint's
    freedom: int
    negligible: Floats  # variances that are never worth resolving


def pure_error(search: Search) -> PureError:
    runs = _replicated(search)
    runs = runs.of(_near_the_best(search, runs)) if len(runs.count) else runs
    freedom = int((runs.count - 1).sum())
    variances = np.array([each.squares.sum() for each in (runs.moments, *runs.excesses)]) / max(freedom, 1)
    for index, limit in enumerate(search.limits, 1):
        if limit.chance is not None:  # its variance on the bound is known
            variances[index] = limit.chance * (1 - limit.chance)
    negligible = (_FINEST * np.array([search.delta, *(limit.tolerance for limit in search.limits)])) ** 2
    return PureError(variances, min(freedom, _MOST_FREEDOM), negligible)


def _near_the_best(search: Search, runs: Runs) -> Ints:
    """Noise often shrinks with the gap, so poor systems are left out.

    Systems are judged by their best values and their spreads. By their means, one that has shown a rare loss would
    be left out for it.
    """
    starts = np.cumsum(runs.count) - runs.count
    highest, lowest = (extreme.reduceat(runs.values, starts) for extreme in (np.maximum, np.minimum))
    reach, broken = highest + _REACH_OF_A_SPREAD * (highest - lowest), violations(search.limits, runs, errors=-2)
    rivals = np.count_nonzero((reach >= search.samples[search.leaders[-1]].mean) & (broken == 0))
    return np.lexsort((-reach, broken))[: max(rivals, _POOLED)]


def leaders_to_replicate(search: Search, at_least: int = 0) -> list[Point]:
    """So that a few of them show their noise."""
    once = [point for point in search.leaders if search.samples[point].n == 1]
    lacking = _FEWEST_REPLICATED - (len(search.leaders) - len(once))
    return [] if seems_deterministic(search) else once[: max(lacking, at_least)]


def suspect_to_replicate(search: Search, suspects: list[Point]) -> list[Point]:
    """An odd value may be the system's own, or a rare event. One that comes again speaks for the others."""
    is_settled = _shown_exact(search) >= _TO_BE_EXACT or any(search.samples[point].n > 1 for point in suspects)
    return [] if is_settled else suspects[:1]


def seems_deterministic(search: Search) -> bool:
    return _shown_exact(search) >= _TO_SEEM_EXACT


def _shown_exact(search: Search) -> int:
    """The systems that have run twice, unless any varied.

    Those that are equal in an output count once, since that may be the usual value of one that seldom moves, such as a
    shortage of 0, or a pass.
    """
    runs = _replicated(search)
    outputs = runs.moments, *runs.excesses
    return min(0 if each.squares.any() else len(np.unique(each.mean)) for each in outputs)


def _replicated(search: Search) -> Runs:
    return search.runs([point for point, sample in search.samples.items() if sample.n > 1 and not sample.failed])
