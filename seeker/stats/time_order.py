"""Which column gives the order of one long run's observations, and the run's averages over time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seeker.stats.batch_means import lag_correlation, standardized
from seeker.stats.independence import is_evenly_spaced, ranks_of
from seeker.stats.moments import Floats

NO_TIME, MAY_BE_TIME, IS_TIME = range(3)  # by a column's name
FEWEST_TO_SEE_AN_ORDER = 20  # distinct values
_NEARLY_ALL = 0.9  # of a column's steps: customers may leave a little out of order
_BEYOND_CHANCE = 3  # standard errors of a correlation
_MOST_UNEVEN = 0.05  # the mean distance of a step from the median one, over the mean step


class Column(NamedTuple):
    place: int  # in the table
    values: Floats  # one for each observation
    naming: int


def direction(values: Floats, share: float = _NEARLY_ALL) -> int:
    """1 if at least this share of its moves are upward, -1 if downward, and otherwise 0."""
    signs = np.sign(np.diff(values))
    lean = float(signs.sum()) / max(int(np.count_nonzero(signs)), 1)
    return int(np.sign(lean)) if abs(lean) >= 2 * share - 1 else 0


def starts_again(column: Column) -> bool:
    """Whether it counts on, and then goes most of the way back, as in two runs that were joined."""
    times = column.values
    if direction(times) <= 0 or not (column.naming or is_evenly_spaced(np.unique(times))):
        return False
    goes_back = -np.diff(times) > _NEARLY_ALL * (np.maximum.accumulate(times) - times[0])[:-1]
    return bool(goes_back[FEWEST_TO_SEE_AN_ORDER:].any())


def repeats_evenly(column: Column) -> bool:
    """Whether it has every value several times and equally often, as for several stations at each time."""
    copies = np.unique(column.values, return_counts=True)[1]
    return bool(copies.min() == copies.max() > 1)


def ordering_column(observations: Floats, columns: Sequence[Column]) -> Column | None:
    """The one by which the observations are most alike their neighbours; None if the file's order will do.

    A counter, or a time that runs one way in the file, may order them. So may a time in no order, if the dependence
    that it brings out is beyond chance. A column that is not surely a time may be another output, or a rank, so a
    trend in its order does not count.
    """
    ranks = standardized(ranks_of(np.nan_to_num(observations)))

    def dependence(column: Column) -> float:
        ordered = ranks[np.argsort(column.values, kind="stable")]
        trend = float(ordered @ standardized(np.arange(len(ranks), dtype=float))) / len(ranks)
        return lag_correlation(ordered) - (0 if column.naming == IS_TIME else trend**2)

    sure = [each for each in columns if is_evenly_spaced(each.values) or (each.naming and direction(each.values))]
    to_beat = lag_correlation(ranks) + _BEYOND_CHANCE / len(ranks) ** 0.5
    admitted = sure + [each for each in columns if each.naming and dependence(each) > to_beat]
    # An index that was added to a file with the newest row first runs against its time, and is as good an order.
    best = max(map(dependence, admitted), default=0) - _BEYOND_CHANCE / len(ranks) ** 0.5
    return max((each for each in admitted if dependence(each) >= best), key=lambda c: (c.naming, c.place), default=None)


def clock_among(columns: Sequence[Column]) -> Column | None:
    """Of the columns that keep one direction once the run is in order: the one that is most likely its time."""
    clocks = [each for each in columns if direction(each.values, _NEARLY_ALL if each.naming else 1)]
    return max(clocks, key=lambda each: (each.naming, is_evenly_spaced(each.values)), default=None)


def are_even(times: Floats) -> bool:
    steps = np.diff(np.sort(times))
    return not len(steps) or bool(np.abs(steps - np.median(steps)).mean() <= _MOST_UNEVEN * steps.mean())


def time_averages(times: Floats, levels: Floats) -> Floats:
    """Over as many equal intervals as there are steps, of a level that holds from each time until the next."""
    order = np.argsort(times, kind="stable")
    times, levels = times[order] - times.min(), levels[order]
    areas = np.r_[0, np.cumsum(levels[:-1] * np.diff(times))]
    ends = np.linspace(0, times[-1], len(times))
    return np.asarray(np.diff(np.interp(ends, times, areas)) / np.diff(ends))
