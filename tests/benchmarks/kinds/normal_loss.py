"""The normal loss function, which gives an expected shortage."""

import math

import numpy as np
from scipy.special import ndtr


def positive_part(mean, deviation):
    """E[max(X, 0)] of a normal X."""
    z = mean / deviation
    return mean * ndtr(z) + deviation * np.exp(-z * z / 2) / math.sqrt(2 * math.pi)
