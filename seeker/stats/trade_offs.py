"""Which few systems show a trade-off best."""

import numpy as np

from seeker.stats.fronts import FrontAppraisal, undominated
from seeker.stats.moments import Ints


def representatives(appraisal: FrontAppraisal, most: int) -> Ints:
    """Of the systems that look feasible and unbeaten, those that add most to the front, in that order."""
    feasible = np.flatnonzero((appraisal.excess <= 0).all(axis=1))
    return feasible[undominated(appraisal.means[feasible])][:most]
