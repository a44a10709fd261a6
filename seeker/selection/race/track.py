"""The race's fresh data, and the bounds that they support."""

from dataclasses import replace
from itertools import repeat

import numpy as np

from seeker.rounds import Reply, Verdict
from seeker.selection.field import Field
from seeker.selection.race.gate import SHARE_OF_ALPHA, Gate
from seeker.selection.race.plan import TRUSTED, Plan
from seeker.stats.boundaries import boundary
from seeker.stats.moments import Floats, Ints, Moments, positions, ranking

_NOTHING_TO_SPARE = (
    "No system seems to meet the constraints with their tolerance to spare, so the promise about delta is empty. "
    "The pick is feasible, but a better feasible system may have been passed over. A smaller tolerance would tell."
)


class Track:
    def __init__(self, field: Field, plan: Plan) -> None:
        self.plan, self.baseline = plan, plan.baseline
        self.gate, self.exact, self._constrained = Gate(field, plan), field.exact, bool(field.limits)
        self._alpha = field.alpha * (1 - 2 * SHARE_OF_ALPHA * self._constrained)
        self._baseline_values = np.empty(0)
        self._baseline_variance = 0.0
        k = len(plan.ids)
        self.moments = Moments.empty(k)  # of Y
        self.variance = plan.squares / plan.freedom
        self.upper, self.lower = np.full(k, np.inf), np.full(k, -np.inf)
        self._upper_multiple, self._lower_multiple = np.full(k, np.inf), np.full(k, np.inf)
        self.mean = self.moments.mean
        if self.exact:
            self.mean = self.upper = self.lower = field.moments.mean
            self.variance = np.zeros(k)

    def request(self, sizes: Ints) -> tuple[Ints, Ints, Ints]:
        """The systems, first positions and counts that reach these sizes; the most needed first."""
        n, sizes = self.moments.n, sizes.copy()
        if self.plan.beta:
            sizes[self.baseline] = sizes.max()
        systems = np.flatnonzero(sizes > n)
        systems = systems[np.lexsort((self.plan.ranks[systems], -self.upper[systems], systems != self.baseline))]
        return systems, n[systems], (sizes - n)[systems]

    def add(self, systems: Ints, reply: Reply) -> None:
        plan, values, count, rows = self.plan, reply.values, reply.count, np.arange(len(reply.values))
        if len(systems) and systems[0] == self.baseline:
            self._baseline_values = np.concatenate((self._baseline_values, values[: count[0]]))
        if plan.beta:
            # In a round that was cut short, a system may have got ahead of the baseline.
            first = self.moments.n[systems]
            paired = np.minimum(count, len(self._baseline_values) - first)
            rows = positions(np.cumsum(count) - count, paired)
            values, count = values[rows] - plan.beta * self._baseline_values[positions(first, paired)], paired
            raw = Moments.of(self._baseline_values, np.array([len(self._baseline_values)]))
            self._baseline_variance = (raw.squares[0] + plan.baseline_squares) / max(
                raw.n[0] - 1 + plan.baseline_freedom, 1
            )
        self.moments.add(systems, Moments.of(values, count))
        if reply.excess is not None:
            self.gate.add(systems, count, reply.excess[rows])
        if self.exact:
            return
        n = self.moments.n[systems]
        alphas = repeat(self._alpha * plan.upper_share)
        self._upper_multiple[systems] = list(map(boundary, n.tolist(), alphas, plan.aims[systems].tolist()))
        trusted = systems[n >= TRUSTED]
        self._lower_multiple[trusted] = [self.lower_multiple(system) for system in trusted.tolist()]
        self._update_bounds()

    def lower_multiple(self, system: int) -> float:
        """Now, or as soon as the system has a lower bound."""
        alpha = self._alpha * (1 - self.plan.upper_share) * float(self.plan.weights[system])
        return boundary(max(int(self.moments.n[system]), TRUSTED), alpha, self.plan.lower_aim)

    @property
    def early_variance(self) -> Floats:
        """A rare loss that the baseline shares cancels out of Y, and hides a system that pays to be immune."""
        return np.maximum(self.variance, np.maximum(self.plan.early_variance, self._baseline_variance))

    @property
    def errors(self) -> Floats:
        n = self.moments.n
        return np.sqrt(np.where(n < TRUSTED, self.early_variance, self.variance) / np.maximum(n, 1))

    def _update_bounds(self) -> None:
        self.variance = guarded_variance(self.moments, self.plan)
        # A run of equal values may yet end in a jump as large as the baseline's: allow for one in n.
        constant = self.moments.squares == 0
        constant[self.baseline] = False
        jump = np.ptp(self._baseline_values) if len(self._baseline_values) else 0.0
        self.variance[constant] = np.maximum(self.variance, jump**2 / np.maximum(self.moments.n, 1))[constant]
        errors, mean = self.errors, self.moments.mean
        # Two equal values, with no variance seen anywhere, are not yet evidence of none.
        bounded = np.isfinite(self._upper_multiple) & ((self.moments.n > 2) | (errors > 0))
        self.upper[~bounded] = np.inf
        self.upper[bounded] = mean[bounded] + self._upper_multiple[bounded] * errors[bounded]
        bounded = np.isfinite(self._lower_multiple)
        self.lower[bounded] = mean[bounded] - self._lower_multiple[bounded] * errors[bounded]

    @property
    def rival_upper(self) -> Floats:
        """A system with no tolerance to spare is no one's rival, though it may still be picked."""
        return np.where(self.gate.dismissed, -np.inf, self.upper)

    def _gaps(self) -> Floats:
        """The most that each system can trail the best. They hold together: all lower bounds, and the best's upper."""
        upper = self.rival_upper
        highest = int(upper.argmax())
        rival = np.full(len(upper), upper[highest])
        rival[highest] = np.delete(upper, highest).max(initial=-np.inf)
        bounded = np.isfinite(self.lower)
        return np.where(bounded, np.maximum(rival - np.where(bounded, self.lower, 0), 0), np.inf)

    def achieved(self) -> tuple[int, float]:
        """The system that can be promised closest to the best, and how close."""
        gaps = np.where(self.gate.passed, self._gaps(), np.inf)
        closest = np.flatnonzero(gaps == gaps.min())
        return int(closest[self.mean[closest].argmax()]), float(gaps.min())

    def verdict(self, delta: float) -> Verdict:
        (pick, achieved), gate = self.achieved(), self.gate
        if np.isinf(achieved):
            order = np.argsort(self.plan.ranks)
            verdict = Verdict(order[~gate.dismissed[order]], pick=None, met=False)
        else:
            close = np.flatnonzero(self.rival_upper >= self.lower[gate.passed].max())
            close = close[ranking((self.mean - self.errors)[close])]
            contenders = np.concatenate(([pick], close[close != pick]))
            gaps = self._gaps()[contenders]
            verdict = Verdict(contenders, pick, met=achieved <= delta, delta=max(achieved, delta), gaps=gaps)
        if not self._constrained:
            return verdict
        warnings: tuple[str, ...] = ()
        if verdict.met and not gate.any_to_spare():
            warnings = (_NOTHING_TO_SPARE,)
        infeasible = np.flatnonzero(gate.dismissed & ~gate.passed)
        return replace(verdict, feasibility="guaranteed", infeasible=infeasible, warnings=warnings)


def guarded_variance(moments: Moments, plan: Plan) -> Floats:
    """Never below the variance pooled with the search's: a few equal values say little about a rare event."""
    freedom = np.maximum(moments.n - 1, 0)
    return np.maximum(
        moments.squares / np.maximum(freedom, 1), (moments.squares + plan.squares) / (freedom + plan.freedom)
    )
