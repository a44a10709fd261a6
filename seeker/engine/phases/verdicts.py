"""From a procedure's verdict to what is stored of a selection."""

import numpy as np

from seeker.engine.data.visited import Visited
from seeker.rounds import Verdict
from seeker.store.records import (
    CONTENDER,
    EXCLUDED,
    INFEASIBLE,
    NO_MARGIN,
    SCREENED,
    SELECTED,
    VISITED,
    Selection,
    Standing,
)
from seeker.store.store import Store
from seeker.study.model import Study


def record_verdict(
    study: Study, store: Store, selection: Selection, visited: Visited, verdict: Verdict, current: int | None
) -> None:
    """The caller saves the selection."""
    store.set_standings(selection.id, _standings(visited, verdict))
    selection.warnings = list(verdict.warnings)
    if verdict.alpha is not None:
        selection.warnings.append("With `paper_split`, the proof gives less confidence than was asked for.")
    procedure = "race" if verdict.by_fallback else selection.procedure
    if procedure != selection.procedure:
        selection.warnings.append(
            f"`{selection.procedure}` could not finish within its limit, so a short final made the pick."
        )
    scope = "finalists" if verdict.finalists is not None else "visited"
    selection.guarantee = {
        "met": verdict.met,
        "kind": verdict.kind,
        "procedure": procedure,
        "confidence": selection.confidence if verdict.alpha is None else round(1 - verdict.alpha, 12),
        "delta": verdict.delta,
        "requested_delta": selection.delta,
        "scope": "whole-space" if scope == "visited" and _covers_the_space(study, store, visited) else scope,
        "systems": len(visited.systems if verdict.finalists is None else verdict.finalists),
        "excluded": len(visited.excluded),
    }
    if verdict.finalists is not None:
        selection.guarantee["finalists"] = sorted(visited.systems[verdict.finalists].tolist())
    if study.output_constraints:
        selection.guarantee["feasibility"] = verdict.feasibility
    selection.estimate = verdict.estimate and verdict.estimate._asdict() | {"current": current}


def _standings(visited: Visited, verdict: Verdict) -> list[Standing]:
    systems = visited.systems.tolist()
    standings = {system: Standing(system, EXCLUDED) for system in visited.excluded}
    standings |= {system: Standing(system, SCREENED if verdict.finalists is None else VISITED) for system in systems}
    ranks = {} if verdict.closest is None else {index: rank for rank, index in enumerate(verdict.closest.tolist())}
    for status, indices in (
        (SCREENED, verdict.finalists if verdict.closest is None else verdict.closest),
        (NO_MARGIN, verdict.without_margin),
        (INFEASIBLE, verdict.infeasible),
    ):
        for index in () if indices is None else indices.tolist():
            rank = len(verdict.contenders) + 1 + ranks[index] if ranks else None
            standings[systems[index]] = Standing(systems[index], status, rank)
    for rank, index in enumerate(verdict.contenders.tolist()):
        standing = Standing(systems[index], SELECTED if index == verdict.pick else CONTENDER, rank + 1)
        if verdict.gaps is not None and np.isfinite(verdict.gaps[rank]):
            standing = standing._replace(gap_low=0.0, gap_high=float(verdict.gaps[rank]))
        standings[standing.system] = standing
    return list(standings.values())


def _covers_the_space(study: Study, store: Store, visited: Visited) -> bool:
    if any(failure.settled and failure.system in visited.points for failure in store.replications.failures()):
        return False
    return study.space.size(at_most=len(visited.moments)) == len(visited.moments)
