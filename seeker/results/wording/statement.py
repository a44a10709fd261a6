"""The guarantee in words. Nothing here may claim more than the stored guarantee does."""

from seeker.digits import at_most
from seeker.engine.opening.plugins import is_plugin
from seeker.phrases import figure, percent, without_folders
from seeker.results.figures.summary import Summary
from seeker.results.wording.cover import cover_claim, requested_deltas
from seeker.store.records import INFEASIBLE, NO_MARGIN, SHORT_RUNS

_FEASIBILITY: dict[object, str] = {
    "judged": "; feasibility was judged system by system, and is outside this guarantee.",
    "not-shown": "; that it meets them itself was not shown.",
}
_STOPS = {
    "time": "reached its time cap",
    "replications": "needed more replications than its cap allows",
    "trips": "used up its trips",
    "interrupt": "was interrupted",
}


def statement(summary: Summary) -> str:
    """One sentence on what is guaranteed, and over which systems."""
    guarantee = summary.guarantee
    state, stopped_by = summary.state
    if not guarantee:
        stage = {"searching": "the search is not finished", "selecting": "the selection is not finished"}
        return f"Nothing is guaranteed yet: {stage.get(state, 'no selection has been made')}."
    if not guarantee["systems"]:
        cause = "every simulated system has failed" if stopped_by == "failures" else "no allowed system has a result"
        is_late = summary.study.budget and not summary.counts
        return f"Nothing is guaranteed: {'the budget ran out before any replication ended' if is_late else cause}."
    if stopped_by == SHORT_RUNS:
        return "Nothing is guaranteed: the runs are too short to show the steady state."
    if stopped_by == "infeasible":
        return f"No system is picked: none of {_field(summary)} could be shown to meet the constraints."
    stop = f"The selection {_STOPS.get(stopped_by or '', 'stopped')}"
    if (
        stopped_by in ("time", "replications")
        and next(s for s in reversed(summary.stages) if s.id in summary.selection_stages).budget
    ):
        stop = "The budget ran out"
    if not summary.has_a_statement:
        failed = any(failure.stage in summary.selection_stages for failure in summary.failures)
        cause = " after finalists had failed" if failed and summary.finalists else ""
        return f"Nothing is guaranteed: {stop.lower()}{cause}."
    opening, field = f"With {percent(guarantee['confidence'])} confidence", _field(summary)
    if is_plugin(guarantee["procedure"]):
        opening = (
            f"By the word of {without_folders(guarantee['procedure'])}, which Seeker has not checked: {opening.lower()}"
        )
    if guarantee["kind"] == "cover":
        return _promise_of_a_front(summary, opening, field, stop) + _beyond_the_finalists(summary)
    if guarantee.get("feasibility") == "judged":
        passed = guarantee["systems"] - sum(
            each.status in (INFEASIBLE, NO_MARGIN) for each in summary.standings.values()
        )
        field = f"the {passed:,} that looked feasible among {field}"
    promise = _promise(summary, opening, field, stop).removesuffix(".")
    return promise + _FEASIBILITY.get(guarantee.get("feasibility"), ".") + _beyond_the_finalists(summary)


def _beyond_the_finalists(summary: Summary) -> str:
    if not summary.finalists:
        return ""
    others = len(summary.visited.systems) - summary.finalists
    return f" The other {f'{others:,} systems were' if others > 1 else 'system was'} judged by the search alone."


def _promise(summary: Summary, opening: str, field: str, stop: str) -> str:
    guarantee, best = summary.guarantee, summary.best
    assert guarantee
    if best is None:
        return f"{opening}, the best of {field} is among the {len(summary.contenders):,} contenders."
    if guarantee["systems"] == 1 and not summary.limits:
        return _alone(summary, best.system)
    if guarantee["kind"] == "subset":
        return f"{opening}, system {best.system} is the best of {field}."
    achieved, requested = guarantee["delta"] or 0, guarantee["requested_delta"]
    delta = figure(achieved) if achieved == requested else at_most(achieved)
    if guarantee["kind"] == "best-if-clear":
        return (
            f"{opening}, system {best.system} is the best of {field}, provided that the best leads all "
            f"others by at least {delta}; among closer systems nothing is promised."
        )
    claim = f"system {best.system} is {f'within {delta} of ' * bool(achieved)}the best of {field}"
    margin = f"more than {delta} better" if achieved else "better"
    if guarantee.get("feasibility") == "guaranteed":
        claim = (
            f"system {best.system} meets the constraints, and of {field}, none that meets them with their "
            f"tolerance to spare is {margin}"
        )
    elif guarantee.get("feasibility") == "not-shown":
        rival = "none that meets the constraints with their tolerance to spare"
        claim = f"of {field}, {rival} is {margin} than system {best.system}"
    return _sentence(summary, opening, claim, stop, f"delta {figure(requested)}" if requested else "")


def _promise_of_a_front(summary: Summary, opening: str, field: str, stop: str) -> str:
    assert summary.guarantee
    if summary.guarantee["systems"] == 1 and not (summary.limits or summary.finalists):
        return _alone(summary, summary.front[0])
    return _sentence(summary, opening, cover_claim(summary, field), stop, requested_deltas(summary.guarantee))


def _sentence(summary: Summary, opening: str, claim: str, stop: str, goal: str) -> str:
    assert summary.guarantee
    if summary.guarantee["met"] or not goal:
        return f"{opening}, {claim}."
    return (
        f"{stop} before it reached {goal}{' over all systems' * bool(summary.finalists)}; {opening.lower()}, {claim}."
    )


def _alone(summary: Summary, system: int) -> str:
    assert summary.guarantee
    is_whole = summary.guarantee["scope"] == "whole-space"
    only = "that the study allows" if is_whole else "that was simulated without failing"
    only += " before the selection" * bool(summary.newcomers)
    return f"System {system} is the only one {only}, so there is nothing to compare it with."


def _field(summary: Summary) -> str:
    assert summary.guarantee
    systems, excluded = summary.guarantee["systems"], summary.guarantee["excluded"]
    if summary.guarantee["scope"] == "whole-space":
        return f"all {systems:,} systems that the study allows (the whole space)"
    if summary.finalists:
        return f"the {systems:,} finalists"
    left_out = [f"{excluded:,} that failed"] * bool(excluded)
    left_out += [f"{len(summary.newcomers):,} evaluated since the selection"] * bool(summary.newcomers)
    return f"the {systems:,} systems that were simulated" + f" (not counting {' or '.join(left_out)})" * bool(left_out)
