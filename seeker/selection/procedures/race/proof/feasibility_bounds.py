"""The race's constraints on outputs: who is shown feasible, and who is shown to have no tolerance to spare."""

import numpy as np

from seeker.selection.field import Field
from seeker.selection.procedures.race.proof.constrained_output import ConstrainedOutput
from seeker.selection.tools.search_estimates import LENT_FREEDOM
from seeker.stats.boundaries import LOOKS, aims_for, boundaries, weights_by_rank
from seeker.stats.feasibility import Limit, log_binomial_evidence, variance_near_bound
from seeker.stats.moments import TINY, Bools, Floats, Ints, SkewMoments
from seeker.stats.normality import FEWEST_ALL_ALIKE, FEWEST_TO_TRUST
from seeker.stats.tails import score_width, skewed_multiple

SHARE_OF_ALPHA = 0.25  # for the pick's feasibility, and as much for dismissing the best
_WORTH_PROVING = 0.6  # a system with this share of the tolerance to spare is quicker shown feasible than dismissed
_WORTH_PROVING_AGAIN = 0.4  # for one that has passed and slipped back
_TYPICAL_MULTIPLE = 2.9
_PATIENCE = 64  # times the size that a system was expected to need
_SURE = 4.0  # standard errors
_ON_THE_BOUND = 0.25  # tolerances: a last hope that is known to be so near it is given up
_FIRST_BLOCK = 9  # of one that is to be shown feasible; later ones double
# The alternatives of the tests on a chance. Each that is added makes the test quicker near it, and slower elsewhere.
_TOLERANCES_BELOW, _SHARES_OF_THE_SPARE = np.array([0.3, 0.6, 1.0]), np.array([0.75, 0.4, 0.05])
_TOLERANCES_ABOVE, _SHARES_BEYOND = np.array([0.5, 1.0]), np.array([0.02, 0.06, 0.2, 0.5, 0.95])
# Sample sizes keep to these steps, since each size needs boundaries of its own: the looks, then a tenth more each time.
_STEPS = np.unique(np.r_[LOOKS, np.ceil(FEWEST_TO_TRUST * 1.1 ** np.arange(280))].astype(np.int64))


