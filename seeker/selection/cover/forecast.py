"""What a race for a cover would cost, foreseen from the search's appraisal."""

import numpy as np

from seeker.selection.cover.race.plan import Plan
from seeker.selection.cover.race.state import State
from seeker.selection.field import Field
from seeker.stats.common_seeds import Runs
from seeker.stats.feasibility import Limit
from seeker.stats.fronts import Aim, FrontAppraisal
from seeker.stats.moments import TINY, Floats
from seeker.stats.normality import FEWEST_TO_TRUST
from seeker.stats.tails import JUMP_MULTIPLE

_ALPHA = 0.05  # the cost hardly depends on it
_OVER_THE_PLAN = 1.5  # a race changes its plan, and overshoots
_TO_DECIDE, _LEAST_MARGIN = 3.3, 0.5  # standard errors; tolerances


def race_cost(appraisal: FrontAppraisal, deltas: Floats, limits: tuple[Limit, ...], aims: tuple[Aim, ...]) -> float:
    """In replications, over all the appraised systems."""
    is_feasible = (appraisal.excess <= 0).all(axis=1)
    own, cost = appraisal.of(np.flatnonzero(is_feasible)), 0.0
    if k := len(own.means):
        field = Field(
            Runs(np.zeros(k, np.int64), np.empty(0), np.empty(0, np.int64)), np.arange(k), _ALPHA, 0, aims=aims
        )
        plan = Plan(State(field, own, deltas))
        cost = plan.remaining + FEWEST_TO_TRUST * len(plan.members) * bool(limits)
        passing = [delta for aim, delta in zip(aims, deltas, strict=True) if aim.failing is not None]
        cost += k * JUMP_MULTIPLE**2 / min(passing, default=np.inf)  # to the safeguards, a pass is a jump of 1
    if limits:  # an appraisal's error is taken for that of a few replications
        tolerances, beyond = np.array([limit.tolerance for limit in limits]), appraisal.of(np.flatnonzero(~is_feasible))
        rooms = np.maximum(beyond.excess + tolerances, _LEAST_MARGIN * tolerances)
        cost += float((_TO_DECIDE + (2 * _TO_DECIDE * beyond.excess_errors / (rooms + TINY)).min(axis=1) ** 2).sum())
    return _OVER_THE_PLAN * cost
