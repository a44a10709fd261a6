"""The units in which several objectives are compared."""

import numpy as np

from seeker.stats.fronts import Aim, FrontAppraisal, undominated
from seeker.stats.moments import Floats

_SHARE_OF_THE_RANGE = 0.05  # of the front: what stands in for a delta that the study does not give
_LAST_RESORT = 1e-6  # of an objective's size, where all its values are equal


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
        ],
        float,
    )
