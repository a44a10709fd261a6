"""A result's notes and warnings, and the other sentences that its forms share."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from seeker.digits import span, to_within
from seeker.phrases import counted, figure, listed, percent
from seeker.report.constraints import constraints_of
from seeker.report.doubts import doubts_about_shapes
from seeker.report.estimates import Estimate
from seeker.report.improvement import Comparison
from seeker.report.reach import doubts_about_the_search
from seeker.report.summary import Summary
from seeker.selection.field import FINAL
from seeker.simulators.readings import doubts_about
from seeker.stats.normality import FEWEST_TO_JUDGE
from seeker.store.records import IMPORTED, INFEASIBLE, NO_MARGIN, SEARCH, SELECTED


def source_of(estimate: Estimate) -> str:
    return f"{counted(estimate.replications, 'replication')} of the {'selection' if estimate.fresh else 'search'}"


def mean_objective(estimate: Estimate, confidence: float) -> str:
    ends = estimate.telling_interval
    interval = f" ({percent(confidence)} interval {span(*ends)})" if ends else ""
    mean = to_within(estimate.mean, (ends[1] - ends[0]) / 2 if ends else estimate.rough_half_width)
    return f"Its mean objective is {mean}{interval}, from {source_of(estimate)}."


def effort(summary: Summary, counts: Mapping[str, int]) -> str:
    procedure = f" ({summary.guarantee['procedure']})" if summary.guarantee else ""
    if summary.ended_with_a_final and summary.planned_estimate:
        procedure = " (a final)" if summary.planned_estimate.stream == FINAL else " (ending in a final)"
    procedure += f", {counts['earlier_selections']:,} in earlier ones" if "earlier_selections" in counts else ""
    imported = f"{counts['imported']:,} imported, " if "imported" in counts else ""
    failed = f", {counts['failed']:,} failed" * bool(counts["failed"])
    phases = f"{counts['search']:,} in the search, {counts['selection']:,} in the selection{procedure}"
    return f"Replications: {imported}{phases}{failed}."


def notes(summary: Summary, comparison: Comparison | None) -> list[str]:
    found = _on_the_current_system(summary, comparison) if comparison else []
    found += _why_not_the_luckiest(summary)
    found += _earned_earlier(summary)
    if summary.best and summary.limits and len(summary.contenders) > 1 and not summary.finalists:
        found.append("The other contenders need not meet the constraints.")
    if outside := summary.variables.keys() - summary.evidence.points.keys():
        outside &= {
            system for phase in (SEARCH, IMPORTED) for system in summary.store.replications.first_visits(phase)[0]
        }
    if outside:
        found.append(
            f"Left out, but kept in the database: {counted(len(outside), 'system')} that the study no longer allows."
        )
    return found


def _on_the_current_system(summary: Summary, comparison: Comparison) -> list[str]:
    broken = listed(f"`{text}` (it averaged {figure(mean, 3)})" for text, mean in comparison.broken)
    found = [f"Today's system seems to break {broken}."] if broken else []
    if comparison.improvement["mean"] < 0 and summary.current not in summary.evidence.points:
        found.append("Today's system could not be picked, since the study's ranges or constraints do not allow it.")
    return found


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
        if (
            old.guarantee
            and old.guarantee["met"]
            and old.delta
            and old.guarantee["excluded"] == summary.guarantee["excluded"]
        ):
            return [
                f"An earlier selection finished: it picked system {standing.system} with delta {figure(old.delta)} "
                f"and {percent(old.confidence)} confidence. That still stands."
                for standing in summary.store.standings(old.id)
                if standing.status == SELECTED
            ]
    return []


def warnings(summary: Summary, comparison: Comparison | None) -> list[str]:
    found = [warning for revision in summary.store.revisions() for warning in revision.warnings]
    found += summary.study.warnings
    found += doubts_about(summary.store.replications.latest_outputs(), summary.study.needed_outputs)
    found += summary.selection.warnings if summary.selection and summary.guarantee else []
    found += _doubts_about_normality(summary) if summary.guarantee else []
    found += doubts_about_the_search(summary)
    found += [] if comparison else _why_not_compared(summary)
    if newcomers := summary.newcomers:
        found.append(
            f"Evaluated since the selection, and so outside its guarantee: {counted(len(newcomers), 'system')} "
            f"({listed(map(str, newcomers))}). `seeker select` chooses again among all."
        )
    if summary.best and summary.guarantee and summary.guarantee.get("feasibility") == "judged":
        found += [
            f"The pick passed the rule, but the selection's data do not show that it meets `{row['constraint']}`."
            for row in constraints_of(summary, summary.best.system)
            if not row["met"]
        ]
    settled = [failure for failure in summary.failures if failure.settled]
    if excluded := sorted(summary.evidence.excluded):
        kinds = Counter(failure.status for failure in settled if failure.system in summary.evidence.excluded)
        found.append(
            f"Excluded for failing, and outside any guarantee: {counted(len(excluded), 'system')} "
            f"({listed(map(str, excluded))}). Failures: {listed(f'{n:,} {kind}' for kind, n in sorted(kinds.items()))}."
        )
    if penalized := sum(failure.objective is not None for failure in settled):
        found.append(f"The penalty stands in for the objective of {counted(penalized, 'failed replication')}.")
    if unsettled := len(summary.failures) - len(settled):
        found.append(
            f"Not held against any system: {counted(unsettled, 'failed replication')}, "
            "since the simulator was not seen to work afterwards."
        )
    return list(dict.fromkeys(found))


def _doubts_about_normality(summary: Summary) -> list[str]:
    """Of every well-sampled system in the field, the pick first."""
    stored = summary.everything
    judged = set(np.intersect1d(stored.systems[stored.count >= FEWEST_TO_JUDGE], summary.evidence.systems).tolist())
    systems = np.array([standing.system for standing in summary.ranked() if standing.system in judged], np.int64)
    runs = stored.runs_of(systems)
    return doubts_about_shapes(summary.study, systems, runs.count, runs.values, runs.excess)


def _why_not_compared(summary: Summary) -> list[str]:
    if (
        not (summary.study.current and summary.best and summary.state[0] == "finished")
        or summary.best.system == summary.current
    ):
        return []
    failure = next((row for row in summary.failures if row.system == summary.current and row.settled), None)
    if failure and failure.objective is None:
        reason = (failure.error or "").partition("\n")[0]
        return [f"There is no gain to report, since the current system failed with seed {failure.seed}. {reason}"]
    return ["The pick has not been compared with the current system. `seeker select` does that."]
