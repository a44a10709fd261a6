"""Systems with several objectives, in all of which larger is better. A table has a row for each system."""

from dataclasses import dataclass

import numpy as np

from seeker.stats.moments import Bools, Floats, Ints


@dataclass(frozen=True)
class Aim:
    """One of several objectives, as the statistics see it."""

    delta: float | None = None
    exact: bool = False  # whether it names no output, so that one replication gives its mean
    failing: float | None = None  # the lower value, if it is known to pass or fail


@dataclass(frozen=True)
class FrontAppraisal:
    """What the search's data suggest of each system. It plans and steers, and proves nothing."""

    means: Floats  # a column for each objective
    errors: Floats  # standard errors of the difference from a system nearby
    noise: Floats  # the variance of one such difference, on a common seed
    excess: Floats  # a column for each constraint on an output
    excess_errors: Floats

    def of(self, systems: Ints) -> "FrontAppraisal":
        return FrontAppraisal(*(table[systems] for table in vars(self).values()))


def undominated(means: Floats) -> Bools:
    """Of equal rows, only the first."""
    kept, left = np.zeros(len(means), bool), np.lexsort(-means.T[::-1])
    while len(left):
        kept[left[0]] = True
        left = left[(means[left] > means[left[0]]).any(axis=1)]
    return kept


def fewest_covering(covers: Bools) -> Ints:
    """The fewest columns that have a True in every row. Each row must have one."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    rows, ones = np.unique(covers, axis=0).astype(float), np.ones(covers.shape[1])
    found = milp(ones, constraints=LinearConstraint(rows, lb=1), integrality=ones, bounds=Bounds(0, 1))
    return np.flatnonzero(found.x > 1 / 2)
