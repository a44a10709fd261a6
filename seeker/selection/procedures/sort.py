"""Sort and iterative screen (Boesel, Nelson and Kim 2003, section 3.2)."""

from dataclasses import replace

import numpy as np

from seeker.selection.field import Field, Procedure
from seeker.selection.tools.stages import USUAL_FIRST_STAGE, FirstStage, sample, select_largest, top_up, total_sizes
from seeker.stats.moments import ranking
from seeker.stats.rinott import rinott_constant
from seeker.stats.screening import screening_widths
from seeker.stats.student import tail_for_each

# The proof gives 1 - 2 alpha_0 - alpha_1, so the paper's halves prove only 1 - 1.5 alpha.
_PARTS_OF_ALPHA = 3


def sort(
    field: Field,
    *,
    first_stage: FirstStage = USUAL_FIRST_STAGE,
    paper_split: bool = False,
    sorting: bool = True,
) -> Procedure:
    alpha = field.alpha / (2 if paper_split else _PARTS_OF_ALPHA)
    first = yield from top_up(field, first_stage)
    h = rinott_constant(2, tail_for_each(alpha, len(field) - 1), int(first.n.min())) if len(field) > 1 else 0.0
    widths = screening_widths(first, alpha)
    passed: dict[int, float] = {}
    front_mean, front_width = np.empty(0), np.empty(0)  # of the earlier systems, those that can screen out
    for system in ranking(first.mean).tolist() if sorting else range(len(field)):
        mean, width = first.mean[system], widths[system]
        if np.all(front_mean - mean <= np.sqrt(front_width + width)):
            alone = np.array([system])
            purpose = "" if passed else "The first system's second stage (each survivor will need one)"
            overall = first.take(alone)
            more = total_sizes(overall, h, field.delta) - overall.n
            overall.add(np.array([0]), (yield from sample(alone, more, "second", purpose)))
            mean, width = overall.mean[0], width * first.n[system] / overall.n[0]
            passed[system] = mean
        if not np.any((front_mean >= mean) & (front_width <= width)):
            kept = (front_mean > mean) | (front_width < width)
            front_mean, front_width = np.append(front_mean[kept], mean), np.append(front_width[kept], width)
    verdict = select_largest(np.array(list(passed)), np.array(list(passed.values())), field.delta)
    return replace(verdict, alpha=_PARTS_OF_ALPHA * alpha) if paper_split else verdict
