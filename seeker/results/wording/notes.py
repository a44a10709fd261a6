"""What a reader may wonder about in a result."""

from typing import cast

from seeker.digits import to_within
from seeker.phrases import counted, figure, listed, percent
from seeker.results.figures.front import Front, ranges
from seeker.results.figures.improvement import Comparison
from seeker.results.figures.summary import Summary
from seeker.results.shape import Guarantee
from seeker.results.wording.cover import joined, requested_deltas
from seeker.store.records import IMPORTED, INFEASIBLE, NO_MARGIN, SEARCH, SELECTED


def notes(summary: Summary, comparison: Comparison | None, front: Front | None) -> list[str]:
    found = _on_the_current_system(summary, comparison) if comparison else []
    found += _on_the_front(summary, front) if front else []
    found += _why_not_the_luckiest(summary)
    found += _earned_earlier(summary)
    if summary.best and summary.limits and len(summary.contenders) > 1 and not summary.finalists:
        found.append("The other contenders need not meet the constraints.")
    if outside := summary.variables.keys() - summary.visited.points.keys():
        outside &= {
            system for phase in (SEARCH, IMPORTED) for system in summary.store.replications.first_visits(phase)[0]
        }
    if outside:
        found.append(
            f"Left out, but kept in the database: {counted(len(outside), 'system')} that the study no longer allows."
        )
    return found


def _on_the_current_system(summary: Summary, comparison: Comparison) -> list[str]:
    found = _broken_today(comparison.broken)
    if comparison.improvement["mean"] < 0 and summary.current not in summary.visited.points:
        found.append("Today's system could not be picked, since the study's ranges or constraints do not allow it.")
    return found


def _broken_today(constraints: list[tuple[str, float]]) -> list[str]:
    broken = listed(f"`{text}` (it averaged {figure(mean, 3)})" for text, mean in constraints)
    return [f"Today's system seems to break {broken}."] if broken else []


def _on_the_front(summary: Summary, front: Front) -> list[str]:
    found = []
    if front.members and not front.is_stated:
        found.append("The front is only what the search suggests. It has no guarantee, and its means are partly luck.")
    found += _on_wide_deltas(summary.guarantee, front) if summary.guarantee and front.is_stated else []
    if front.today:
        found += _broken_today(front.today.broken)
    if front.today and front.today.id not in summary.visited.points:
        found.append("Today's system cannot be on the front, since the study's ranges or constraints do not allow it.")
    return found


def _on_wide_deltas(guarantee: Guarantee, front: Front) -> list[str]:
    sizes, requested = ranges(front), guarantee["requested_deltas"]
    deltas = (guarantee["deltas"] or {}) if len(front.members) > 1 else {}
    wide = [name for name, delta in deltas.items() if delta > max(sizes[name], requested[name] or 0)]
    return [f"The statement says little: in {joined(wide)}, it allows more than the front's whole range."] * bool(wide)


def _why_not_the_luckiest(summary: Summary) -> list[str]:
    best, luckiest = summary.best, summary.luckiest
    if not (best and luckiest and summary.guarantee and summary.guarantee["met"]) or summary.finalists:
        return []
    own, later = summary.searched.get(best.system), summary.estimate(luckiest.system)
    if not own or own.mean == luckiest.mean:
        return []
    half = best.rough_half_width
    opening = (
        f"The pick is not the system with the {'highest' if summary.study.maximize else 'lowest'} mean in the search. "
        f"That was system {luckiest.system}, with {to_within(luckiest.mean, half)} from "
        f"{counted(luckiest.replications, 'replication')}"
    )
    if (status := summary.standing(luckiest.system).status) in (INFEASIBLE, NO_MARGIN):
        return [f"{opening}, but the constraints ruled it out (`{status}`)."]
    if summary.limits and summary.study.has_exact_objective:
        return [f"{opening}, but it was not shown to meet the constraints."]
    retried = ""
    if later and later.fresh:
        mean = to_within(later.mean, later.rough_half_width)
        retried = f" On {counted(later.replications, 'new replication')} it averaged {mean}."
    return [
        f"{opening}, but the best of many noisy means is partly luck.{retried} "
        "The pick rests on the selection's replications too."
    ]


def _earned_earlier(summary: Summary) -> list[str]:
    """A selection that was cut short can say less than a finished one that it carries on from."""
    if not summary.guarantee or summary.guarantee["met"]:
        return []
    chain = [old for old in summary.store.selections() if old.id in summary.selection_stages]
    for old in reversed(chain):
        earned = cast(Guarantee | None, old.guarantee)
        if not (earned and earned["met"] and earned["excluded"] == summary.guarantee["excluded"]):
            continue
        if goal := requested_deltas(earned) if old.deltas else old.delta and f"delta {figure(old.delta)}":
            picks = [str(each.system) for each in summary.store.standings(old.id) if each.status == SELECTED]
            return [
                f"An earlier selection finished: it picked system{'s' * (len(picks) > 1)} {listed(picks, len(picks))} "
                f"with {goal} and {percent(old.confidence)} confidence. That still stands."
            ] * bool(picks)
    return []
