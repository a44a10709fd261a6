"""Transforms of the outputs, so that very poor systems do not dictate the fit among the good ones."""

from dataclasses import dataclass

import numpy as np

from seeker.stats.feasibility import Limit, variance_near_bound
from seeker.stats.moments import Floats, SkewMoments

_ONE_IN = 20  # so many means lie above the level that gaps are measured from, since the very best is lucky
_LINEAR_GAPS = 4  # times the median gap; beyond that, only the order of magnitude counts
_STEEP_FROM = 0.04  # the quantile of the gaps that takes its place in a steep transform
_USUAL_GAPS = 0.8  # the quantile of the gaps from which a system counts as remote
_LINEAR_TOLERANCES, _LINEAR_DEVIATIONS = 5, 3  # together, how far from its bound an excess is kept as it is
_LARGEST_EXPONENT = 20


@dataclass(frozen=True)
class ObjectiveTransform:
    """Linear near the best, and logarithmic far below it."""

    top: float
    linear_range: float
    usual_gap: float

    @classmethod
    def of(cls, means: Floats, delta: float, is_steep: bool) -> "ObjectiveTransform":
        """`is_steep` makes it nearly the logarithm of the gap from the very best, as suits multiplied noise."""
        top = means.max() if is_steep else np.sort(means)[-1 - len(means) // _ONE_IN]
        gaps = np.abs(top - means)
        linear_range = np.quantile(gaps, _STEEP_FROM) if is_steep else _LINEAR_GAPS * np.median(gaps)
        return cls(top, float(linear_range) + delta, float(np.quantile(gaps, _USUAL_GAPS)) + delta)

    def slopes(self, means: Floats) -> Floats:
        return np.asarray(1 / np.maximum(np.abs(self.top - means) / self.linear_range, 1))

    def gaps(self, means: Floats) -> Floats:
        """How far their transforms are below the top."""
        gaps, linear = self.top - means, self.linear_range
        return np.asarray(np.clip(gaps, -linear, linear) - np.sign(gaps) * linear * np.log(self.slopes(means)))

    def inverse(self, values: Floats) -> Floats:
        gaps, linear = self.top - values, self.linear_range
        beyond = linear * np.expm1(np.clip(np.abs(gaps) / linear - 1, 0, _LARGEST_EXPONENT))
        return np.asarray(self.top - np.clip(gaps, -linear, linear) - np.sign(gaps) * beyond)

    def remoteness(self, gaps: Floats) -> Floats:
        """Slight for middling systems, which carry most of the signal; the gap itself for the worst."""
        gaps = np.maximum(gaps, 0)
        return gaps**2 / (gaps + self.usual_gap)


@dataclass(frozen=True)
class ExcessTransform:
    """An inverse hyperbolic sine. Near the bound it is the excess itself; a queue that explodes far away is tamed."""

    linear_range: float

    @classmethod
    def of(cls, limit: Limit, excess: SkewMoments) -> "ExcessTransform":
        linear_range = _LINEAR_TOLERANCES * limit.tolerance + _LINEAR_DEVIATIONS * variance_near_bound(excess) ** 0.5
        return cls(linear_range + (limit.chance is not None))  # a chance cannot explode

    def apply(self, excess: Floats) -> Floats:
        return self.linear_range * np.arcsinh(excess / self.linear_range)

    def inverse(self, values: Floats) -> Floats:
        return self.linear_range * np.sinh(np.clip(values / self.linear_range, -_LARGEST_EXPONENT, _LARGEST_EXPONENT))
