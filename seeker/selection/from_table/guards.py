"""How noisy a table's systems are taken to be, where their values do not look normal."""

from dataclasses import replace

import numpy as np

from seeker.stats.moments import Floats, Moments
from seeker.stats.normality import FEWEST_TO_JUDGE, commonest_shares, look_normal


def pass_for_normal(moments: Moments, values: Floats | None) -> bool:
    """A table of summaries has no `values`."""
    constant = bool(((moments.n > 1) & (moments.squares == 0)).any())
    return not constant and (values is None or look_normal(values, moments.n))


def guarded(moments: Moments, values: Floats | None) -> Moments:
    """A skewed or discrete sample that has missed its large values is both off centre and too calm."""
    freedom = np.maximum(moments.n - 1, 0)
    if not moments.squares.any() and freedom.sum() < FEWEST_TO_JUDGE - 1:  # too few to show that there is no noise
        return replace(moments, squares=np.full(len(moments), np.inf))
    squares = np.maximum(moments.squares, freedom * moments.squares.sum() / freedom.sum())
    if values is not None:
        # A system that mostly gives one value is counted as if it had had one more of the jumps that such systems show.
        resting, starts = commonest_shares(values, moments.n) > 1 / 2, np.cumsum(moments.n) - moments.n
        ranges = np.maximum.reduceat(values, starts) - np.minimum.reduceat(values, starts)
        squares = squares + resting * ranges[resting].max(initial=0) ** 2
    return replace(moments, squares=squares)
