"""The leading systems, in their order."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from seeker.digits import rough_half_width
from seeker.results.figures.estimates import Average, Estimate
from seeker.results.figures.summary import Summary
from seeker.results.shape import Variables


@dataclass(frozen=True)
class RankedSystem:
    id: int
    variables: Variables
    status: str
    gap: float | None  # the most by which it can trail the best
    estimate: Estimate | None
    replications: int
    less_the_pick: Average | None  # on the selection's seeds that both ran


def leading_systems(summary: Summary, count: int) -> list[RankedSystem]:
    standings = list(islice(summary.ranked(), min(count, len(summary.visited.systems))))
    differences = _differences_from_the_pick(summary, [standing.system for standing in standings])
    ranked = []
    for standing in standings:
        system, estimate = standing.system, summary.estimate(standing.system)
        figures = estimate, summary.replications_of(estimate) if estimate else 0, differences.get(system)
        ranked.append(RankedSystem(system, summary.variables[system], standing.status, standing.gap_high, *figures))
    return ranked


def _differences_from_the_pick(summary: Summary, wanted: list[int]) -> dict[int, Average]:
    systems, paired = summary.differences_from_best()
    kept = np.isin(systems, wanted) & (paired.n > 0) & (systems != (summary.best and summary.best.system))
    columns = (column[kept].tolist() for column in (systems, paired.n, paired.mean, np.sqrt(paired.variance)))
    return {
        system: Average(mean, rough_half_width(deviation, n) if np.isfinite(deviation) else None)
        for system, n, mean, deviation in zip(*columns, strict=True)
    }
