"""Systems that a result lists beside its answer."""

from collections.abc import Sequence

from seeker.results.figures.objectives import overall_means
from seeker.results.figures.summary import Summary
from seeker.results.shape import Rival


def rivals(summary: Summary, systems: Sequence[int]) -> list[Rival]:
    variables = summary.variables
    if summary.study.has_several_objectives and systems:
        return [
            {"id": system, "variables": variables[system], "mean": None, "means": means, "replications": count}
            for system, (means, count) in zip(systems, overall_means(summary, systems), strict=True)
        ]
    return [
        {"id": each.system, "variables": variables[each.system], "mean": each.mean, "replications": each.replications}
        for each in map(summary.estimate, systems)
        if each
    ]
