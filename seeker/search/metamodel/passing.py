"""Local metamodels that predict conditions by their margins."""

import numpy as np

from seeker.search.context import Search
from seeker.search.guidance import Guidance
from seeker.search.metamodel.chance import ChanceExcess, LogChance
from seeker.search.metamodel.local import LocalMetamodel
from seeker.search.metamodel.model import Inverse
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.appraisal import PENALTY
from seeker.stats.common_seeds import Runs
from seeker.stats.kernels import Observations
from seeker.stats.local_process import LocalProcess
from seeker.stats.moments import Bools, Floats
from seeker.study.expressions.margins import Requirements
from seeker.study.space import Point

_WORTH_REPLICATING = 0.05  # the best system's chance, from which the margins' deviations matter
_IF_NONE_IS_FEASIBLE = 5  # times the prices
_HOPELESS = 2.0  # a log chance so far below the best: what is learnt there says little of the best


class MarginMetamodel(LocalMetamodel):
    """For chance constraints."""

    def __init__(self, search: Search, cube: UnitCube, guidance: Guidance) -> None:
        super().__init__(search, cube)
        self._guidance, self._chances = guidance, list[LogChance]()
        for index, (condition, limit) in enumerate(zip(guidance.constraints, search.limits, strict=True)):
            if condition and limit.chance is not None:
                self._constraints[index] = ChanceExcess(self._chance_of(condition), limit.chance)

    def _chance_of(self, condition: Requirements) -> LogChance:
        self._chances.append(LogChance(condition, self._cube.features))
        return self._chances[-1]

    @property
    def _framed(self) -> list[LocalProcess]:
        return [*(margin.mean for chance in self._chances for margin in chance.margins), *self._plain]

    def _usual_centre(self) -> Point:
        return self._best_of_the_last_fit()

    def _fit_constraint(self, index: int, data: Observations, runs: Runs) -> Inverse:
        if not isinstance(process := self._constraints[index], ChanceExcess):
            return super()._fit_constraint(index, data, runs)
        assert runs.excess is not None
        failures = np.bincount(runs.owners[runs.excess[:, index] > 0], minlength=len(runs.count))
        process.fit(data, self._guidance.margins_of(1 + index, runs), failures, self._middle)
        return process.inverse

    def _price_constraints(self, centre: Floats) -> None:
        """A chance changes fast across the sheet of passing systems, which hides how much it costs along the sheet.

        So the prices are at least what the visited systems gain by breaking the constraints.
        """
        super()._price_constraints(centre)
        if not any(isinstance(process, ChanceExcess) for process in self._constraints):
            return
        places = self._cube.of(self._points)
        places = places[self.covers(places)]
        values = self.objective.mean(self._cube.features(places))
        broken = (values - self.merit(places)) / PENALTY
        safest = np.lexsort((-values, broken))[0]
        negligible = self.prices @ [limit.tolerance for limit in self._search.limits]
        gains = (values - values[safest]) / (broken - broken[safest] + negligible)
        self.prices *= max(gains.max(), 1) * (_IF_NONE_IS_FEASIBLE if broken[safest] else 1)

    @property
    def is_near_the_noise(self) -> bool:
        return True

    def suspects(self) -> list[Point]:
        return []

    def _log_chances(self, points: list[Point]) -> Floats:
        features = self._cube.features(self._cube.of(points))
        return np.asarray(sum(chance.mean(features) for chance in self._chances))

    def worth_learning_from(self, points: list[Point]) -> list[Point]:
        chances = self._log_chances(points)
        return [point for point, chance in zip(points, chances, strict=True) if chance > chances.max() - _HOPELESS]

    @property
    def noise_to_resolve(self) -> float:
        return np.inf if self._log_chances(self.ranked[:1])[0] > np.log(_WORTH_REPLICATING) else 0.0


class PassingMetamodel(MarginMetamodel):
    """For an objective that is a condition too. The merit is the logarithm of its chance."""

    def __init__(self, search: Search, cube: UnitCube, guidance: Guidance, condition: Requirements) -> None:
        super().__init__(search, cube, guidance)
        self.objective = self._chance = self._chance_of(condition)

    def _fit_objective(self, data: Observations, runs: Runs, centre: Point) -> None:
        self._chance.fit(data, self._guidance.margins_of(0, runs), self._middle)

    def may_lead(self, runs: Runs, places: Floats) -> Bools:
        """A far system is predicted from afar, so its own margins must not be much worse than the leaders'."""
        search, covered = self._search, self.covers(places)
        plausible = covered & (runs.moments.mean >= search.samples[search.leaders[-1]].mean - 1)
        return plausible if plausible.any() else covered

    def _log_chances(self, points: list[Point]) -> Floats:
        """Less the penalties, since the likeliest to pass may break a constraint."""
        return self.merit(self._cube.of(points))

    def _in_own_units(self, values: Floats) -> Floats:
        """Where the condition is minimized, its values are 0 and -1."""
        return np.asarray(np.exp(np.minimum(values, 0)) - (self._search.sign < 0))

    def objective_covariances(self, places: Floats) -> tuple[Floats, Floats]:
        features = self._cube.features(places)
        chances = np.exp(self._chance.mean(features))
        return np.outer(chances, chances) * self._chance.covariance(features), np.diag(chances * (1 - chances))
