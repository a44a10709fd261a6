"""Rinott's two stages, for every system or after a screen. Both keep the search's data as first stage."""

from dataclasses import replace

import numpy as np

from seeker.selection.field import Field, Procedure
from seeker.selection.tools.stages import USUAL_FIRST_STAGE, FirstStage, second_stage, top_up
from seeker.stats.rinott import constant_for
from seeker.stats.screening import screening_widths, survivors


def rinott(field: Field, *, first_stage: FirstStage = USUAL_FIRST_STAGE) -> Procedure:
    """Boesel, Nelson and Kim (2003), section 2.3."""
    first = yield from top_up(field, first_stage)
    return (yield from second_stage(np.arange(len(field)), first, constant_for(first.n, field.alpha), field.delta))


def screen_and_continue(
    field: Field, *, first_stage: FirstStage = USUAL_FIRST_STAGE, screen_with_delta: bool = False
) -> Procedure:
    """Nelson, Swann, Goldsman and Song (2001).

    Their screen narrows W by delta, which often drops the true best among near ties. It then promises
    the best only when that leads by delta, so it is not the default.
    """
    first = yield from top_up(field, first_stage)
    slack = field.delta if screen_with_delta else 0.0
    systems = np.flatnonzero(survivors(first.mean, screening_widths(first, field.alpha / 2), slack))
    # The first stage is used twice, so h must be that of all k systems, not of the survivors.
    h = constant_for(first.n, field.alpha / 2) if len(systems) > 1 else 0.0
    verdict = yield from second_stage(systems, first.take(systems), h, field.delta)
    return replace(verdict, kind="best-if-clear", gaps=None) if screen_with_delta else verdict
