"""What the Gaussian processes share: their data, their kernels, and the likelihood."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_solve, cholesky, lapack
from scipy.special import chdtri

from seeker.stats.moments import Floats, Ints

Kernel = Callable[[Floats], tuple[Floats, Floats]]


@dataclass(frozen=True)
class Observations:
    features: Floats  # in the unit cube
    values: Floats
    n: Ints
    overlap: Floats  # shared seeds of two systems, over the product of their sample sizes
    remoteness: Floats  # how far each value is from those that matter
    noise: float  # the variance of one replication where it matters, as replications show it
    freedom: int  # of that

    def take(self, rows: Ints) -> "Observations":
        overlap = self.overlap[np.ix_(rows, rows)]
        own = self.features[rows], self.values[rows], self.n[rows], overlap, self.remoteness[rows]
        return Observations(*own, self.noise, self.freedom)


def distances(a: Floats, b: Floats) -> Floats:
    """Squared."""
    return np.asarray(np.maximum((a**2).sum(axis=1)[:, None] + (b**2).sum(axis=1) - 2 * a @ b.T, 0))


def matern(squared_distances: Floats) -> tuple[Floats, Floats]:
    """With smoothness 5/2; and its derivative by half the squared distance, with the sign turned."""
    squared = 5 * squared_distances
    distance = np.sqrt(squared)
    decay = np.exp(-distance)
    slope = (1 + distance) * decay
    return slope + squared * decay / 3, slope * (5 / 3)


def rational_quadratic(squared_distances: Floats) -> tuple[Floats, Floats]:
    """With exponent 2 (Rasmussen and Williams, equation 4.19), and its slope as for `matern`. It is far smoother."""
    base = 1 / (1 + squared_distances / 4)
    return base**2, base**3


def left_out(factor: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Each target less what all the others predict for it, and the variance of that (equation 5.12)."""
    variances = 1 / np.diag(lapack.dpotri(factor, lower=True)[0])
    return weights * variances, variances


class Likelihood(NamedTuple):
    """Rasmussen and Williams (2006), equations 5.8 and 5.9."""

    loss: float  # its negative logarithm, less a constant
    weights: Floats  # the loss's derivative by the targets
    pull: Floats  # twice its derivative by the covariance

    @classmethod
    def of(cls, covariance: Floats, targets: Floats) -> "Likelihood":
        factor, weights = solved(covariance, targets)
        inverse = lapack.dpotri(factor, lower=True)[0]
        pull = inverse + inverse.T - np.diag(np.diag(inverse)) - np.outer(weights, weights)
        return cls(targets @ weights / 2 + np.log(np.diag(factor)).sum(), weights, pull)


def solved(covariance: Floats, targets: Floats) -> tuple[Floats, Floats]:
    """The Cholesky factor, and the targets times the inverse."""
    jitter = 1e-10 * np.diag(covariance).max()
    while True:
        try:
            factor = cholesky(covariance, lower=True, check_finite=False)
        except np.linalg.LinAlgError:
            covariance, jitter = covariance + jitter * np.eye(len(covariance)), 10 * jitter
        else:
            return factor, cho_solve((factor, True), targets, check_finite=False)


def variance_allowance(freedom: int, risk: float) -> float:
    """The true variance exceeds so many times its estimate with this chance, if the noise is normal."""
    return float(freedom / chdtri(freedom, 1 - risk)) if freedom else np.inf
