"""How far a search has got, and what a guarantee over all its systems would cost. Forecasts, not promises."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from random import Random

import numpy as np
from threadpoolctl import threadpool_limits

from seeker.engine.data.judge import aims_of, limits_of
from seeker.engine.data.visited import Visited
from seeker.search.context import Search, negligible_among
from seeker.search.guidance import Guidance
from seeker.selection.tools.race_cost import race_needs, race_order
from seeker.stats.appraisal import Appraisal
from seeker.stats.common_seeds import Runs
from seeker.stats.feasibility import violations
from seeker.stats.fronts import FrontAppraisal
from seeker.stats.moments import Bools
from seeker.stats.trade_offs import Frame, spanning
from seeker.study.model import Study
from seeker.study.space import Point

_LEADERS = 30
_WIDER_DELTAS, _LITTLE_MORE = 2.0 ** np.arange(12), 2.0  # both are factors
_WORTH_NOTICE = 0.5  # deltas
_STAND_FOR_A_FRONT = 200  # systems
_LAST_RESORT = 1e-6  # of the objective's size, in place of a delta where all values are equal


class Assessment:
    def __init__(self, study: Study, points: Sequence[Point], runs: Runs, favourite: int | None) -> None:
        self._study, self._points, self._runs, self._favourite = study, points, runs, favourite
        self._limits = limits_of(study, study.selection.confidence)

    @classmethod
    def of(cls, study: Study, visited: Visited, runs: Runs | None = None) -> "Assessment":
        points = [visited.points[system] for system in visited.systems.tolist()]
        return cls(study, points, runs or visited.runs, visited.favourite)

    @cached_property
    def appraisal(self) -> Appraisal:
        from seeker.search.metamodel.appraising import appraise

        study = self._study
        guidance = None if self._runs.margins is None else Guidance(study.conditions)
        search = Search(study.space, Random(0), 0, 1, limits=self._limits, sign=study.sign, guidance=guidance)
        with threadpool_limits(1):
            appraisal = appraise(search, self._points, self._runs, self._favourite)
        return replace(appraisal, jump=float(study.failing_value is not None))

    @cached_property
    def front(self) -> FrontAppraisal:
        """With several objectives."""
        from seeker.search.metamodel.front import appraise_front

        study = self._study
        search = Search(study.space, Random(0), 0, 1, limits=self._limits, aims=aims_of(study, study.selection.deltas))
        with threadpool_limits(1):
            return appraise_front(search, self._points, self._runs)

    @cached_property
    def delta(self) -> float:
        """The study's; or else a difference that is small beside those between the leading systems."""
        moments = self._runs.moments
        # Under constraints the highest means may all be infeasible, so the leaders are those near a feasible best.
        broken = violations(self._limits, self._runs)
        best = moments.mean[broken == broken.min()].max()
        leaders = moments.mean[np.argsort(np.abs(moments.mean - best))[:_LEADERS]].tolist()
        noise = moments.typical_variance() ** 0.5
        own = negligible_among(leaders) or negligible_among([0, noise]) or _LAST_RESORT * (abs(leaders[0]) or 1)
        return float(self._study.selection.delta or own)

    def cost_of_all(self, delta: float) -> float:
        """In replications, for a race."""
        order = race_order(self.appraisal, self._limits)
        return float(race_needs(self.appraisal, self._limits, self._study.has_exact_objective, order, delta)[-1])

    def cheap_delta(self, finest: float) -> float:
        """From this one up, the first at which a race costs little more than it must at any."""
        costs = np.array([self.cost_of_all(delta) for delta in finest * _WIDER_DELTAS])
        return float(finest * _WIDER_DELTAS[np.argmax(costs <= _LITTLE_MORE * costs[-1])])

    @property
    def is_settled(self) -> bool:
        """Whether the model can tell that no likely rival is noticeably better than its favourite."""
        rivals = self.appraisal.of(self.appraisal.order[:_LEADERS])
        return bool((rivals.merits + rivals.errors).max() - rivals.merits[0] <= _WORTH_NOTICE * self.delta)

    def has_improved(self, is_late: Sequence[bool]) -> bool:
        """Whether the best of the systems that were first tried late is noticeably better than all the others."""
        late = np.array(is_late, bool)
        if late.all() or not late.any():
            return bool(late.any())
        if self._study.has_several_objectives:
            return self._has_moved_the_front(late)
        merits = self.appraisal.merits
        return bool(merits[late].max() - merits[~late].max() > _WORTH_NOTICE * self.delta)

    def _has_moved_the_front(self, late: Bools) -> bool:
        """Whether a late system is better than each early one by a delta and its error, in some objective."""
        front, feasible = self.front, (self.front.excess <= 0).all(axis=1)
        before, after = front.means[feasible & ~late], (front.means - front.errors)[feasible & late]
        if not len(before) or not len(after):
            return bool(len(after))
        before = before[spanning(before, _STAND_FOR_A_FRONT)]
        frame = Frame.around(before, front.means.std(axis=0))
        in_deltas = Frame(frame.worst, frame.deltas(aims_of(self._study, self._study.selection.deltas)))
        return bool(in_deltas.gaps(after, before).min() < -1)
