"""The means of a front's members and of today's system, with intervals that hold together."""

import math

import numpy as np

from seeker.phrases import counted
from seeker.rounds import FrontEstimate
from seeker.selection.bounded.sample import CommonSample
from seeker.selection.field import Field
from seeker.stats.common_seeds import Runs
from seeker.stats.fixed_samples import Shape, difference_bounds, mean_bounds
from seeker.stats.intervals import joint_chance_interval, joint_intervals
from seeker.stats.moments import Floats, Ints, SkewMoments
from seeker.stats.normality import FEWEST_TO_TRUST

_RARE = 10  # a warning speaks of an event in one run of so many
_ROUNDING = 1e-13  # of a value


def on_few_runs(n: int) -> tuple[str, ...]:
    return (
        f"Only {counted(n, 'fresh replication')} of a system on the front, not the usual {FEWEST_TO_TRUST}. "
        f"An event in 1 run of {_RARE} then goes unseen {(1 - 1 / _RARE) ** n:.0%} of the time.",
    ) * (n < FEWEST_TO_TRUST)


def is_noisy(field: Field) -> bool:
    return bool(field.limits) or not all(aim.exact for aim in field.aims)


def noisy_objectives(field: Field) -> int:
    """At least 1, to divide by."""
    return max(sum(not aim.exact for aim in field.aims), 1)


def sequential_estimates(field: Field, fresh: Runs, members: Ints) -> tuple[FrontEstimate, ...]:
    """From a race. The intervals hold for all systems and at any sample size, and so for whoever is a member."""
    count, alpha = fresh.count[members].tolist(), field.alpha / len(field) / noisy_objectives(field)
    figures = np.empty((len(members), len(field.aims), len(("mean", "low", "high"))))
    for column, aim in enumerate(field.aims):
        if aim.exact:
            figures[:, column] = field.runs.in_objective(column).of(members).moments.mean[:, None]
        else:
            seen = np.r_[field.runs.objectives[:, column], fresh.objectives[:, column]]
            failing = _lower_of_two(seen) if aim.failing is None else aim.failing
            figures[:, column] = _sequential_figures(fresh.in_objective(column), members, failing, alpha)
    return tuple(FrontEstimate(n, own[:, 0], own[:, 1:]) for n, own in zip(count, figures, strict=True))


def _lower_of_two(values: Floats) -> float | None:
    """Of an output that has only ever been 0 or 1, in either sign."""
    return next((lower for lower in (0.0, -1.0) if values.any() and np.isin(values, (lower, lower + 1)).all()), None)


def _sequential_figures(fresh: Runs, members: Ints, failing: float | None, alpha: float) -> Floats:
    """Each member's mean and bounds. A fixed sample's bounds widen them, for the jumps that any system has shown."""
    runs = fresh.of(members)
    moments, samples = SkewMoments.of(runs.values, runs.count), np.split(runs.values, np.cumsum(runs.count)[:-1])
    if failing is not None:
        chances = [joint_chance_interval(int((own > failing).sum()), len(own), alpha) for own in samples]
        return np.column_stack((moments.mean, failing + np.array(chances)))
    low, high = joint_intervals(moments, np.full(len(members), alpha))
    shape = Shape.of(fresh.values, fresh.count[fresh.count > 0])
    below, above = np.transpose([mean_bounds(own, alpha / 2, shape) for own in samples])
    return np.column_stack((moments.mean, np.minimum(low, below), np.maximum(high, above)))


def exact_difference(value: float, other: float) -> float:
    """0 if they differ only by the rounding of floats."""
    return 0.0 if math.isclose(value, other, rel_tol=_ROUNDING) else float(value - other)


class FixedEstimates:
    """From a sample whose size no value decided. Alpha is shared by all that ran, any of which might be a member."""

    def __init__(self, field: Field, sample: CommonSample, alpha: float) -> None:
        self._aims, self._tail = field.aims, alpha / len(sample.rows) / noisy_objectives(field) / 2
        self.samples = [sample.in_objective(column) for column in range(len(field.aims))]
        self.shapes = [each.shape(0) for each in self.samples]

    def of(self, system: int, current: int | None = None) -> FrontEstimate:
        n = self.samples[0].size([system])
        own = [self._figures(column, sample.values(system)) for column, sample in enumerate(self.samples)]
        estimate = FrontEstimate(n, np.array(own)[:, 0], np.array(own)[:, 1:])
        if current is None or (pairs := self.samples[0].size([system, current])) < 2:
            return estimate
        gains = np.array(
            [self._figures(column, *each.paired(system, current)) for column, each in enumerate(self.samples)]
        )
        gains *= system != current
        return estimate._replace(pairs=pairs, gains=gains[:, 0], gain_intervals=gains[:, 1:])

    def _figures(self, column: int, values: Floats, others: Floats | None = None) -> tuple[float, float, float]:
        """The mean and its bounds, or those of a difference."""
        both, shape = values if others is None else values - others, self.shapes[column]
        mean = float(both[0] + (both - both[0]).mean())
        if self._aims[column].exact:
            mean = mean if others is None else exact_difference(values[0], others[0])
            return mean, mean, mean
        if others is None:
            return mean, *mean_bounds(values, self._tail, shape)
        return mean, *difference_bounds(values, others, self._tail, shape)
