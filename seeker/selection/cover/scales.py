"""The units in which several objectives are compared."""

import numpy as np

from seeker.stats.fronts import Aim, FrontAppraisal, fewest_covering, undominated
from seeker.stats.moments import Floats, Ints

_SHARE_OF_THE_RANGE = 0.05  # of the front: what stands in for a delta that the study does not give
_LAST_RESORT = 1e-6  # of an objective's size, where all its values are equal
_SPACING = 0.6  # deltas; the rest is room for the noise


def deltas_of(aims: tuple[Aim, ...], appraisal: FrontAppraisal) -> Floats:
    """Those that were asked for, and stand-ins for the others."""
    feasible = (appraisal.excess <= 0).all(axis=1)
    means = appraisal.means[feasible] if feasible.any() else appraisal.means
    spreads = (
        np.ptp(means[undominated(means)], axis=0),
        np.ptp(appraisal.means, axis=0),
        np.median(appraisal.noise, axis=0) ** 0.5,
    )
    return np.array(
        [
            aim.delta or _SHARE_OF_THE_RANGE * next(filter(None, own), 0) or _LAST_RESORT * (abs(size) or 1)
            for aim, own, size in zip(aims, np.transpose(spreads), means[0], strict=True)
        ]
    )


def short_list(means: Floats) -> Ints:
    """The fewest that seem to cover all with room to spare. The means are in deltas."""
    return fewest_covering((means[:, None] - means).max(axis=2) <= _SPACING)
