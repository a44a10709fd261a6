"""The pure error: what replications of one system say about the noise, whatever a model makes of it."""

from typing import NamedTuple

import numpy as np

from seeker.search.context import Search
from seeker.stats.moments import Floats
from seeker.study.space import Point

_POOLED = 12  # systems: the best of those that ran more than once, since noise often shrinks with the gap
_MOST_FREEDOM = 20
_FINEST = 0.1  # of delta, or of a tolerance
_FEWEST_REPLICATED = 3  # of the leaders
_FEWEST_TO_SHOW_NO_NOISE = 6  # systems


class PureError(NamedTuple):
    variances: Floats  # of one replication: the objective's, then each constraint's
    freedom: int
    negligible: Floats  # variances that are never worth resolving


def pure_error(search: Search) -> PureError:
    # Systems that were picked for their means would look too steady, where losses are rare and large. So they are
    # picked for their first replications, which are then left out where two others remain.
    samples = [search.samples[point].rows for point in _replicated(search)]
    samples.sort(key=lambda rows: (np.maximum(rows[0, 2:], 0).sum(), -rows[0, 0]))
    pooled = [np.delete(rows[len(rows) > 2 :], 1, axis=1) for rows in samples[:_POOLED]]
    freedom = sum(len(rows) - 1 for rows in pooled)
    squares = sum((((rows - rows[0]).var(axis=0) * len(rows)) for rows in pooled), np.zeros(1 + len(search.limits)))
    variances = squares / max(freedom, 1)
    for index, limit in enumerate(search.limits, 1):
        if limit.chance is not None:  # its variance on the bound is known
            variances[index] = limit.chance * (1 - limit.chance)
    negligible = (_FINEST * np.array([search.delta, *(limit.tolerance for limit in search.limits)])) ** 2
    return PureError(variances, min(freedom, _MOST_FREEDOM), negligible)


def to_replicate(search: Search) -> list[Point]:
    """Leaders to run again, so that a few always show their noise. None, once the simulator seems to have none."""
    once = [point for point in search.leaders if search.samples[point].n == 1]
    wanted = _FEWEST_REPLICATED - (len(search.leaders) - len(once))
    return once[:wanted] if wanted > 0 and not seems_deterministic(search) else []


def seems_deterministic(search: Search) -> bool:
    runs = search.runs(_replicated(search))
    varies = any(each.squares.any() for each in (runs.moments, *runs.excesses))
    # A value that many systems share may be the usual one of an output that seldom moves, such as a shortage of 0.
    return not varies and len(np.unique(runs.moments.mean)) >= _FEWEST_TO_SHOW_NO_NOISE


def _replicated(search: Search) -> list[Point]:
    return [point for point, sample in search.samples.items() if sample.n > 1 and not sample.failed]
