"""The race's constraints on outputs: who is shown feasible, and who is shown to have no tolerance to spare."""

from itertools import repeat

import numpy as np

from seeker.selection.field import Field
from seeker.selection.race.forecast import aims_for, rival_sizes
from seeker.selection.race.plan import TRUSTED, Plan
from seeker.selection.view import LENT_FREEDOM
from seeker.stats.boundaries import boundary
from seeker.stats.feasibility import Limit, log_binomial_evidence, skewed_multiple, variance_near_bound
from seeker.stats.moments import Bools, Floats, Ints, SkewMoments

SHARE_OF_ALPHA = 0.25  # for the pick's feasibility, and as much for dismissing the best
# A system with this share of the tolerance to spare is quicker shown feasible than dismissed.
_WORTH_PROVING = 0.6


def gate_aims(field: Field) -> tuple[Ints, Ints]:
    """The sample sizes at which each system is likely to be dismissed, and to be shown feasible."""
    to_dismiss, to_pass = np.full(len(field), np.inf), np.full(len(field), 2.0 * TRUSTED)
    for limit, excess in zip(field.limits, field.runs.excesses, strict=True):
        variance = limit.deviations(excess) ** 2
        doubt = np.sqrt(variance / excess.n)
        over = np.maximum(excess.mean - doubt, 0) + limit.tolerance
        under = np.maximum(-excess.mean - doubt, limit.tolerance)
        to_dismiss = np.minimum(to_dismiss, rival_sizes(over, variance, variance))
        to_pass = np.maximum(to_pass, 2 * rival_sizes(under, variance, variance))
    return (aims_for(to_dismiss), aims_for(to_pass)) if field.limits else (np.zeros(len(field), np.int64),) * 2


class Gate:
    def __init__(self, field: Field, plan: Plan) -> None:
        self._plan, self._limits, self._searched = plan, field.limits, field.runs.excesses
        self._alpha = SHARE_OF_ALPHA * field.alpha
        self._fresh = [SkewMoments.empty(len(field)) for _ in field.limits]
        self._lent = [variance_near_bound(excess) for excess in self._searched]
        self.passed = np.full(len(field), not field.limits)
        self.dismissed = np.zeros(len(field), bool)

    def add(self, systems: Ints, count: Ints, excess: Floats) -> None:
        if not self._limits:
            return
        for column, fresh in enumerate(self._fresh):
            fresh.add(systems, SkewMoments.of(excess[:, column], count))
        inside, outside = zip(*(self._test(index, systems) for index in range(len(self._limits))), strict=True)
        # The bounds hold at every n at once, so what was shown stays shown.
        self.passed[systems] |= np.all(inside, axis=0) & (self._fresh[0].n[systems] >= TRUSTED)
        self.dismissed[systems] |= np.any(outside, axis=0)

    def _test(self, index: int, systems: Ints) -> tuple[Bools, Bools]:
        limit, plan, fresh = self._limits[index], self._plan, self._fresh[index].take(systems)
        # An infeasible pick breaks one fixed constraint, so only the dismissal's alpha is split between them.
        pass_alphas = min(self._alpha, limit.risk) * plan.weights[systems]
        dismiss_alpha = self._alpha / len(self._limits)
        if limit.chance is not None:
            below, above = _alternatives(limit.chance, limit.tolerance)
            events = limit.events(fresh)
            return (
                log_binomial_evidence(events, fresh.n, limit.chance, below) >= -np.log(pass_alphas),
                log_binomial_evidence(events, fresh.n, limit.chance - limit.tolerance, above) >= -np.log(dismiss_alpha),
            )
        searched, n = self._searched[index].take(systems), fresh.n.tolist()
        squares = fresh.squares + searched.squares + LENT_FREEDOM * self._lent[index]
        freedom = np.maximum(fresh.n - 1, 0)
        variance = np.maximum(
            fresh.squares / np.maximum(freedom, 1), squares / (freedom + searched.n - 1 + LENT_FREEDOM)
        )
        error = np.sqrt(variance / np.maximum(fresh.n, 1))
        # A sample that lacks its rare large values looks both better and less skewed, so borrow the skew too.
        typical = self._typical_skewness(index)
        up = np.array(
            list(
                map(
                    boundary,
                    np.maximum(fresh.n, TRUSTED).tolist(),
                    pass_alphas.tolist(),
                    plan.pass_aims[systems].tolist(),
                )
            )
        )
        down = np.array(list(map(boundary, n, repeat(dismiss_alpha), plan.dismiss_aims[systems].tolist())))
        up = skewed_multiple(up, np.maximum(fresh.skewness, typical), fresh.n)
        down = skewed_multiple(down, np.maximum(-fresh.skewness, -typical), fresh.n)
        bounded = np.isfinite(down) & ((fresh.n > 2) | (error > 0))
        return fresh.mean + up * error <= 0, bounded & (
            fresh.mean - np.where(bounded, down, 0) * error > -limit.tolerance
        )

    def _typical_skewness(self, index: int) -> float:
        fresh = self._fresh[index]
        trusted = fresh.n >= TRUSTED
        return float(np.average(fresh.skewness[trusted], weights=fresh.n[trusted])) if trusted.any() else 0.0

    def _estimates(self) -> list[tuple[Limit, Floats, Floats]]:
        """Each excess and its standard error. They only steer the sampling, so the search's data may help."""
        estimates = []
        for limit, fresh, searched in zip(self._limits, self._fresh, self._searched, strict=True):
            pooled = searched.copy()
            pooled.add(np.arange(len(pooled)), fresh)
            estimates.append((limit, pooled.mean, limit.deviations(pooled) / np.sqrt(pooled.n)))
        return estimates

    def promising(self) -> Bools:
        """Shown feasible, or likely to be at a fair cost."""
        likely = [mean + error <= -_WORTH_PROVING * limit.tolerance for limit, mean, error in self._estimates()]
        return np.asarray(self.passed | np.all(likely, axis=0))

    def last_hope(self) -> Ints:
        """When all are dismissed: the one, if any, that may yet be shown feasible with little to spare."""
        worst = np.full(len(self.passed), -np.inf)
        for limit, mean, error in self._estimates():
            # One that is on its bound would never be decided, so give up at a quarter of the tolerance.
            hopeless = (mean > 0) | ((4 * error <= limit.tolerance / 4) & (mean + 4 * error > 0))
            worst = np.maximum(worst, np.where(hopeless, np.inf, mean / limit.tolerance))
        # Nor may anything else, such as a long tail, keep a system on the threshold for ever.
        worst[self._fresh[0].n > 64 * self._plan.pass_aims] = np.inf
        return np.flatnonzero(np.isfinite(worst) & (worst == worst.min()))[:1]

    def any_to_spare(self) -> bool:
        spare = np.all([mean <= -limit.tolerance for limit, mean, _ in self._estimates()], axis=0)
        return bool((spare & ~self.dismissed).any())


def _alternatives(chance: float, tolerance: float) -> tuple[Floats, Floats]:
    """Chances to test for: below the bound, and above the bound less the tolerance."""
    spare = chance - tolerance
    below = np.r_[chance - tolerance * np.array([0.3, 0.6, 1.0]), spare * np.array([0.75, 0.4, 0.05])]
    above = np.r_[
        spare + tolerance * np.array([0.5, 1.0]), chance + (1 - chance) * np.array([0.02, 0.06, 0.2, 0.5, 0.95])
    ]
    return below, above
