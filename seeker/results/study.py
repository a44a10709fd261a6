"""A study's result. It is computed once, and every format only draws it."""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any, Literal, NamedTuple

from seeker.results.figures.constraints import constraints_of, nearest
from seeker.results.figures.estimates import Average, Estimate
from seeker.results.figures.front import Front, as_json, front_of, members_json
from seeker.results.figures.further_costs import seconds_for
from seeker.results.figures.improvement import Comparison, comparison_of
from seeker.results.figures.ranking import RankedSystem, leading_systems
from seeker.results.figures.reach import search_result
from seeker.results.figures.rivals import rivals
from seeker.results.figures.steps import USUALLY_LISTED, Step, steps_along
from seeker.results.figures.summary import Summary
from seeker.results.shape import Best, Contender, Result, Variables
from seeker.results.wording.discretion import reason_of
from seeker.results.wording.next_step import next_step
from seeker.results.wording.notes import notes
from seeker.results.wording.one_objective import one_objective
from seeker.results.wording.statement import statement
from seeker.results.wording.warnings import warnings
from seeker.selection.field import CONFIRMATION, FALLBACK, FINAL
from seeker.store.files import usual_database
from seeker.store.records import IMPORTED, SEARCH, SELECTION, SENSITIVITY, Replication
from seeker.study.model import Study

USUAL_TOP = 15
_MOST_EXCLUDED_LISTED = 1000
_MOST_OUTPUTS_COMPARED = 12

Ending = Literal["final", "fallback", "confirmation"]  # the selection's last step, from which the pick's figures come
_ENDINGS: dict[str, Ending] = {FINAL: "final", FALLBACK: "fallback", CONFIRMATION: "confirmation"}


@dataclass(frozen=True)
class Pick:
    """Or the best so far."""

    estimate: Estimate
    outputs: dict[str, Average]
    todays_outputs: dict[str, Average]  # where the current system was compared with it
    today_seems_infeasible: bool


class Exclusion(NamedTuple):
    system: int
    variables: Variables
    seed: int | None  # of its first failure
    status: str
    reason: str
    evidence: str  # the command, its folder and the end of its log; only for whoever ran it


@dataclass(frozen=True)
class StudyResult:
    json: Result
    study: Study
    objections: list[str]  # why it is no result for the model as it is now; they lead the warnings too
    path: Path  # that names the study in a command
    confidence: float
    pick: Pick | None
    ranking: list[RankedSystem]  # empty if no system has a result
    contenders: int
    finalists: int | None
    ending: Ending | None
    failures: Counter[str]  # replications, by status
    exclusions: list[Exclusion]
    failures_folders: list[Path]
    next_steps_seconds: float | None
    front: Front | None  # with several objectives, in place of the pick and the ranking
    steps: list[Step]  # along it


def study_result(summary: Summary, top: int | None = None) -> StudyResult:
    """With so many contenders and ranked systems."""
    comparison, failures = comparison_of(summary), _first_failures(summary)[:_MOST_EXCLUDED_LISTED]
    outputs = summary.outputs_behind(summary.best) if summary.best else {}
    averages = {name: Average.of(values) for name, values in outputs.items()}
    front = front_of(summary) if summary.study.has_several_objectives else None
    json = _json(summary, _best(summary, averages), comparison, front, failures, top)
    return StudyResult(
        json=json,
        study=summary.study,
        objections=summary.objections,
        path=_path(summary),
        confidence=summary.confidence,
        pick=_pick(summary.best, averages, comparison) if summary.best else None,
        ranking=[] if front else leading_systems(summary, top or USUAL_TOP),
        contenders=len(summary.contenders),
        finalists=summary.finalists,
        ending=_ending(summary, front),
        failures=Counter(failure.status for failure in summary.failures),
        exclusions=[_exclusion(summary, row) for row in failures],
        failures_folders=[_from_here(each) for each in summary.failures_folders if summary.failures and each.is_dir()],
        next_steps_seconds=seconds_for(summary, json["next_step"]),
        front=front,
        steps=steps_along(front, summary.study.objectives, top or USUALLY_LISTED) if front else [],
    )


