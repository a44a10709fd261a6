"""Long tails and rare jumps: finding them, and widening a bound for them."""

from dataclasses import dataclass

import numpy as np

from seeker.stats.moments import TINY, Floats, Ints

_FENCE = 5.0  # spreads from the median: a normal value is beyond it once in millions
_ALIKE = 2.0  # spreads between two medians
_ALIKE_INWARD = 5.0  # times as many on the side away from the jumps
_CALM_SHARE, _FEWEST_CALM = 0.75, 6  # of a system's values near its median, before the others count as jumps
_QUARTILES_IN_DEVIATIONS = 1.349
JUMP_MULTIPLE = 2.5  # standard errors
_MOST_PRONE = 10.0  # times the pooled rate: only some of the systems may have the jumps
LOGNORMAL_SKEWNESS = 6.0  # at sigma = 1
_STRONG_SKEWNESS = 1.8  # a sample this skewed is taken for a lognormal's, at least


@dataclass(frozen=True)
class Tail:
    """Jumps on one side that some systems have shown, and that another may have without having shown one yet."""

    length: float = 0.0  # of a jump, weighted by size
    variance: float = 0.0  # that they add to one replication, on average over those systems
    system: int | None = None  # that showed the longest

    @classmethod
    def of(cls, jumps: Floats, owners: Ints) -> "Tail":
        """From how far each value is beyond the fence."""
        if not jumps.any():
            return cls()
        return cls(float(jumps @ jumps / jumps.sum()), float(jumps @ jumps) / len(jumps), int(owners[jumps.argmax()]))

    def hidden_shift(self, n: Ints | int) -> Floats:
        """How far jumps that n values have not shown can move a mean. At a multiple of 1.73, the rule of three."""
        by_rate = JUMP_MULTIPLE * np.sqrt(_MOST_PRONE * self.variance / n)
        shift: Floats = np.minimum(JUMP_MULTIPLE**2 * self.length / n, by_rate)
        return shift

    def size_to_show(self, shift: float) -> float:
        """The n from which they can hide no more than this."""
        return JUMP_MULTIPLE**2 * min(self.length, _MOST_PRONE * self.variance / shift) / shift


def body(values: Floats) -> tuple[float, float]:
    """The median, and a standard deviation that ignores the tails; 0 if most values are equal."""
    ordered, last = np.sort(values), len(values) - 1
    return float(ordered[last // 2]), float(ordered[last - last // 4] - ordered[last // 4]) / _QUARTILES_IN_DEVIATIONS


def tails_around(own: Floats, owners: Ints, values: Floats, negligible: float) -> tuple[Tail, Tail]:
    """Below and above the body of `own`: the values far outside it, of systems that are usually close to it."""
    (median, spread), n = body(own), np.bincount(owners)

    def tail(outward: Floats) -> Tail:
        jumps = outward - _FENCE * spread - negligible
        if jumps.max() <= 0:
            return Tail()
        reach = reach_of(own, negligible)
        close = (outward <= reach) & (outward >= -_ALIKE_INWARD * reach)
        alike = (2 * np.bincount(owners, close) >= np.maximum(n, 3))[owners]
        return Tail.of(np.maximum(jumps[alike], 0), owners[alike])

    return tail(median - values), tail(values - median)


def tails_anywhere(own: Floats, owners: Ints, values: Floats, negligible: float) -> tuple[Tail, Tail]:
    """Below and above each system's own median, however far that is from `own`, if it is usually about as calm."""
    spread, rows = body(own)[1], np.flatnonzero(np.bincount(owners)[owners] > _FEWEST_CALM)
    rows = rows[np.lexsort((values[rows], owners[rows]))]
    owners, values = owners[rows], values[rows]
    n = np.bincount(owners)
    deviations = values - values[(np.cumsum(n) - 1 - n // 2)[owners]]
    close = np.bincount(owners, np.abs(deviations) <= reach_of(own, negligible))
    calm = (close >= np.maximum(_CALM_SHARE * n, _FEWEST_CALM))[owners]

    def tail(outward: Floats) -> Tail:
        return Tail.of(np.maximum(outward[calm] - _FENCE * spread - negligible, 0), owners[calm])

    return tail(-deviations), tail(deviations)


def reach_of(values: Floats, negligible: float) -> float:
    """How far from their median a value is still like them."""
    return _ALIKE * body(values)[1] + negligible


def mean_jump_below(values: Floats, negligible: float) -> float:
    median, spread = body(values)
    return float(np.maximum(median - values - _FENCE * spread - negligible, 0).mean())


def tail_length(values: Floats) -> float:
    """The third central moment over the second: about the size of a rare jump, and negative if that is down."""
    centred = values - values.mean()
    return float(centred**2 @ centred) / (float(centred @ centred) + TINY)


def allowing_for_the_unseen(skewness: Floats) -> Floats:
    """A sample is less skewed than its system, most of all when it lacks the rare values that matter."""
    raised: Floats = LOGNORMAL_SKEWNESS * np.minimum(skewness / _STRONG_SKEWNESS, 1) ** 2
    return np.maximum(raised, skewness)


def skewed_multiple(multiple: Floats, skewness: Floats, n: Ints) -> Floats:
    """A one-sided t multiple, widened for a long tail on its side by the first Cornish-Fisher term."""
    finite = np.minimum(multiple, 10)  # the expansion means nothing further out
    return np.asarray(multiple + np.maximum(skewness, 0) * (2 * finite**2 + 1) / (6 * np.sqrt(np.maximum(n, 1))))


def score_width(multiple: Floats | float, variance: Floats, pull: Floats | float) -> Floats:
    """The w for which w = multiple * sqrt(variance + w * pull), as in Wilson's interval for a chance.

    With a long tail, a higher mean brings a higher variance: `pull` is the tail's length over the sample size.
    """
    half = multiple**2 * pull / 2
    width: Floats = half + np.sqrt(half**2 + multiple**2 * variance)
    return width


def width_for(multiple: Floats | float, most_for_the_tail: float, variance: Floats, pull: Floats) -> Floats:
    """The rest of a larger multiple pays for a variance that is barely known, and is not widened again."""
    for_the_tail = np.minimum(multiple, most_for_the_tail)
    width: Floats = score_width(for_the_tail, variance, pull) + (multiple - for_the_tail) * np.sqrt(variance)
    return width
