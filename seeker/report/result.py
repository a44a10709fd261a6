"""The JSON result."""

from typing import Any

from seeker.report import sentences
from seeker.report.constraints import constraints_of, nearest
from seeker.report.improvement import comparison_of
from seeker.report.next_step import next_step
from seeker.report.reach import search_result
from seeker.report.shape import Best, Contender, Result
from seeker.report.statement import statement
from seeker.report.summary import Summary
from seeker.store.records import IMPORTED, SEARCH, SELECTION, Replication, Standing

_MOST_EXCLUDED_LISTED = 1000


def result(summary: Summary, top: int | None = None) -> Result:
    state, stopped_by = summary.state
    imported = summary.replications_in(IMPORTED)
    outdated = [
        stage for stage in summary.stages if stage.phase == SELECTION and stage.id not in summary.selection_stages
    ]
    earlier = sum(summary.counts[stage.id] for stage in outdated if stage.budget)
    comparison, search = comparison_of(summary), search_result(summary)
    improvement = comparison.improvement if comparison else None
    return {
        "study": summary.study.name,
        "state": state,
        "stopped_by": stopped_by,
        "improvement": improvement,
        "best": _best(summary),
        "guarantee": summary.guarantee,
        "statement": statement(summary),
        "contenders": [_contender(summary, standing) for standing in summary.contenders[:top]],
        "nearest": nearest(summary),
        "search": search,
        "systems": summary.store.replications.count_systems(),
        "replications": {
            "search": summary.replications_in(SEARCH),
            "selection": summary.selections_replications,
            "failed": len(summary.failures),
            **({"imported": imported} if imported else {}),
            **({"earlier_selections": earlier} if earlier else {}),
        },
        "excluded": [_excluded(summary, failure) for failure in first_failures(summary)[:_MOST_EXCLUDED_LISTED]],
        "notes": sentences.notes(summary, comparison),
        "warnings": sentences.warnings(summary, comparison),
        "next_step": next_step(summary, search, comparison),
    }


def first_failures(summary: Summary) -> list[Replication]:
    """One for each excluded system."""
    first: dict[int, Replication] = {}
    for failure in summary.failures:
        if failure.settled and failure.system in summary.evidence.excluded:
            first.setdefault(failure.system, failure)
    return list(first.values())


def _best(summary: Summary) -> Best | None:
    best = summary.best
    if best is None:
        return None
    interval = best.interval
    return {
        "id": best.system,
        "variables": summary.variables[best.system],
        "mean": best.mean,
        "interval": list(interval) if interval else None,
        "replications": best.replications,
        "outputs": summary.mean_outputs(best),
        "constraints": constraints_of(summary, best.system),
    }


def _contender(summary: Summary, standing: Standing) -> Contender:
    estimate = summary.estimate(standing.system)
    assert estimate
    return {
        "id": standing.system,
        "variables": summary.variables[standing.system],
        "mean": estimate.mean,
        "replications": estimate.replications,
        "gap": None if standing.gap_high is None else [standing.gap_low or 0.0, standing.gap_high],
    }


def _excluded(summary: Summary, failure: Replication) -> dict[str, Any]:
    return {
        "id": failure.system,
        "variables": summary.variables[failure.system],
        "status": failure.status,
        "seed": failure.seed,
        "reason": (failure.error or "").partition("\n")[0],
    }