def to_hand_on(result: StudyResult) -> StudyResult:
    """For a report: without a failure's command and log, and with only the name of a file outside this folder."""
    path, *folders = (
        Path(each.name) if each.is_absolute() else each for each in (result.path, *result.failures_folders)
    )
    exclusions = [each._replace(evidence="") for each in result.exclusions]
    return replace(result, path=path, failures_folders=folders, exclusions=exclusions)


def _exclusion(summary: Summary, row: Replication) -> Exclusion:
    reason, evidence = reason_of(row.error, summary.study), (row.error or "").partition("\n")[2]
    return Exclusion(row.system, summary.variables[row.system], row.seed, row.status, reason, evidence)


def _json(
    summary: Summary,
    best: Best | None,
    comparison: Comparison | None,
    front: Front | None,
    failures: list[Replication],
    top: int | None,
) -> Result:
    state, stopped_by = summary.state
    outdated = [
        stage for stage in summary.stages if stage.phase == SELECTION and stage.id not in summary.selection_stages
    ]
    of_fronts = {selection.id for selection in summary.store.selections() if selection.deltas}
    earlier = sum(summary.counts[stage.id] for stage in outdated if stage.budget or stage.id in of_fronts)
    search = search_result(summary)
    result: Result = {
        "study": summary.study.name,
        "state": state,
        "stopped_by": stopped_by,
        "improvement": comparison.improvement if comparison else None,
        "best": best,
        "guarantee": summary.guarantee,
        "statement": statement(summary),
        "contenders": _contenders(summary, top),
        "nearest": nearest(summary),
        "search": search,
        "systems": summary.store.replications.count_systems(),
        "replications": {
            "search": summary.replications_in(SEARCH),
            "selection": summary.selections_replications,
            "failed": len(summary.failures),
            **{phase: n for phase in (IMPORTED, SENSITIVITY) if (n := summary.replications_in(phase))},
            **({"earlier_selections": earlier} if earlier else {}),
        },
        "excluded": [_excluded(summary, failure) for failure in failures],
        "notes": notes(summary, comparison, front),
        "warnings": warnings(summary, best, comparison, front),
        "next_step": next_step(summary, search, comparison, front),
    }
    if front:
        result["front"] = members_json(summary, front)
        result["current"] = as_json(front.today) if front.today else None
        result["one_objective"] = one_objective(summary, front)
    return result


def _ending(summary: Summary, front: Front | None) -> Ending | None:
    source = front.members[0] if front and front.members else summary.planned_estimate
    return _ENDINGS.get(source.stream.rpartition("/")[2]) if source else None


def _pick(estimate: Estimate, outputs: dict[str, Average], comparison: Comparison | None) -> Pick:
    outputs, todays = dict(islice(outputs.items(), _MOST_OUTPUTS_COMPARED)), comparison.outputs if comparison else {}
    todays_outputs = {name: Average.of(todays[name]) for name in outputs if todays.get(name)}
    return Pick(estimate, outputs, todays_outputs, bool(comparison and comparison.broken))


def _path(summary: Summary) -> Path:
    study, database = summary.study.path, summary.database
    return _from_here(study if study.is_file() and usual_database(study).resolve() == database.resolve() else database)


def _from_here(path: Path) -> Path:
    return path.absolute().relative_to(Path.cwd()) if path.absolute().is_relative_to(Path.cwd()) else path.absolute()


def _first_failures(summary: Summary) -> list[Replication]:
    """One for each excluded system."""
    first: dict[int, Replication] = {}
    for failure in summary.failures:
        if failure.settled and failure.system in summary.visited.excluded:
            first.setdefault(failure.system, failure)
    return list(first.values())


def _best(summary: Summary, outputs: dict[str, Average]) -> Best | None:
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
        "outputs": {name: average.mean for name, average in outputs.items()},
        "constraints": constraints_of(summary, best.system),
    }


def _contenders(summary: Summary, top: int | None) -> list[Contender]:
    gaps = {
        each.system: None if each.gap_high is None else [each.gap_low or 0.0, each.gap_high]
        for each in summary.contenders[:top]
    }
    return [{**rival, "gap": gaps[rival["id"]]} for rival in rivals(summary, list(gaps))]


def _excluded(summary: Summary, failure: Replication) -> dict[str, Any]:
    return {
        "id": failure.system,
        "variables": summary.variables[failure.system],
        "status": failure.status,
        "seed": failure.seed,
        "reason": reason_of(failure.error, summary.study),
    }
