"""A ranking for several objectives, by the systems' own means."""

from collections.abc import Iterable

import numpy as np

from seeker.search.context import Search
from seeker.stats.trade_offs import spanning
from seeker.study.space import Point


def by_dominance(search: Search, points: Iterable[Point], most: int) -> list[Point]:
    """The working ones: the front, then the front of the rest, and so on, each with its best spread first.

    Those that do not look feasible come last, by their violation.
    """
    if not (working := search.working(points)):
        return []
    runs, broken = search.runs(working), search.violations(working)
    means = np.column_stack([runs.in_objective(column).moments.mean for column in range(len(search.aims))])
    left, ranked = np.flatnonzero(broken == 0), list[int]()
    while len(left) and len(ranked) < most:
        ranked += left[spanning(means[left], most)].tolist()
        left = np.setdiff1d(left, ranked)
    ranked += np.argsort(broken, kind="stable")[np.count_nonzero(broken == 0) :].tolist()
    return [working[row] for row in ranked[:most]]
