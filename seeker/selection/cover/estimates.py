"""The means of a front's members and of today's system, with intervals that hold together."""

import numpy as np

from seeker.phrases import counted
from seeker.rounds import FrontEstimate
from seeker.selection.bounded.sample import CommonSample
from seeker.selection.field import Field
from seeker.stats.common_seeds import Runs
from seeker.stats.fixed_samples import difference_bounds, mean_bounds
from seeker.stats.intervals import joint_intervals
from seeker.stats.moments import Floats, Ints, SkewMoments
from seeker.stats.normality import FEWEST_TO_TRUST

_RARE = 10  # a warning speaks of an event in one run of so many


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
    runs, alphas = fresh.of(members), np.full(len(members), field.alpha / len(field) / noisy_objectives(field))
    figures = np.empty((len(members), len(field.aims), len(("mean", "low", "high"))))
    for column, aim in enumerate(field.aims):
        if aim.exact:
            figures[:, column] = field.runs.in_objective(column).of(members).moments.mean[:, None]
        else:
            moments = SkewMoments.of(runs.objectives[:, column], runs.count)
            figures[:, column] = np.column_stack((moments.mean, *joint_intervals(moments, alphas)))
    return tuple(FrontEstimate(n, own[:, 0], own[:, 1:]) for n, own in zip(runs.count.tolist(), figures, strict=True))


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
            return mean, mean, mean
        if others is None:
            return mean, *mean_bounds(values, self._tail, shape)
        return mean, *difference_bounds(values, others, self._tail, shape)
