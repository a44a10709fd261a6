"""Each system's mean objective, with its interval."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seeker.digits import rough_half_width
from seeker.stats.intervals import joint_intervals
from seeker.stats.moments import Floats, Ints, SkewMoments
from seeker.stats.normality import FEWEST_TO_JUDGE

_FEWEST_TO_COMPARE = 20


@dataclass(frozen=True)
class Average:
    """A mean for which nothing is claimed."""

    mean: float
    rough_half_width: float | None  # for its digits

    @classmethod
    def of(cls, values: Sequence[float]) -> "Average":
        half_width = rough_half_width(statistics.stdev(values), len(values)) if len(values) > 1 else None
        return cls(statistics.mean(values), half_width)


@dataclass(frozen=True)
class Estimate:
    """Of a system's objective, in the user's sign."""

    system: int
    mean: float
    replications: int
    deviation: float | None
    interval: tuple[float, float] | None  # it holds together with those of all the other systems
    fresh: bool = False  # from the selection alone, and so free of the search's luck
    planned: bool = False  # from a sample whose size no value decided, which earns a narrower interval

    @property
    def rough_half_width(self) -> float | None:
        return None if self.deviation is None else rough_half_width(self.deviation, self.replications)

    @property
    def telling_interval(self) -> tuple[float, float] | None:
        """From a few replications it is too wide to tell a person anything."""
        return self.interval if self.planned or self.replications >= FEWEST_TO_JUDGE else None

    @property
    def interval_to_compare(self) -> tuple[float, float] | None:
        """Beside others, one that is merely wide would still hide theirs."""
        return self.interval if self.planned or self.replications >= _FEWEST_TO_COMPARE else None


class Estimates:
    def __init__(self, systems: Ints, values: Floats, count: Ints, alphas: Floats, fresh: bool = False) -> None:
        self._systems, self._alphas, self._fresh = systems, alphas, fresh
        self._moments = SkewMoments.of(values, count)

    @cached_property
    def _intervals(self) -> tuple[Floats, Floats]:
        return joint_intervals(self._moments, self._alphas)

    def get(self, system: int) -> Estimate | None:
        index = int(np.searchsorted(self._systems, system))
        if index == len(self._systems) or self._systems[index] != system:
            return None
        n, mean = int(self._moments.n[index]), float(self._moments.mean[index]) + 0.0
        if n < 2:
            return Estimate(system, mean, n, None, None, self._fresh)
        low, high = (float(ends[index]) + 0.0 for ends in self._intervals)
        return Estimate(system, mean, n, float(self._moments.squares[index] / (n - 1)) ** 0.5, (low, high), self._fresh)
