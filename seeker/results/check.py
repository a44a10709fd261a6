"""The result of `check`: the study as understood, and what a few replications showed."""

import math
from dataclasses import dataclass
from statistics import correlation, fmean, stdev
from typing import NotRequired, TypedDict

from seeker.digits import at_most, roughly
from seeker.engine.data.judge import excess
from seeker.engine.data.objective_values import Values
from seeker.engine.data.warm_up import WarmUp, doubts_about_warm_ups, warm_ups
from seeker.engine.forecasting.pilot import Run
from seeker.engine.forecasting.study import Part, StudyForecast, forecast_study
from seeker.engine.forecasting.trial import Trial
from seeker.phrases import assignments, figure
from seeker.results.shape import Variables
from seeker.stats.student import size_for_half_width
from seeker.study.model import Study

_FEWEST_FOR_A_STATEMENT = 4
_MOST_COUNTED = 100_000  # systems, under constraints
_LONGEST_INTEGER = 10**4000  # about the most that Python will print
SEED_VERDICTS = {
    "honoured": "honoured. The same seed gives the same result, and other seeds give others.",
    "ignored": "ignored. The same seed gave different results, so the simulator draws random numbers of its own. "
    "The guarantee holds, but runs cannot be repeated, and common seeds save nothing.",
    "constant": "without effect. The simulator gave the same output for every seed. That is fine if it is "
    "deterministic; if it has a fixed seed of its own, the noise is hidden and the guarantee is empty.",
    "unknown": "not known, since replications failed.",
}
_NO_PLACEHOLDER = "There is no {seed} anywhere in the command, `env` or the templates; only standard input carries it."


class ConstraintCheck(TypedDict):
    constraint: str
    estimate: float
    std: float
    tolerance: float
    replications: int  # to know it to within its tolerance


class ObjectiveCheck(TypedDict):
    exact: bool
    mean: float
    std: float | None
    delta: float | None
    correlation: float | None
    replications: int | None  # to know its mean to within delta


class Cost(TypedDict):
    replications: int
    seconds: float


class BudgetCost(Cost):
    workers: int
    whole_space: bool


class SearchCost(Cost):
    systems: int


class StudyCost(Cost):
    search: SearchCost
    selection: Cost
    pilot: int


class CheckJson(TypedDict):
    study: str
    variables: dict[str, int]
    space: int | None
    system: Variables
    outputs: list[str]
    replications: int
    failed: int
    seconds: float
    seed: str
    objectives: NotRequired[dict[str, ObjectiveCheck]]  # if there are several; the next four are then None
    mean: float | None
    std: float | None
    delta: float | None
    correlation: float | None
    constraints: list[ConstraintCheck]
    warm_up: NotRequired[dict[str, WarmUp]]  # of each output under `steady`
    budget: BudgetCost
    forecast: StudyCost
    notes: list[str]
    warnings: list[str]


@dataclass(frozen=True)
class CheckResult:
    json: CheckJson
    study: Study
    objectives: dict[str, ObjectiveCheck]


class UntriedJson(TypedDict):
    """Of a study whose simulator Seeker cannot start."""

    study: str
    variables: dict[str, int]
    space: int | None
    outputs: list[str]  # that the study needs
    trips: int
    notes: list[str]
    warnings: list[str]


@dataclass(frozen=True)
class UntriedResult:
    json: UntriedJson
    study: Study


def check_result(trial: Trial | Study) -> CheckResult | UntriedResult:
    if isinstance(trial, Study):
        return UntriedResult(_untried(trial), trial)
    objectives = _objectives(trial)
    json = _json(trial, None if trial.study.has_several_objectives else objectives["objective"])
    if trial.study.has_several_objectives:
        json["objectives"] = objectives
    if trial.study.series_outputs:
        json["warm_up"] = warm_ups(
            trial.study, [run.outcome.outputs or {} for run in trial.runs if run.objective is not None]
        )
        json["warnings"] += doubts_about_warm_ups(json["warm_up"])
    return CheckResult(json, trial.study, objectives)


def _objectives(trial: Trial) -> dict[str, ObjectiveCheck]:
    study, selection = trial.study, trial.study.selection
    columns = trial.columns(trial.runs), trial.columns(trial.neighbour), selection.deltas or [selection.delta]
    found: dict[str, ObjectiveCheck] = {}
    for objective, own, neighbours, delta in zip(study.objectives, *columns, strict=True):
        values = [value for value in own if value is not None]
        deviation = stdev(values) if len(values) > 1 else None
        found[objective.name] = {
            "exact": study.is_exact(objective),
            "mean": fmean(values),
            "std": deviation,
            "delta": delta,
            "correlation": _correlation(own, neighbours),
            "replications": size_for_half_width(deviation, delta, selection.confidence)
            if deviation and delta
            else None,
        }
    return found


def _untried(study: Study) -> UntriedJson:
    return {
        "study": study.name,
        "variables": {variable.name: variable.level.size for variable in study.space.declared},
        "space": _size(study),
        "outputs": list(study.needed_outputs),
        "trips": study.simulator.rounds,
        "notes": list(study.notes),
        "warnings": list(study.warnings),
    }


def _size(study: Study, visited: int = 0) -> int | None:
    space = study.space
    return space.count or space.size(max(_MOST_COUNTED, visited) if space.constraints else _LONGEST_INTEGER)


