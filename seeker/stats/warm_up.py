"""Where a run's warm-up ends, by MSER-5 (White 1997; Spratt 1998). It needs no NumPy, since expressions use it."""

from collections.abc import Sequence
from itertools import accumulate
from math import fsum, sqrt
from statistics import fmean, median

_BATCH = 5  # observations
_LEAST_AT_FIRST = 0.5  # how far off a warm-up's first half is, over its second
_BEYOND_CHANCE = 3  # standard errors of a sign test


def warm_up(series: Sequence[float]) -> int:
    """How many of the first observations to drop: those without which the rest's mean has the least standard error.

    That rule alone would also cut just after an early spike or busy spell, and so hide what the run is for. So it looks
    again in the first half of what it would drop, until that is unusual from the start.
    """
    sums = [fsum(series[end - _BATCH : end]) for end in range(_BATCH, len(series) + 1, _BATCH)]
    centred = [each - sums[-1] for each in reversed(sums)]  # so that a large mean costs no digits
    totals, squares = list(accumulate(centred)), list(accumulate(each * each for each in centred))

    def squared_error(dropped: int) -> float:
        kept = len(sums) - dropped
        return (squares[kept - 1] - totals[kept - 1] * totals[kept - 1] / kept) / kept**2

    most = longest_warm_up(len(series)) // _BATCH
    while most:
        dropped = min(range(most + 1), key=squared_error)
        if dropped < 2 or _is_off_from_the_start(sums, dropped):
            return _BATCH * dropped
        most = dropped // 2
    return 0


def _is_off_from_the_start(sums: list[float], dropped: int) -> bool:
    """Whether its first half is about as far off as its second, and mostly to one side."""
    first, second, rest = sums[: dropped // 2], sums[dropped // 2 : dropped], sums[dropped:]
    level, middle = fmean(rest), median(rest)
    early, late = fmean(first) - level, fmean(second) - level
    lean = sum((each > middle) - (each < middle) for each in first) * (1 if early > 0 else -1)
    return abs(early) >= _LEAST_AT_FIRST * abs(late) and lean >= min(_BEYOND_CHANCE * sqrt(len(first)), len(first))


def longest_warm_up(length: int) -> int:
    """Half of the run. Beyond it, the rule would favour any calm stretch at the end."""
    return length // _BATCH // 2 * _BATCH
