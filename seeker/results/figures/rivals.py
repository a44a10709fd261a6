"""Systems that a result lists beside its answer."""

from collections.abc import Sequence

import numpy as np

from seeker.results.figures.objectives import means_by_name
from seeker.results.figures.summary import Summary
from seeker.results.shape import Rival


def rivals(summary: Summary, systems: Sequence[int]) -> list[Rival]:
    variables = summary.variables
    if summary.study.has_several_objectives and systems:
        runs = summary.in_all_objectives(np.array(systems))
        return [
            {"id": system, "variables": variables[system], "mean": None, "means": means, "replications": count}
            for system, means, count in zip(
                systems, means_by_name(summary.study, runs), runs.count.tolist(), strict=True
            )
        ]
    return [
        {"id": each.system, "variables": variables[each.system], "mean": each.mean, "replications": each.replications}
        for each in map(summary.estimate, systems)
        if each
    ]