class FeasibilityBounds:
    def __init__(self, field: Field, order: Ints, covers_many: bool = False) -> None:
        """`order` is the search's, best first. With one objective, only the best must not be wrongly dismissed."""
        k, self._limits = len(field), field.limits
        self._alpha, self._weights = SHARE_OF_ALPHA * field.alpha, weights_by_rank(np.argsort(order), k)
        shares = self._weights if covers_many else np.ones(k)
        self._dismiss_alphas = self._alpha / max(len(field.limits), 1) * shares
        self._fresh = [SkewMoments.empty(k) for _ in field.limits]
        self._n = np.zeros(k, np.int64)
        self.passed, self.promising = np.ones(k, bool), np.ones(k, bool)  # promising: likely to pass at a fair cost
        self._has_passed = np.zeros(k, bool)
        self.dismissed, self.infeasible = np.zeros(k, bool), np.zeros(k, bool)  # the second is shown beyond a bound
        self.to_dismiss = np.full(k, np.inf)  # a forecast of further replications
        self._outputs: list[ConstrainedOutput] = []  # with the search's data
        if field.limits and field.runs.excess is not None:
            self._outputs = [ConstrainedOutput(column, field.runs.count) for column in field.runs.excess.T]
            self._dismiss_aims, self._pass_aims = self._aims()
            self._judge()

    def add(self, systems: Ints, count: Ints, excess: Floats) -> None:
        for fresh, seen, column in zip(self._fresh, self._outputs, excess.T, strict=False):
            fresh.add(systems, SkewMoments.of(column, count))
            seen.add(systems, count, column)
        self._n[systems] += count
        if self._limits:
            self._judge()

    def _judge(self) -> None:
        """Everyone anew, since one system's data can widen the safeguards of all."""
        tests = [
            self._test_mean(limit, fresh, seen) if limit.chance is None else self._test_chance(limit, fresh)
            for limit, fresh, seen in zip(self._limits, self._fresh, self._outputs, strict=True)
        ]
        inside, no_margin, outside = zip(*tests, strict=True)
        self.passed = np.all(inside, axis=0) & (self._n >= FEWEST_TO_TRUST)
        self.dismissed, self.infeasible = np.any(no_margin, axis=0), np.any(outside, axis=0)
        estimates = self._estimates()
        likely = [mean + error <= -_WORTH_PROVING * limit.tolerance for limit, mean, error in estimates]
        self._has_passed |= self.passed
        still = [mean <= -_WORTH_PROVING_AGAIN * limit.tolerance for limit, mean, _ in estimates]
        self.promising = self.passed | np.all(likely, axis=0) | (self._has_passed & np.all(still, axis=0))
        sizes = [
            _size(mean + limit.tolerance, error**2 * self._outputs[0].excesses.n) for limit, mean, error in estimates
        ]
        self.to_dismiss = np.maximum(np.min(sizes, axis=0) - self._n, self.next_blocks())

    def _pass_alphas(self, limit: Limit) -> Floats:
        """An infeasible pick breaks one fixed constraint, so only a dismissal's alpha is split between them."""
        return min(self._alpha, limit.risk / 2) * self._weights

    def _test_chance(self, limit: Limit, fresh: SkewMoments) -> tuple[Bools, Bools, Bools]:
        assert limit.chance is not None
        chance, events, alpha = limit.chance, limit.events(fresh), self._dismiss_alphas
        below, above = _alternatives(chance, limit.tolerance)
        return (
            log_binomial_evidence(events, fresh.n, chance, below) >= -np.log(self._pass_alphas(limit)),
            log_binomial_evidence(events, fresh.n, chance - limit.tolerance, above) >= -np.log(alpha),
            log_binomial_evidence(events, fresh.n, chance, above[len(_TOLERANCES_ABOVE) :]) >= -np.log(alpha),
        )

    def _test_mean(self, limit: Limit, fresh: SkewMoments, seen: ConstrainedOutput) -> tuple[Bools, Bools, Bools]:
        n, pooled = np.maximum(fresh.n, 1), seen.excesses
        lent = (pooled.squares + LENT_FREEDOM * variance_near_bound(pooled)) / (pooled.n - 1 + LENT_FREEDOM)
        variance = np.maximum(fresh.squares / np.maximum(n - 1, 1), lent) / n
        # A sample that lacks its rare large values looks both better and less skewed, so borrow the skew too.
        trusted = n >= FEWEST_TO_TRUST
        usual = float(np.average(fresh.skewness[trusted], weights=n[trusted])) if trusted.any() else 0.0

        def width(multiples: Floats, skewness: Floats, jumps: Floats) -> Floats:
            finite = np.nan_to_num(multiples, posinf=0)
            for_skew = skewed_multiple(finite, skewness, n) * np.sqrt(variance)
            for_jumps = score_width(finite, variance, jumps / n)
            return np.where(np.isfinite(multiples), np.maximum(for_skew, for_jumps), np.inf)

        up = boundaries(
            np.maximum(n, FEWEST_TO_TRUST), self._pass_alphas(limit), self._pass_aims, trusted & (fresh.mean <= 0)
        )
        above = width(up, np.maximum(fresh.skewness, usual), pooled.jumps_to_fear())
        hidden = seen.hidden_rises(fresh.mean + above <= 0, limit.tolerance)
        inside = fresh.mean + np.hypot(above, hidden) <= 0

        # Two equal values are no evidence of no variance; nor are many more, while all systems give the same one.
        enough = (fresh.n >= FEWEST_ALL_ALIKE) if seen.is_one_value else (fresh.n > 2) | (variance > 0)
        down = boundaries(fresh.n, self._dismiss_alphas, self._dismiss_aims, enough & (fresh.mean > -limit.tolerance))
        lower = fresh.mean - width(down, np.maximum(-fresh.skewness, -usual), seen.mirrored.jumps_to_fear())
        return inside, lower > -limit.tolerance, lower > 0

    def _estimates(self) -> list[tuple[Limit, Floats, Floats]]:
        """Each excess and its standard error. They only steer the sampling, so the search's data may help."""
        return [
            (limit, seen.excesses.mean, limit.deviations(seen.excesses) / np.sqrt(seen.excesses.n))
            for limit, seen in zip(self._limits, self._outputs, strict=True)
        ]

    def _aims(self) -> tuple[Ints, Ints]:
        """The sample sizes at which each system is likely to be dismissed, and to be shown feasible."""
        to_dismiss, to_pass = [], [np.full(len(self._n), 2.0 * FEWEST_TO_TRUST)]
        for limit, mean, error in self._estimates():
            variance = error**2 * self._outputs[0].excesses.n
            to_dismiss.append(_size(np.maximum(mean - error, 0) + limit.tolerance, variance))
            to_pass.append(2 * _size(np.maximum(-mean - error, limit.tolerance), variance))
        return aims_for(np.min(to_dismiss, axis=0)), aims_for(np.max(to_pass, axis=0))

    def next_blocks(self, champion: int | None = None) -> Ints:
        """One step for each system. One that is to be shown feasible goes straight to where that is possible."""
        blocks: Ints = _STEPS[np.searchsorted(_STEPS, self._n, side="right")] - self._n
        if champion is not None and self.promising[champion]:
            blocks[champion] = max(
                blocks[champion], min(FEWEST_TO_TRUST - self._n[champion], self._n[champion] + _FIRST_BLOCK)
            )
        return blocks

    def last_hope(self) -> Ints:
        """When all are dismissed: the one, if any, that may yet be shown feasible with little to spare."""
        worst = np.full(len(self.passed), -np.inf)
        for limit, mean, error in self._estimates():
            # One that is on its bound would never be decided.
            hopeless = (mean > 0) | ((_SURE * error <= _ON_THE_BOUND * limit.tolerance) & (mean + _SURE * error > 0))
            worst = np.maximum(worst, np.where(hopeless, np.inf, mean / limit.tolerance))
        # Nor may anything else, such as a long tail, keep a system on the threshold for ever.
        worst[self._n > _PATIENCE * self._pass_aims] = np.inf
        return np.flatnonzero(np.isfinite(worst) & (worst == worst.min()))[:1]

    def any_to_spare(self) -> bool:
        spare = np.all([mean <= -limit.tolerance for limit, mean, _ in self._estimates()], axis=0)
        return bool((spare & ~self.dismissed).any())


def _size(room: Floats, variance: Floats) -> Floats:
    """What it takes for a bound to come within `room` of its mean."""
    with np.errstate(over="ignore"):
        sizes = _TYPICAL_MULTIPLE**2 * variance / np.maximum(room**2, TINY)
    return np.where(room > 0, sizes + 2, np.inf)


def _alternatives(chance: float, tolerance: float) -> tuple[Floats, Floats]:
    """Chances to test for: below the bound, and above the bound less the tolerance."""
    spare = chance - tolerance
    below = np.r_[chance - tolerance * _TOLERANCES_BELOW, spare * _SHARES_OF_THE_SPARE]
    above = np.r_[spare + tolerance * _TOLERANCES_ABOVE, chance + (1 - chance) * _SHARES_BEYOND]
    return below, above
