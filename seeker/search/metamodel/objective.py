"""A Gaussian process for one of several objectives. Its whole range along the front matters, and not only its top."""

from dataclasses import replace

import numpy as np

from seeker.search.metamodel.broad import process_on
from seeker.search.metamodel.transforms import ObjectiveTransform
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.kernels import Observations
from seeker.stats.moments import Floats, Moments

_LINEAR, _LOGARITHMIC = _SCALES = range(2)
_LINEAR_GAPS = 4  # times the median gap, and at least twice the front's extent
_LINEAR_SIZES = 0.1  # the quantile of the sizes below which a log scale turns linear, so that it can pass through 0
_VALUES_FOR_A_FREEDOM, _MOST_FREEDOM = 4, 20  # shared seeds make their variances count for less
_LENT_FREEDOM, _FEWEST_FREEDOM = 3, 5
_MOST_NOISE = 2  # times what replications show


class ObjectiveModel:
    def __init__(self, cube: UnitCube) -> None:
        self._process, self._scale = process_on(cube), _LINEAR

    def fit(
        self,
        data: Observations,
        moments: Moments,
        extent: float,
        gaps: Floats,
        middle: Floats,
        steps: int,
        afresh: bool,
    ) -> None:
        """`gaps` are the systems' distances behind the front, in its extents."""
        fits = []
        for scale in _SCALES if afresh else (self._scale,):
            process, transform = self._process.copy(), _transform(scale, moments.mean, extent)
            own = _transformed(data, moments, transform, gaps)
            loss = process.fit(own, middle, steps, afresh) - np.log(transform.slopes(moments.mean)).sum()
            fits.append((loss, scale, process, transform, own))
        _, self._scale, self._process, self._transform, own = min(fits, key=lambda fit: fit[0])
        # A process that misses a feature calls it noise, so replications have the last word.
        is_known = (moments.n - 1).sum() >= _FEWEST_FREEDOM
        self._noise = min(self._process.noise, _MOST_NOISE * own.noise if is_known else np.inf)

    def means(self, features: Floats) -> Floats:
        return self._transform.inverse(self._process.mean(features))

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


def _transform(scale: int, means: Floats, extent: float) -> ObjectiveTransform:
    if scale == _LOGARITHMIC and means.any():
        return ObjectiveTransform(0, float(np.quantile(np.abs(means[means != 0]), _LINEAR_SIZES)), 0)
    linear_range = max(_LINEAR_GAPS * float(np.median(means.max() - means)), 2 * extent)
    return ObjectiveTransform(float(means.max()), linear_range, 0)


def _transformed(data: Observations, moments: Moments, transform: ObjectiveTransform, gaps: Floats) -> Observations:
    values, freedom = transform.top - transform.gaps(moments.mean), int((moments.n - 1).sum())
    noise = float(moments.squares @ transform.slopes(moments.mean) ** 2) / max(freedom, 1)
    remoteness = values.std() * gaps**2 / (1 + gaps**2)
    freedom = min(freedom // _VALUES_FOR_A_FREEDOM, _MOST_FREEDOM)
    return replace(data, values=values, remoteness=remoteness, noise=noise, freedom=freedom)
