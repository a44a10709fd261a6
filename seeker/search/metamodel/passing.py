"""The metamodel of an objective that is a condition: the chance of passing, from each comparison's margin.

The margins are smooth even where the systems that pass lie on a thin, curved sheet, and one replication says far more
of a margin than of a chance. The merit is the logarithm of the chance, as if the margins were normal and independent.
"""

from collections.abc import Iterator

import numpy as np
from scipy.special import log_ndtr

from seeker.search.context import Search
from seeker.search.guidance import Guidance, log_chance
from seeker.search.metamodel.local import LocalMetamodel
from seeker.search.metamodel.margin import Margin
from seeker.search.metamodel.model import Process
from seeker.search.tools.features import Features
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.common_seeds import Runs
from seeker.stats.kernels import Observations
from seeker.stats.moments import Bools, Floats, Moments
from seeker.study.expressions.margins import Requirements
from seeker.study.space import Point

_NUDGE = 1e-4  # standard deviations
_WORTH_REPLICATING = 0.05  # the best chance, from which the margins' deviations matter
_LEAST_NOISE = 0.01  # the variance of passing, however sure that seems
_HOPELESS = 2.0  # a merit so far below the best: what is learnt there says little of the best


class LogChance:
    """It acts as one process, to first order."""

    def __init__(self, condition: Requirements, features: Features) -> None:
        self._condition, self.margins = condition, [Margin(features) for _ in condition]
        self.noise = self.own_noise = _LEAST_NOISE

    def fit(self, data: Observations, margins: Floats, centre: Floats) -> None:
        for margin, values in zip(self.margins, margins.T, strict=False):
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


class PassingMetamodel(LocalMetamodel):
    def __init__(self, search: Search, cube: UnitCube, guidance: Guidance, condition: Requirements) -> None:
        super().__init__(search, cube)
        self._guidance = guidance
        self.objective = self._chance = LogChance(condition, cube.features)
        self._framed = [*(margin.mean for margin in self._chance.margins), *self._local_constraints]

    def _usual_centre(self) -> Point:
        return self._best_of_the_last_fit()

    def _fit_objective(self, data: Observations, runs: Runs, centre: Point) -> None:
        assert runs.margins is not None
        self._chance.fit(data, self._guidance.finite(runs.margins), self._middle)

    def covers(self, places: Floats) -> Bools:
        """The merit allows for the doubt about the margins, but not for that about the constraints."""
        return self._within(self._local_constraints, places)

    def _may_lead(self, runs: Runs, places: Floats) -> Bools:
        """A far system is predicted from afar, so its own margins must not be much worse than the leaders'."""
        search, covered = self._search, self.covers(places)
        plausible = covered & (runs.moments.mean >= search.samples[search.leaders[-1]].mean - 1)
        return plausible if plausible.any() else covered

    @property
    def is_near_the_noise(self) -> bool:
        return True

    def suspects(self) -> list[Point]:
        return []

    def worth_learning_from(self, points: list[Point]) -> list[Point]:
        merits = self.merit(self._cube.of(points))
        return [point for point, merit in zip(points, merits, strict=True) if merit > merits.max() - _HOPELESS]

    @property
    def noise_to_resolve(self) -> float:
        return np.inf if self._merits.max() > np.log(_WORTH_REPLICATING) else 0.0

    def _in_own_units(self, values: Floats) -> Floats:
        """Where the condition is minimized, its values are 0 and -1."""
        return np.asarray(np.exp(np.minimum(values, 0)) - (self._search.sign < 0))

    def objective_covariances(self, places: Floats) -> tuple[Floats, Floats]:
        features = self._cube.features(places)
        chances = np.exp(self._chance.mean(features))
        return np.outer(chances, chances) * self._chance.covariance(features), np.diag(chances * (1 - chances))
