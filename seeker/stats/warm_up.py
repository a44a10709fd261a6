"""Where a run's warm-up ends, by MSER-5 (White 1997; Spratt 1998). It needs no NumPy, since expressions use it."""

from collections.abc import Sequence
from itertools import accumulate
from math import fsum

_BATCH = 5  # observations


def warm_up(series: Sequence[float]) -> int:
    """How many of the first observations to drop: those without which the rest's mean has the least standard error.

    It is never more than `longest_warm_up`. A run that reaches that may not have settled at all.
    """
    ends = range(_BATCH, len(series) + 1, _BATCH)
    sums = [fsum(series[end - _BATCH : end]) for end in ends]
    centred = [each - sums[-1] for each in reversed(sums)]  # so that a large mean costs no digits
    totals, squares = list(accumulate(centred)), list(accumulate(each * each for each in centred))

    def squared_error(dropped: int) -> float:
        kept = len(sums) - dropped
        return (squares[kept - 1] - totals[kept - 1] * totals[kept - 1] / kept) / kept**2

    return _BATCH * min(range(longest_warm_up(len(series)) // _BATCH + 1), key=squared_error) if sums else 0


def longest_warm_up(length: int) -> int:
    """Half of the run. Beyond it, the rule would favour any calm stretch at the end."""
    return length // _BATCH // 2 * _BATCH
