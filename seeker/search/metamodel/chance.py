"""The chance that a condition is met, from each comparison's margin, as if those were normal and independent.

The margins are smooth even where the systems that pass lie on a thin, curved sheet, and one replication says far more
of a margin than of a chance.
"""

from collections.abc import Iterator

import numpy as np
from scipy.special import erfcx, log_ndtr, ndtr, ndtri, ndtri_exp

from seeker.search.guidance import log_chance
from seeker.search.metamodel.margin import Margin
from seeker.search.metamodel.model import Process
from seeker.search.tools.features import Features
from seeker.stats.kernels import Observations
from seeker.stats.moments import Floats, Ints, Moments
from seeker.study.expressions.margins import Requirements

_NUDGE = 1e-4  # standard deviations
_LEAST_NOISE = 0.01  # the variance of passing, however sure that seems
_LEAST_FAILING = 1e-9  # a chance, so that its normal score is finite
_NEAR_THE_BOUND = 0.5  # of the required chance: systems above it correct the model
_LENT_FAILURES = 20  # that are taken to have come as the model expects


class LogChance:
    """It acts as one process, to first order."""

    def __init__(self, condition: Requirements, features: Features) -> None:
        self._condition, self.margins = condition, [Margin(features) for _ in condition]
        self.noise = self.own_noise = _LEAST_NOISE

    def fit(self, data: Observations, margins: Floats, centre: Floats) -> None:
        for margin, values in zip(self.margins, margins.T, strict=True):
            margin.fit(data, Moments.of(values, data.n), centre)
        chance = float(np.exp(self.mean(centre[None])[0]))
        self.noise = self.own_noise = max(chance * (1 - chance), _LEAST_NOISE)

    def _of_scores(self, scores: Floats) -> Floats:
        return log_chance(self._condition, iter(log_ndtr(scores)))

    def mean(self, features: Floats) -> Floats:
        return self._of_scores(np.array([margin.score(features)[0] for margin in self.margins]))

    def _slopes(self, features: Floats) -> Iterator[tuple[Process, Floats]]:
        """Each process, with the products of the merit's slopes by it."""
        scores, by_mean, by_deviation = np.swapaxes([margin.score(features) for margin in self.margins], 0, 1)
        for index, (margin, nudge) in enumerate(zip(self.margins, _NUDGE * np.eye(len(scores)), strict=True)):
            slopes = (self._of_scores(scores + nudge[:, None]) - self._of_scores(scores)) / _NUDGE
            yield margin.mean, np.outer(*[slopes * by_mean[index]] * 2)
            if margin.deviation_varies:
                yield margin.log_deviation, np.outer(*[slopes * by_deviation[index]] * 2)

    def covariance(self, features: Floats) -> Floats:
        return np.asarray(sum(slopes * process.covariance(features) for process, slopes in self._slopes(features)))

    def noise_covariance(self, features: Floats, remoteness: Floats, n: int) -> Floats:
        near, parts = np.zeros(len(features)), self._slopes(features)
        return np.asarray(sum(slopes * process.noise_covariance(features, near, n) for process, slopes in parts))


class ChanceExcess:
    """A chance constraint as one process. Near its bound it is the excess itself, and elsewhere a normal score."""

    def __init__(self, chance: LogChance, allowed: float) -> None:
        """`allowed` is the chance of failing."""
        self.chance, self._required, self._bound = chance, 1 - allowed, ndtri(1 - allowed)
        self._density = np.exp(-(self._bound**2) / 2) / np.sqrt(2 * np.pi)
        self.noise = self.own_noise = allowed * (1 - allowed)

    def fit(self, data: Observations, margins: Floats, failures: Ints, centre: Floats) -> None:
        """Skewed or correlated margins would move the bound, so the failures that were seen correct the model's."""
        self.chance.fit(data, margins, centre)
        chances = np.exp(self.chance.mean(data.features))
        near = chances > _NEAR_THE_BOUND * self._required
        expected = data.n[near] @ (1 - chances[near])
        self._correction = float((failures[near].sum() + _LENT_FAILURES) / (expected + _LENT_FAILURES))

    def _log_chances(self, features: Floats) -> Floats:
        return np.asarray(np.minimum(self._correction * self.chance.mean(features), -_LEAST_FAILING))

    def mean(self, features: Floats) -> Floats:
        return np.asarray(self._density * (self._bound - ndtri_exp(self._log_chances(features))))

    def inverse(self, values: Floats) -> Floats:
        """The excesses that these predictions stand for."""
        return np.asarray(self._required - ndtr(self._bound - values / self._density))

    def _slopes(self, features: Floats) -> Floats:
        """The products of its slopes by the log chance: Mills's ratio, in a form that cannot overflow."""
        ratios = np.sqrt(np.pi / 2) * erfcx(-ndtri_exp(self._log_chances(features)) / np.sqrt(2))
        return np.asarray(np.outer(*[self._density * self._correction * ratios] * 2))

    def covariance(self, features: Floats) -> Floats:
        return self._slopes(features) * self.chance.covariance(features)

    def noise_covariance(self, features: Floats, remoteness: Floats, n: int) -> Floats:
        return self._slopes(features) * self.chance.noise_covariance(features, remoteness, n)
