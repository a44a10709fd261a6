"""A Gaussian process for one of several objectives. Its whole range along the front matters, and not only its top."""

from dataclasses import replace

import numpy as np

from seeker.search.metamodel.broad import process_on
from seeker.search.metamodel.terms import with_main_effects
from seeker.search.metamodel.transforms import ObjectiveTransform
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.common_seeds import Runs
from seeker.stats.gaussian_process import GaussianProcess
from seeker.stats.kernels import Observations
from seeker.stats.moments import TINY, Floats, Moments

_LINEAR_GAPS = 4  # times the median gap, and at least twice the front's extent
_LINEAR_SIZES = 0.02  # the quantile of the sizes below which a log scale turns linear, so that it can pass through 0
_VALUES_FOR_A_FREEDOM, _MOST_FREEDOM = 4, 20  # shared seeds make their variances count for less
_MOST_ZEROS = 0.1  # a share of the values; on a log scale they would be all that is fitted
_LENT_FREEDOM, _FEWEST_FREEDOM = 3, 5
_LINEAR_DEVIATIONS = 10  # of one replication: bad luck is part of a mean, and must not be drawn in
_MOST_NOISE = 2  # times what replications show


class ObjectiveModel:
    """On a linear scale; or on a log scale, where a seed's luck that multiplies all values adds to them instead."""

    def __init__(self, cube: UnitCube) -> None:
        self._process, self._is_logarithmic = process_on(cube, with_main_effects), False

    def fit(self, data: Observations, runs: Runs, extent: float, middle: Floats, steps: int, afresh: bool) -> None:
        may_be_logarithmic = len(np.unique(runs.values)) > 2 and not runs.values.min() < 0 < runs.values.max()
        may_be_logarithmic &= bool(np.mean(runs.values == 0) <= _MOST_ZEROS)
        scales = (False, True) if afresh else (self._is_logarithmic,)
        fits = []
        for is_logarithmic in dict.fromkeys(each and may_be_logarithmic for each in scales):
            transform, moments, log_slopes = _logarithms(runs) if is_logarithmic else _linear(runs, extent)
            process, own = self._process.copy(), _observed(data, moments)
            loss = process.fit(own, middle, steps, afresh) - log_slopes
            if is_logarithmic and afresh:
                loss += _risk_of_bias(process, data)
            fits.append((loss, is_logarithmic, process, transform, own))
        _, self._is_logarithmic, self._process, self._transform, own = min(fits, key=lambda fit: fit[0])
        # A process that misses a feature calls it noise, so replications have the last word.
        is_known = (runs.count - 1).sum() >= _FEWEST_FREEDOM
        self._noise = min(self._process.noise, _MOST_NOISE * own.noise if is_known else np.inf)
        self._factor = 1.0
        if self._is_logarithmic:  # the mean of logarithms is below the logarithm of the mean
            sizes = np.abs(self.means(data.features)) + self._transform.linear_range
            self._factor = float(
                np.average((np.abs(runs.moments.mean) + self._transform.linear_range) / sizes, weights=runs.count)
            )

    def means(self, features: Floats) -> Floats:
        return self._factor * self._transform.inverse(self._process.mean(features))

    def covariance(self, features: Floats) -> Floats:
        """On the process's own scale."""
        return self._process.covariance(features)

    def shifted(self, means: Floats, steps: Floats) -> Floats:
        """By steps on the process's own scale."""
        return self._transform.inverse(self._transform.top - self._transform.gaps(means) + steps)

    def slopes(self, means: Floats) -> Floats:
        return self._transform.slopes(means)

    def variances(self, moments: Moments, predicted: Floats) -> Floats:
        """Of one replication of each system: its own, drawn towards what is usual at its level."""
        usual = self._noise / np.minimum(self.slopes(predicted), self.slopes(moments.mean)) ** 2
        return np.asarray((moments.squares + _LENT_FREEDOM * usual) / (moments.n - 1 + _LENT_FREEDOM))

    @property
    def unshared(self) -> float:
        """The share of the noise that common seeds do not cancel."""
        return self._process.own_noise / self._process.noise


def _linear(runs: Runs, extent: float) -> tuple[ObjectiveTransform, Moments, float]:
    """The transform, the moments under it, and the sum of its log slopes. Only very poor means are drawn in."""
    moments, top = runs.moments, float(runs.moments.mean.max())
    deviation = (float(moments.squares.sum()) / max(int((moments.n - 1).sum()), 1)) ** 0.5
    usual = _LINEAR_GAPS * float(np.median(top - moments.mean))
    transform = ObjectiveTransform(top, max(usual, 2 * extent, _LINEAR_DEVIATIONS * deviation), 0)
    slopes = transform.slopes(moments.mean)
    own = Moments(moments.n, top - transform.gaps(moments.mean), moments.squares * slopes**2)
    return transform, own, float(np.log(slopes).sum())


def _logarithms(runs: Runs) -> tuple[ObjectiveTransform, Moments, float]:
    transform = ObjectiveTransform(0, float(np.quantile(np.abs(runs.values[runs.values != 0]), _LINEAR_SIZES)), 0)
    log_slopes = Moments.of(np.log(transform.slopes(runs.values)), runs.count).mean
    return transform, Moments.of(-transform.gaps(runs.values), runs.count), float(log_slopes.sum())


def _risk_of_bias(process: GaussianProcess, data: Observations) -> float:
    """The mean of logarithms falls short by half their variance, which may differ from system to system.

    The likelihood does not see that. So each mean is charged that variance over the signal's; and more if it has
    many replications, which leave the bias as it is.
    """
    return float(np.sqrt(data.n).sum()) * process.noise / (float(process.mean(data.features).var()) + TINY)


def _observed(data: Observations, moments: Moments) -> Observations:
    freedom = int((moments.n - 1).sum())
    noise = float(moments.squares.sum()) / max(freedom, 1)
    return replace(data, values=moments.mean, noise=noise, freedom=min(freedom // _VALUES_FOR_A_FREEDOM, _MOST_FREEDOM))
