"""Values to search by, where the objective or a constraint is a condition.

Where nearly every system always fails, its 0s show no way up. But each comparison in the condition has a margin. In
units of its own noise, that gives a smooth stand-in for passing, and a slope far from it. Only the search sees these.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from seeker.stats.common_seeds import Runs
from seeker.stats.moments import Floats, Moments
from seeker.study.expressions.margins import Requirements

# In standard deviations of a comparison's margin.
_BLUR = 0.3  # a wider step from failing to passing is less noisy, and its optimum less surely the objective's
_UNMEASURED = 1.0  # the margin of a requirement that only passes or fails
_RARE = 2.0  # a shortfall that a system on a chance's bound hardly shows, so that a slope beyond it moves no bound
_SLOPE = 0.1  # what one of shortfall costs, beside the 1 of failing

_POOLED = 30  # the best systems, whose replications give those deviations
_FEWEST_FREEDOM = 3
_LEAST_DEVIATION = 0.05  # of those systems' usual margin: for one with no noise, or none seen yet
_LARGEST = 1e40  # of a margin, and of its ratio to the deviation, so that squares do not overflow


class Guidance:
    def __init__(self, conditions: Sequence[Requirements | None]) -> None:
        """The objective's condition, then each constraint's; None for one that is no condition."""
        self.objective, *self.constraints = conditions
        self._starts = np.cumsum([0, *(len(list(condition or ())) for condition in conditions)])
        self.columns = int(self._starts[-1])
        self._deviations, self._worst = np.ones(self.columns), -np.ones(self.columns)

    def rescale(self, runs: Runs) -> None:
        """From the replications of all systems, best system first."""
        for column, own in enumerate(() if runs.margins is None else runs.margins.T):
            measured = np.abs(own) < _LARGEST
            moments = Moments.of(own[measured], np.bincount(runs.owners[measured], minlength=len(runs.count)))
            best, replicated = (moments.take(np.flatnonzero(moments.n > n)[:_POOLED]) for n in (0, 1))
            freedom = int((replicated.n - 1).sum())
            noise = (replicated.squares.sum() / freedom) ** 0.5 if freedom >= _FEWEST_FREEDOM else 0
            usual = np.median(np.abs(best.mean)) if len(best) else 0
            self._deviations[column] = max(noise, _LEAST_DEVIATION * usual) or 1
            self._worst[column] = own[measured].min(initial=-self._deviations[column])

    def margins_of(self, condition: int, runs: Runs) -> Floats:
        assert runs.margins is not None
        return self._finite(runs.margins)[:, self._starts[condition] : self._starts[condition + 1]]

    def _finite(self, margins: Floats) -> Floats:
        """A margin without a value counts as the worst that was seen, so that a search does not seek out failures."""
        margins = np.where(np.isinf(margins), np.sign(margins) * _UNMEASURED * self._deviations, margins)
        return np.clip(np.where(np.isnan(margins), self._worst, margins), -_LARGEST, _LARGEST)

    def guided(self, rows: Floats, margins: Floats) -> Floats:
        """Rows of a value, a seed's label and excesses, with stand-ins for those that come from conditions."""
        columns, rows = iter(np.clip(self._finite(margins) / self._deviations, -_LARGEST, _LARGEST).T), rows.copy()
        if self.objective:
            shortfall = _shortfall(self.objective, columns)
            rows[:, 0] = np.exp(-shortfall / _BLUR) - _SLOPE * shortfall
        for column, condition in enumerate(self.constraints, 2):
            if condition:
                rows[:, column] += _SLOPE * np.maximum(_shortfall(condition, columns) - _RARE, 0)
        return rows


def _shortfall(condition: Requirements, margins: Iterator[Floats]) -> Floats:
    """Each requirement's is a softplus, so that exp(-shortfall / blur) is like a chance of passing."""
    return -_BLUR * log_chance(condition, (-np.logaddexp(0, -margin / _BLUR) for margin in margins))


def log_chance(condition: Requirements, of_each: Iterator[Floats]) -> Floats:
    """From its requirements' own, in their order: as if those that are all needed were independent."""
    parts = [log_chance(part, of_each) if isinstance(part, Requirements) else next(of_each) for part in condition.parts]
    return np.asarray(np.sum(parts, axis=0) if condition.needs_all else np.max(parts, axis=0))
