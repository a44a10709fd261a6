"""What only the long report shows, since it takes a model or all the replications."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from seeker.results.figures.distributions import Distribution, distributions_of
from seeker.results.figures.objectives import means_by_name
from seeker.results.figures.summary import Summary
from seeker.search.metamodel.effects import Effect as Effect
from seeker.search.metamodel.effects import Effects, effects_near
from seeker.stats.feasibility import violations

_FEWEST_FOR_EFFECTS = 4  # systems
_MOST_MEANS, _MOST_STEPS = 500, 300  # so that a chart's size does not grow with the study's

Mark = tuple[float, float]  # a replication of the search, and an objective


@dataclass(frozen=True)
class SearchProgress:
    means: list[Mark]  # of systems, at their first replications
    best_so_far: list[Mark]  # where it changes, and at the end
    pick: Mark | None
    of_interest: tuple[float, float]  # the objective's range without the worst systems, which would flatten the rest


class OtherSystem(NamedTuple):
    """One that is not on the front, as the search saw it."""

    means: dict[str, float]
    seems_feasible: bool


@dataclass(frozen=True)
class Background:
    progress: SearchProgress | None
    centre: int | None  # the system near which the effects are
    effects: Effects | None
    distributions: list[Distribution]  # of the pick
    others: list[OtherSystem] = field(default_factory=list)


def background(summary: Summary) -> Background:
    visited, best, study = summary.visited, summary.best, summary.study
    if study.has_several_objectives:
        return Background(None, None, None, [], _others(summary))
    centre = effects = None
    if len(visited.systems) >= _FEWEST_FOR_EFFECTS:
        centre = best.system if best and summary.searched.get(best.system) else summary.best_first[0]
        points = [visited.points[system] for system in visited.systems.tolist()]
        effects = effects_near(
            study.space, points, visited.runs, visited.points[centre], study.selection.delta, study.sign
        )
    progress = _progress(summary) if len(visited.systems) else None
    return Background(progress, centre, effects, distributions_of(summary, best.system) if best else [])


def _others(summary: Summary) -> list[OtherSystem]:
    visited = summary.visited
    rest = np.flatnonzero(~np.isin(visited.systems, [*summary.front, summary.current or 0]))
    if not len(rest):
        return []
    runs = visited.runs.of(rest[np.linspace(0, len(rest) - 1, min(len(rest), _MOST_MEANS)).astype(int)])
    return list(map(OtherSystem, means_by_name(summary.study, runs), (violations(summary.limits, runs) == 0).tolist()))


def _progress(summary: Summary) -> SearchProgress:
    runs, sign, best = summary.visited.runs, summary.study.sign, summary.best
    first_visits, end = summary.store.replications.first_visits()
    visits = np.array([first_visits.get(system, end) for system in summary.visited.systems.tolist()], float)
    feasible = violations(summary.limits, runs) == 0
    order, means = np.argsort(visits, kind="stable"), runs.levelled()[0]
    best_so_far = sign * np.fmax.accumulate(np.where(feasible, means, np.nan)[order])
    visits, means = visits[order], sign * means[order]
    pick = (first_visits[best.system], best.mean) if best and best.system in first_visits else None

    some = np.linspace(0, len(visits) - 1, min(len(visits), _MOST_MEANS)).astype(int)
    steps = np.flatnonzero((np.diff(best_so_far, prepend=np.nan) != 0) & np.isfinite(best_so_far))[-_MOST_STEPS:]
    finite = best_so_far[np.isfinite(best_so_far)]
    shown = np.r_[np.quantile(means, [0.25, 0.75]), finite[len(finite) // 10 :], pick[1] if pick else []]
    return SearchProgress(
        list(zip(visits[some], means[some], strict=True)),
        [*zip(visits[steps], best_so_far[steps], strict=True), (end, best_so_far[-1])],
        pick,
        (shown.min(), shown.max()),
    )
