"""One comparison of a condition: its margin's mean and standard deviation, as functions of the system."""

from dataclasses import replace

import numpy as np
from scipy.special import digamma

from seeker.search.tools.features import Features
from seeker.stats.gaussian_process import GaussianProcess
from seeker.stats.kernels import Observations, distances
from seeker.stats.local_process import WIDE, LocalProcess
from seeker.stats.moments import Bools, Floats, Moments

# The nearest replicated systems: for one deviation; and for a surface of deviations, at least and at most.
_POOLED, _FEWEST_FOR_A_SURFACE, _MOST_FOR_A_SURFACE = 20, 15, 120
_MOST_FREEDOM = 10
_LEAST_DEVIATION = 1e-3  # of the usual margin near the centre: for one that has no noise
_STEADIEST = 0.1  # of the pooled deviation, so that equal values have a logarithm
# No deviation is predicted far below the fitted ones, as a share of their range, or above this quantile of those seen.
_BEYOND, _CREDIBLE = 0.1, 0.98
_CAUTION = 0.5  # standard errors of a logarithm
_NOISE_OF_A_LOGARITHM, _ITS_FREEDOM = 1.0, 4  # about the variance of log s, times the replications
_STEPS = 6  # of the optimizer, for the surface


class Margin:
    def __init__(self, features: Features) -> None:
        self.mean = LocalProcess(len(features.owners), WIDE)
        self.log_deviation = GaussianProcess(features.owners, features.origins)
        self.deviation_varies = False

    def fit(self, data: Observations, moments: Moments, centre: Floats) -> None:
        nearest = np.argsort(distances(data.features, centre[None])[:, 0], kind="stable")
        replicated = nearest[moments.n[nearest] > 1][:_MOST_FOR_A_SURFACE]
        pooled = moments.take(replicated[:_POOLED])
        freedom = int((pooled.n - 1).sum())
        least = _LEAST_DEVIATION * (np.median(np.abs(moments.mean[nearest[:_POOLED]])) or 1)
        self._deviation = max((pooled.squares.sum() / max(freedom, 1)) ** 0.5, least)
        self.deviation_varies = len(replicated) >= _FEWEST_FOR_A_SURFACE and self._deviation > least
        if self.deviation_varies:
            self._fit_deviations(data.take(replicated), moments.take(replicated), centre)
        noise = self._deviations(centre[None])[0] ** 2
        self.mean.fit(replace(data, values=moments.mean, noise=noise, freedom=min(freedom, _MOST_FREEDOM)), centre)

    def _fit_deviations(self, data: Observations, moments: Moments, centre: Floats) -> None:
        half = (moments.n - 1) / 2
        bias = digamma(half) - np.log(half)  # of the logarithm of a normal sample's variance
        logarithms = (np.log(moments.variance + (_STEADIEST * self._deviation) ** 2) - bias) / 2
        data = replace(data, values=logarithms, noise=_NOISE_OF_A_LOGARITHM, freedom=_ITS_FREEDOM)
        self.log_deviation.fit(data, centre, _STEPS)
        fitted = self.log_deviation.mean(data.features)
        self._credible = fitted.min() - _BEYOND * np.ptp(fitted), np.quantile(logarithms, _CREDIBLE)

    def _deviations(self, features: Floats, is_met: Bools | bool = False) -> Floats:
        """Where the mean meets the comparison, doubt counts for more noise: a calm that nothing shows is no merit."""
        if not self.deviation_varies:
            return np.full(len(features), self._deviation)
        logarithms, doubt = self.log_deviation.forecast(features)
        return np.asarray(np.exp(np.clip(logarithms + is_met * _CAUTION * np.sqrt(doubt), *self._credible)))

    def score(self, features: Floats) -> tuple[Floats, Floats, Floats]:
        """A new replication's margin in standard deviations; and its slopes by the mean and by the log deviation.

        They include the doubt about the mean, which gives an unexplored region a chance that a hopeless one lacks.
        """
        means, doubt = self.mean.forecast(features)
        noise = self._deviations(features, means > 0) ** 2
        deviations = np.sqrt(noise + doubt)
        return means / deviations, 1 / deviations, -means * noise / (deviations * (noise + doubt))
