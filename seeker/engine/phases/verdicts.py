"""From a procedure's verdict to what is stored of a selection."""

from typing import Any

import numpy as np

from seeker.engine.data.visited import Visited
from seeker.phrases import without_folders
from seeker.rounds import Cover, FrontEstimate, Verdict
from seeker.stats.moments import Floats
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
            f"`{without_folders(selection.procedure)}` could not finish within its limit, "
            "so a short final made the pick."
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
    if selection.deltas:
        selection.guarantee |= _terms_of_a_cover(study, selection.deltas, verdict.cover)
        selection.estimate = verdict.cover and _front(study, visited, verdict.cover, current)


def _terms_of_a_cover(study: Study, requested: list[float | None], cover: Cover | None) -> dict[str, Any]:
    names = [objective.name for objective in study.objectives]
    deltas = None if cover is None or cover.deltas is None else dict(zip(names, cover.deltas.tolist(), strict=True))
    return {"kind": "cover", "deltas": deltas, "requested_deltas": dict(zip(names, requested, strict=True))}


def _front(study: Study, visited: Visited, cover: Cover, current: int | None) -> dict[str, Any]:
    """In the user's signs, but a gain is positive where it is better than today's."""
    names, signs = zip(*((objective.name, objective.sign) for objective in study.objectives), strict=True)

    def named(figures: Floats) -> dict[str, Any]:
        return {
            name: (own + 0.0).tolist() if np.isfinite(own).all() else None
            for name, own in zip(names, figures, strict=True)
        }

    def entry(system: int | None, estimate: FrontEstimate) -> dict[str, Any]:
        found = {
            "id": system,
            "replications": estimate.replications,
            "means": named(estimate.means * signs),
            "intervals": named(np.sort(estimate.intervals * np.array(signs)[:, None], axis=1)),
        }
        if estimate.gains is None or estimate.gain_intervals is None:
            return found
        gains = {"means": named(estimate.gains), "intervals": named(estimate.gain_intervals)}
        return found | {"improvement": gains | {"replications": estimate.pairs}}

    return {
        "front": list(map(entry, visited.systems[cover.members].tolist(), cover.estimates)),
        "current": cover.current and entry(current, cover.current),
    }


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
    picks = verdict.cover.members.tolist() if verdict.cover and verdict.cover.deltas is not None else [verdict.pick]
    for rank, index in enumerate(verdict.contenders.tolist()):
        standing = Standing(systems[index], SELECTED if index in picks else CONTENDER, rank + 1)
        if verdict.gaps is not None and np.isfinite(verdict.gaps[rank]):
            standing = standing._replace(gap_low=0.0, gap_high=float(verdict.gaps[rank]))
        standings[standing.system] = standing
    return list(standings.values())


def _covers_the_space(study: Study, store: Store, visited: Visited) -> bool:
    if any(failure.settled and failure.system in visited.points for failure in store.replications.failures()):
        return False
    return study.space.size(at_most=len(visited.moments)) == len(visited.moments)
