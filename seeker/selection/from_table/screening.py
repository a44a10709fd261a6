"""For one objective: a subset that holds the best, and which further replications would name a system within delta."""

from dataclasses import dataclass

import numpy as np

from seeker.rounds import Verdict
from seeker.selection.from_table.guards import guarded, pass_for_normal
from seeker.selection.procedures.screen import subset
from seeker.selection.tools.stages import USUAL_FIRST_STAGE, total_sizes
from seeker.stats.intervals import joint_intervals
from seeker.stats.moments import Floats, Ints, Moments, SkewMoments, ranking
from seeker.stats.normality import FEWEST_ALL_ALIKE, FEWEST_TO_JUDGE
from seeker.stats.rinott import constant_for

_FEWEST_IN_ALL = 40  # values, before their looking normal means anything


@dataclass(frozen=True)
class Further:
    systems: Ints
    count: Ints
    final: bool  # whether the best overall mean is then within delta; if not, they only show the variances


class TableSelection:
    def __init__(self, moments: Moments, values: Floats | None, alpha: float) -> None:
        """Larger is better. A table of summaries has no `values`."""
        self._alpha, self._values = alpha, values
        self.looks_normal = pass_for_normal(moments, values)
        self._moments = moments if self.looks_normal else guarded(moments, values)

    def subset(self) -> Verdict:
        return subset(self._moments, self._alpha)

    def interval(self, system: int) -> tuple[float, float] | None:
        own, k = self._moments, len(self._moments)
        cubes = np.zeros(k) if self._values is None else SkewMoments.of(self._values, own.n).cubes
        low, high = joint_intervals(SkewMoments(own.n, own.mean, own.squares, cubes), np.full(k, self._alpha / k))
        return (float(low[system]), float(high[system])) if np.isfinite(low[system]) else None

    def further(self, delta: float) -> Further:
        """By `continue`, whose screen has only half of alpha, and so may keep a few more systems."""
        moments = self._moments
        shown_normal = self.looks_normal and moments.n.sum() >= _FEWEST_IN_ALL
        least = USUAL_FIRST_STAGE if shown_normal else FEWEST_TO_JUDGE
        target = FEWEST_TO_JUDGE
        if moments.n.min() >= least and not moments.squares.any() and np.ptp(moments.mean) == 0:
            least = target = FEWEST_ALL_ALIKE
        if moments.n.min() < least and len(moments) > 1:
            # All of them: to top up only those that look good or noisy would bias their variances.
            order = ranking(moments.mean)
            short = order[moments.n[order] < target]
            return Further(short, target - moments.n[short], final=False)
        kept = subset(moments, self._alpha / 2).contenders
        if len(kept) == 1:
            return Further(kept, np.zeros(1, np.int64), final=True)
        sizes = total_sizes(moments.take(kept), constant_for(moments.n, self._alpha / 2), delta)
        return Further(kept, sizes - moments.n[kept], final=True)
