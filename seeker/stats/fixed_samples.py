"""Bounds on a mean from a sample whose size was fixed beforehand: Student's, only ever widened for its shape."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, stdtrit

from seeker.stats.feasibility import Limit
from seeker.stats.moments import TINY, Bools, Floats, Ints, SkewMoments, error_of_skewness
from seeker.stats.tails import allowing_for_the_unseen, body, tails_around, width_for

_BY_CHANCE = 0.5  # of a skewness's standard error
_MOST_LENT_BY_ONE = 30  # values, to the skewness of all
_KEPT_IN_A_DIFFERENCE = 0.3  # of the systems' skewness, on either side: their variances may differ
_MOST_FOR_A_TAIL = 3.0  # of a multiple
_FEWEST_FOR_A_BODY, FEWEST_FOR_A_SPREAD = 5, 8  # fewer may be calm by chance, so the usual range counts too
_FEWEST_TO_TELL = 12  # that an output has two values only
_MOST_LOSS = 5.0  # times a steady difference
_PARTING, _ROUNDING = 0.5, 1e-3  # standard deviations


@dataclass(frozen=True)
class Shape:
    """What all the values of an output, of the leading systems, say about the ways in which it is not normal."""

    skewness: float
    step: float  # by how much a system's value may change, where it has so far hardly changed
    owners: Ints
    values: Floats
    usual_range: float = 0.0  # the lower median, or else one jump between two systems would pass for usual
    failing: float | None = None  # the lower value, if there are just two, 1 apart: pass or fail
    parting: float = 0.0  # the widest range of a difference between two systems on the same seeds

    @classmethod
    def of(cls, values: Floats, count: Ints) -> "Shape":
        moments, owners = SkewMoments.of(values, count), np.repeat(np.arange(len(count)), count)
        weights = np.clip(count - 2, 0, _MOST_LENT_BY_ONE) * (moments.squares > 0)
        total = weights.sum() + TINY
        skewness = _beyond_chance(float(moments.skewness @ weights / total), total + 2)
        ranges = ranges_of(values, count)
        ranges = ranges[ranges > 0]
        step, usual = (float(np.median(ranges)), body(ranges)[0]) if len(ranges) else (0.0, 0.0)
        levels = np.unique(values)
        if len(levels) == 2 and np.isclose(np.ptp(levels), 1) and len(values) >= _FEWEST_TO_TELL:
            return cls(skewness, 1.0, owners, values, usual, float(levels[0]))
        return cls(skewness, step, owners, values, usual)

    def hidden(self, own: Floats) -> tuple[float, float]:
        """How far down and up the mean of these may be moved by jumps that systems like this one have shown."""
        if (n := len(own)) < _FEWEST_FOR_A_BODY or _rests(own):
            return 0.0, 0.0
        negligible = 2 * max(float(own.std()), self.usual_range * (n < FEWEST_FOR_A_SPREAD))
        below, above = tails_around(own, self.owners, self.values, negligible)
        return float(below.hidden_shift(n)), float(above.hidden_shift(n))


def mean_bounds(values: Floats, tail: float, shape: Shape) -> tuple[float, float]:
    """For normal values, each is on the wrong side of the mean with chance at most `tail`."""
    if shape.failing is not None:
        return _chance_bounds(values > shape.failing, tail, shape.failing)
    step = shape.step * _rests(values)
    return _bounds(values, tail, (-shape.skewness, shape.skewness), step, shape.hidden(values))


def difference_bounds(
    values: Floats, others: Floats, tail: float, shape: Shape, hidden: Sequence[tuple[float, float]] = ()
) -> tuple[float, float]:
    """Likewise for the mean of the first less that of the second, on the same seeds.

    `hidden` is the shape's word on each of the two, for a caller that has it already.
    """
    if shape.failing is not None:  # the chance that the first alone passes, less the chance that the second does
        wins, losses = _chance_bounds(values > others, tail / 2), _chance_bounds(values < others, tail / 2)
        return wins[0] - losses[1], wins[1] - losses[0]
    # The noisier one's tail shows in the difference. A sample that lacks its tail seems calmer than it is.
    n, imbalance = len(values), (values.var() - others.var()) / (values.var() + others.var() + TINY)
    below, above = (
        _KEPT_IN_A_DIFFERENCE * abs(shape.skewness) + max(s * imbalance * shape.skewness, 0) for s in (-1, 1)
    )
    (falls, rises), (others_fall, others_rise) = hidden or (shape.hidden(values), shape.hidden(others))
    # Two systems that mostly agree part by a whole step if their values are few, and else by a part of their spread.
    are_few = 2 * len(np.unique(np.r_[values, others])) <= n + 1
    step = max(shape.step * are_few, float(np.ptp(values - others)), _PARTING * float(values.std()))
    # A steady saving is often the price of a rare loss, as with less stock, if any two systems have parted so far.
    step = max(step, min(shape.parting, _MOST_LOSS * abs(body(values - others)[0])))
    step *= _rests(values - others, _ROUNDING * float(values.std()))
    return _bounds(values - others, tail, (below, above), step, (max(falls, others_rise), max(rises, others_fall)))


def paired_interval(values: Floats, others: Floats, confidence: float) -> tuple[float, float]:
    """Two-sided, where only these two samples show the output's shape."""
    shape = Shape.of(np.r_[values, others], np.array([len(values), len(others)]))
    return difference_bounds(values, others, (1 - confidence) / 2, shape)


