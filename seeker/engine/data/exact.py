"""The objectives that name no output, which are known for a system that was never simulated."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from seeker.engine.data.judge import LARGEST_OBJECTIVE
from seeker.stats.moments import Floats
from seeker.study.expressions.expression import UNDEFINED
from seeker.study.model import Study
from seeker.study.space import Point


def exact_values(study: Study, points: Sequence[Point]) -> Floats:
    """A column for each, in which larger is better; NaN for a system that would fail for want of a value."""
    exact = list(filter(study.is_exact, study.objectives))
    table = np.full((len(points), len(exact)), np.nan)
    for row, point in enumerate(points if exact else ()):
        names = {**study.space.values(point), **study.parameters}
        with suppress(*UNDEFINED):
            table[row] = [each.sign * float(each.expression.evaluate(names)) for each in exact]
    return np.where(np.abs(table) <= LARGEST_OBJECTIVE, table, np.nan)
