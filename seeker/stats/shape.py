"""Signs that a sample is far from normal."""

import numpy as np

from seeker.stats.moments import Floats


def skewness(values: Floats) -> float:
    centred = values - values[0]
    centred -= centred.mean()
    largest = float(np.abs(centred).max())
    if largest == 0:
        return 0.0
    centred /= largest
    return float((centred**3).mean() / (centred**2).mean() ** 1.5)


def commonest_share(values: Floats) -> float:
    return float(np.unique(values, return_counts=True)[1].max() / len(values))