def excess_bounds(limit: Limit, excess: Floats, tail: float, shape: Shape) -> tuple[float, float]:
    """Likewise for a constraint."""
    return mean_bounds(excess, tail, shape) if limit.chance is None else _chance_bounds(excess > 0, tail, -limit.chance)


def ranges_of(values: Floats, count: Ints) -> Floats:
    """Of each sample; 0 for an empty one."""
    owners = np.repeat(np.arange(len(count)), count)
    highest, lowest = np.full((2, len(count)), [[-np.inf], [np.inf]])
    np.maximum.at(highest, owners, values)
    np.minimum.at(lowest, owners, values)
    ranges: Floats = np.maximum(highest - lowest, 0)
    return ranges


def _chance_bounds(happened: Bools, tail: float, offset: float = 0.0) -> tuple[float, float]:
    """Clopper and Pearson's, which assume nothing."""
    n, events = len(happened), int(happened.sum())
    low = betaincinv(events, n - events + 1, tail) if events else 0.0
    high = betaincinv(events + 1, n - events, 1 - tail) if events < n else 1.0
    return float(low) + offset, float(high) + offset


def _bounds(
    values: Floats, tail: float, feared: tuple[float, float], step: float, hidden: tuple[float, float]
) -> tuple[float, float]:
    """`feared` skewness and `hidden` jumps are given for below and for above."""
    n, moments = len(values), SkewMoments.of(values, np.array([len(values)]))
    mean, variance = float(moments.mean[0]), moments.variance
    own = _beyond_chance(float(moments.skewness[0]), n)
    tails = allowing_for_the_unseen(np.maximum(np.maximum([-own, own], feared), 0)) * np.sqrt(variance)
    tails = np.maximum(tails, step)
    widths = width_for(float(-stdtrit(n - 1, tail)), _MOST_FOR_A_TAIL, variance / n, tails / n)
    below, above = np.hypot(widths, hidden)
    return mean - float(below), mean + float(above)


def _rests(values: Floats, rounding: float = 0.0) -> bool:
    """Whether most are equal, and so equal to their median."""
    return bool(2 * np.count_nonzero(np.abs(values - body(values)[0]) <= rounding) > len(values))


def _beyond_chance(skewness: float, n: float) -> float:
    return float(np.sign(skewness) * max(abs(skewness) - _BY_CHANCE * float(error_of_skewness(n)), 0))
