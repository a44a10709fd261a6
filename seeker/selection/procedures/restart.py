"""Screen, restart and select (Boesel, Nelson and Kim 2003, section 3.1)."""

import math
from collections.abc import Callable

import numpy as np

from seeker.selection.field import Field, Procedure
from seeker.selection.tools.stages import USUAL_FIRST_STAGE, FirstStage, sample, second_stage, top_up
from seeker.stats.moments import Floats, ranking
from seeker.stats.rinott import rinott_constant
from seeker.stats.screening import screening_widths, survivors

_LARGEST_FIRST_STAGE = 1e6
_GOLDEN_SECTION, _FEW_ENOUGH_TO_TRY = (3 - math.sqrt(5)) / 2, 4


def restart(field: Field, *, first_stage: FirstStage = USUAL_FIRST_STAGE, golden_section: bool = True) -> Procedure:
    # The screen and the selection use separate data, so their confidences multiply.
    alpha = 1 - math.sqrt(1 - field.alpha)
    first = yield from top_up(field, first_stage)
    systems = np.flatnonzero(survivors(first.mean, screening_widths(first, alpha)))
    systems = systems[ranking(first.mean[systems])]
    if golden_section:
        size = restart_size(first.variance[systems] / field.delta**2, alpha, first_stage)
    else:
        size = int(first.n[systems].min())
    fresh = yield from sample(systems, np.full(len(systems), size), "restart", "The restarted first stage", systems)
    return (yield from second_stage(systems, fresh, rinott_constant(len(systems), alpha, size), field.delta))


def restart_size(relative_variances: Floats, alpha: float, smallest: int) -> int:
    """The n_r that makes the total sample smallest if the new variances match these, (S_i / delta)^2."""

    def squared_h(size: int) -> float:
        return rinott_constant(len(relative_variances), alpha, size) ** 2

    def total(size: int) -> float:
        return float(np.maximum(size, squared_h(size) * relative_variances).sum())

    # Beyond the largest second stage, a larger first stage can only add.
    largest = math.ceil(min(squared_h(smallest) * relative_variances.max(), _LARGEST_FIRST_STAGE))
    return _golden_section(total, smallest, max(smallest, largest))


def _golden_section(convex: Callable[[int], float], low: int, high: int) -> int:
    while high - low > _FEW_ENOUGH_TO_TRY:
        step = round((high - low) * _GOLDEN_SECTION)
        if convex(low + step) <= convex(high - step):
            high -= step
        else:
            low += step
    return min(range(low, high + 1), key=convex)
