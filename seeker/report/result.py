"""The JSON result. Its fields are a promise to users: add, but never rename or remove."""

from collections import Counter
from typing import Any

from seeker.report import sentences
from seeker.report.constraints import constraints_of, nearest
from seeker.report.summary import Summary
from seeker.store.records import SEARCH, Replication, Standing

Result = dict[str, Any]

_MOST_EXCLUDED_LISTED = 1000


def result(summary: Summary, top: int | None = None) -> Result:
    state, stopped_by = summary.state
    counts = Counter(summary.store.replications.counts_by_stage())
    return {
        "study": summary.study.name,
        "state": state,
        "stopped_by": stopped_by,
        "best": _best(summary),
        "guarantee": summary.guarantee,
        "statement": sentences.statement(summary),
        "contenders": [_contender(summary, standing) for standing in summary.contenders[:top]],
        "nearest": nearest(summary),
        "systems": summary.store.replications.count_systems(),
        "replications": {
            "search": sum(counts[stage.id] for stage in summary.stages if stage.phase == SEARCH),
            "selection": sum(counts[stage] for stage in summary.selection_stages),
            "failed": len(summary.failures),
        },
        "excluded": [_excluded(summary, failure) for failure in first_failures(summary)[:_MOST_EXCLUDED_LISTED]],
        "notes": sentences.notes(summary),
        "warnings": sentences.warnings(summary),
    }


def first_failures(summary: Summary) -> list[Replication]:
    """One for each excluded system."""
    first: dict[int, Replication] = {}
    for failure in summary.failures:
        if failure.settled and failure.system in summary.evidence.excluded:
            first.setdefault(failure.system, failure)
    return list(first.values())


def _best(summary: Summary) -> Result | None:
    best = summary.best
    if best is None:
        return None
    interval = best.interval(summary.confidence)
    return {
        "id": best.system,
        "variables": summary.variables[best.system],
        "mean": best.mean,
        "interval": interval and list(interval),
        "replications": best.replications,
        "outputs": summary.mean_outputs(best),
        "constraints": constraints_of(summary, best.system),
    }


def _contender(summary: Summary, standing: Standing) -> Result:
    estimate = summary.estimate(standing.system)
    return {
        "id": standing.system,
        "variables": summary.variables[standing.system],
        "mean": estimate and estimate.mean,
        "replications": estimate.replications if estimate else 0,
        "gap": None if standing.gap_high is None else [standing.gap_low, standing.gap_high],
    }


def _excluded(summary: Summary, failure: Replication) -> Result:
    return {
        "id": failure.system,
        "variables": summary.variables[failure.system],
        "status": failure.status,
        "seed": failure.seed,
        "reason": (failure.error or "").partition("\n")[0],
    }
