"""What a table of finished replications can say, and which further ones would name a system within delta."""

from dataclasses import dataclass, replace

import numpy as np

from seeker.rounds import Verdict
from seeker.selection.screen import subset
from seeker.selection.stages import USUAL_FIRST_STAGE, total_sizes
from seeker.stats.intervals import joint_intervals
from seeker.stats.moments import Floats, Ints, Moments, SkewMoments, ranking
from seeker.stats.normality import FEWEST_TO_JUDGE, look_normal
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
        constant = bool(((moments.n > 1) & (moments.squares == 0)).any())
        self.looks_normal = not constant and (values is None or look_normal(values, moments.n))
        self._moments = moments if self.looks_normal else _with_pooled_floor(moments)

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
        if moments.n.min() < (USUAL_FIRST_STAGE if shown_normal else FEWEST_TO_JUDGE) and len(moments) > 1:
            # All of them: to top up only those that look good or noisy would bias their variances.
            order = ranking(moments.mean)
            short = order[moments.n[order] < FEWEST_TO_JUDGE]
            return Further(short, FEWEST_TO_JUDGE - moments.n[short], final=False)
        kept = subset(moments, self._alpha / 2).contenders
        if len(kept) == 1:
            return Further(kept, np.zeros(1, np.int64), final=True)
        sizes = total_sizes(moments.take(kept), constant_for(moments.n, self._alpha / 2), delta)
        return Further(kept, sizes - moments.n[kept], final=True)


def _with_pooled_floor(moments: Moments) -> Moments:
    """A skewed or discrete sample that has missed its large values is both off centre and too calm."""
    freedom = np.maximum(moments.n - 1, 0)
    if not moments.squares.any() and freedom.sum() < FEWEST_TO_JUDGE - 1:  # too few to show that there is no noise
        return replace(moments, squares=np.full(len(moments), np.inf))
    return replace(moments, squares=np.maximum(moments.squares, freedom * moments.squares.sum() / freedom.sum()))
