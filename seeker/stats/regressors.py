"""Further terms of a Gaussian process: blocks of regressors, each with normal coefficients of one variance."""

from collections.abc import Callable

import numpy as np

from seeker.stats.moments import Floats

Terms = Callable[[Floats, Floats], list[Floats]]  # from features, and those of the centre, to each term's regressors
_NO_SPREAD = 1e-4  # less is rounding


def no_terms(features: Floats, centre: Floats) -> list[Floats]:
    return []


class Regressors:
    """Each term's are centred, and scaled so that together they vary by 1 among the observations."""

    def __init__(self, terms: Terms, features: Floats, centre: Floats) -> None:
        self._terms, self._centre = terms, centre
        blocks = [np.asarray(block, float) for block in terms(features, centre)]
        self._means = [block.mean(axis=0) for block in blocks]
        spreads = (float(np.sqrt(block.var(axis=0).sum())) for block in blocks)
        self._spreads = [spread if spread > _NO_SPREAD else 1.0 for spread in spreads]
        self._observed = self._standardized(blocks)
        self.kernels = [block @ block.T for block in self._observed]

    def _standardized(self, blocks: list[Floats]) -> list[Floats]:
        return [(block - mean) / spread for block, mean, spread in zip(blocks, self._means, self._spreads, strict=True)]

    def solve(self, variances: Floats, weights: Floats) -> None:
        """`weights` are the observations times the inverse of their covariance."""
        self._variances = variances
        parts = zip(variances, self._observed, self._spreads, strict=True)
        self._slopes = [variance * (weights @ observed) / spread for variance, observed, spread in parts]
        self._intercept = -sum(mean @ slopes for mean, slopes in zip(self._means, self._slopes, strict=True))

    def mean(self, features: Floats) -> Floats:
        blocks = zip(self._terms(features, self._centre), self._slopes, strict=True)
        return np.asarray(self._intercept + sum(block @ slopes for block, slopes in blocks))

    def add_covariances(self, features: Floats, with_observed: Floats, among_them: Floats) -> None:
        blocks = self._standardized(self._terms(features, self._centre))
        for variance, observed, block in zip(self._variances, self._observed, blocks, strict=True):
            with_observed += variance * (observed @ block.T)
            among_them += variance * (block @ block.T)