def _cost(*parts: Part) -> Cost:
    return {"replications": sum(part.replications for part in parts), "seconds": sum(part.seconds for part in parts)}


def _json(trial: Trial, single: ObjectiveCheck | None) -> CheckJson:
    study, space = trial.study, trial.study.space
    seconds = fmean(run.outcome.seconds for run in (*trial.runs, *trial.neighbour))
    forecast = forecast_study(trial)
    whole = _cost(forecast.search, forecast.selection)
    seed = _seed_verdict(trial)
    warnings = [f"{assignments(f.job.variables)}, seed {f.job.seed}, failed: {f.reason}" for f in trial.failures[:3]]
    warnings += study.warnings
    if seed != "honoured":
        warnings.append(f"The seed is {SEED_VERDICTS[seed]}" + f" {_NO_PLACEHOLDER}" * (not trial.mentions_seed))
    warnings += _shortfalls(study, forecast)
    return {
        "study": study.name,
        "variables": {variable.name: variable.level.size for variable in space.declared},
        "space": _size(study, forecast.systems),
        "system": dict(trial.runs[0].outcome.job.variables),
        "outputs": list(trial.runs[0].outcome.outputs or {}),
        "replications": len(trial.runs) + len(trial.repeats) + len(trial.neighbour),
        "failed": len(trial.failures),
        "seconds": seconds,
        "seed": seed,
        "mean": single["mean"] if single else None,
        "std": single["std"] if single else None,
        "delta": study.selection.delta,
        "correlation": single["correlation"] if single else None,
        "constraints": _constraints(trial),
        "budget": {
            "workers": trial.workers,
            **(whole if study.budget else _cost(forecast.search)),
            "whole_space": forecast.exhausts,
        },
        "forecast": {
            **whole,
            "search": {**_cost(forecast.search), "systems": forecast.systems},
            "selection": _cost(forecast.selection),
            "pilot": len(trial.pilot.runs) if trial.pilot else 0,
        },
        "notes": list(study.notes),
        "warnings": warnings,
    }


def _shortfalls(study: Study, forecast: StudyForecast) -> list[str]:
    limit = "The budget" if study.budget else "The selection's cap"
    if forecast.allowed < _FEWEST_FOR_A_STATEMENT:
        return [f"{limit} is too small for any statement, which takes at least two replications of two systems."]
    if not forecast.needed or forecast.needed <= forecast.allowed:
        return []
    finalists, delta = forecast.final
    near = f", with a delta near {at_most(delta)}" if delta > (study.selection.delta or 0) else ""
    aim, expected = f"delta {figure(study.selection.delta or 0)}", f"a statement over some {finalists} finalists{near}"
    if study.has_several_objectives:
        aim, expected = "the deltas", "wider ones, or a statement over some finalists"
    return [
        f"{limit} is unlikely to buy {aim} over all the visited systems. That would take about "
        f"{roughly(forecast.needed):,} replications, and the selection gets {roughly(forecast.allowed):,}. "
        f"Expect {expected}."
    ]


def _constraints(trial: Trial) -> list[ConstraintCheck]:
    study = trial.study
    worked = [run.outcome for run in trial.runs if run.objective is not None]
    columns = zip(*(excess(study, outcome.job.variables, outcome.outputs or {}) for outcome in worked), strict=True)
    rows: list[ConstraintCheck] = []
    for constraint, column in zip(study.output_constraints, columns, strict=True):
        # A chance matters where it is on its bound, and there its variance is known.
        spread = stdev(column) if len(column) > 1 else 0.0
        deviation = math.sqrt(constraint.bound * (1 - constraint.bound)) if constraint.is_chance else spread
        rows.append(
            {
                "constraint": constraint.text,
                "estimate": constraint.in_own_units(fmean(column)),
                "std": deviation,
                "tolerance": constraint.tolerance,
                "replications": size_for_half_width(deviation, constraint.tolerance, study.selection.confidence),
            }
        )
    return rows


def _seed_verdict(trial: Trial) -> str:
    # By what the study uses: another output, such as a run time, may differ whatever the seed.
    def used(run: Run) -> object:
        return (
            None
            if run.objective is None
            else [(run.outcome.outputs or {})[name] for name in trial.study.needed_outputs]
        )

    pairs = [(used(a), used(b)) for a, b in zip(trial.runs, trial.repeats, strict=False)]
    if any(a != b for a, b in pairs if a is not None and b is not None):
        return "ignored"
    worked = [run for run in trial.runs if run.objective is not None]
    if len(worked) < 2 or all(None in pair for pair in pairs):
        return "unknown"
    if any(len(set(column)) > 1 for column in trial.columns(worked)):
        return "honoured"
    first, again = trial.runs[0].outcome.outputs or {}, trial.repeats[0].outcome.outputs or {}
    steady = [name for name in first if name != "seed" and first[name] == again.get(name)]
    varies = any((run.outcome.outputs or {}).get(name) != first[name] for run in worked for name in steady)
    return "honoured" if varies else "constant"


def _correlation(own: Values, neighbours: Values) -> float | None:
    both = [(a, b) for a, b in zip(own, neighbours, strict=False) if a is not None and b is not None]
    xs, ys = [a for a, _ in both], [b for _, b in both]
    if len(xs) <= 2 or len(set(xs)) == 1 or len(set(ys)) == 1:
        return None
    return correlation(*([value / max(map(abs, each)) for value in each] for each in (xs, ys)))  # lest squares vanish
