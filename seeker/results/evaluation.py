"""The result of `evaluate`."""

from typing import NotRequired, TypedDict

import numpy as np

from seeker.engine.commands.evaluate import Evaluation
from seeker.engine.data.judge import limits_of
from seeker.results.figures.constraints import constraint_rows
from seeker.results.shape import ConstraintResult, Variables
from seeker.results.wording.normality import doubts_about_output, doubts_about_shapes
from seeker.stats.fixed_samples import paired_interval
from seeker.stats.moments import Floats, SkewMoments
from seeker.stats.student import mean_with_interval
from seeker.store.records import SHORT_RUNS


class Mean(TypedDict):
    mean: float | None
    std: float | None
    interval: list[float] | None


class Difference(Mean):
    id: int | None
    replications: int


class EvaluationResult(Mean):
    study: str
    id: int
    variables: Variables
    replications: int
    confidence: float
    outputs: dict[str, float | None]
    output_intervals: dict[str, list[float] | None]
    constraints: list[ConstraintResult]
    vs_pick: Difference | None
    stopped_by: str | None
    warnings: list[str]
    # With several objectives, by name.
    means: NotRequired[dict[str, float | None]]
    intervals: NotRequired[dict[str, list[float] | None]]


def evaluation_result(evaluation: Evaluation) -> EvaluationResult:
    study = evaluation.study
    confidence = study.selection.confidence
    outputs = {name: _estimate(values, confidence) for name, values in evaluation.outputs.items()}
    system, count = np.array([evaluation.system]), np.array([len(evaluation.objectives)])
    excesses = [SkewMoments.of(column, count) for column in evaluation.excess.T]
    upper_limits = [
        float(limit.upper_limit(own)[0]) for limit, own in zip(limits_of(study, confidence), excesses, strict=False)
    ]
    single = None if study.has_several_objectives else evaluation.objectives[:, 0]
    whole = _estimate(np.empty(0) if single is None else single, confidence)
    found: EvaluationResult = {
        "study": evaluation.study.name,
        "id": evaluation.system,
        "variables": evaluation.variables,
        "replications": len(evaluation.objectives),
        "confidence": confidence,
        "mean": whole["mean"],
        "std": whole["std"],
        "interval": whole["interval"],
        "outputs": {name: estimate["mean"] for name, estimate in outputs.items()},
        "output_intervals": {name: estimate["interval"] for name, estimate in outputs.items()},
        "constraints": constraint_rows(study, excesses, upper_limits) if excesses else [],
        "vs_pick": _against_the_pick(evaluation, confidence),
        "stopped_by": evaluation.stopped_by,
        "warnings": [*evaluation.doubts, *doubts_about_shapes(study, system, count, single, evaluation.excess)],
    }
    if study.has_several_objectives:
        found["means"], found["intervals"] = {}, {}
        for objective, values in zip(study.objectives, evaluation.objectives.T, strict=True):
            name, estimate = objective.name, _estimate(values, confidence)
            found["means"][name], found["intervals"][name] = estimate["mean"], estimate["interval"]
            if not study.is_exact(objective):
                found["warnings"] += doubts_about_output(f"the objective `{name}`", system, count, values)
    if evaluation.stopped_by == SHORT_RUNS:  # the means stand, but nothing is claimed for them
        found["interval"] = found["vs_pick"] = None
        found["constraints"] = []
        if "intervals" in found:
            found["intervals"] = dict.fromkeys(found["intervals"])
    return found


def _against_the_pick(evaluation: Evaluation, confidence: float) -> Difference | None:
    """Its objective less the pick's, on the same seeds."""
    if not (n := len(evaluation.picks_objective)):
        return None
    own, picks = evaluation.objectives[:n, 0], evaluation.picks_objective
    found: Difference = {"id": evaluation.pick, **_estimate(own - picks, confidence), "replications": n}
    if n > 1 and evaluation.pick != evaluation.system and not evaluation.study.has_exact_objective:
        found["interval"] = list(paired_interval(own, picks, confidence))
    return found


def _estimate(values: Floats, confidence: float) -> Mean:
    mean, deviation, interval = mean_with_interval(values, confidence)
    return {"mean": mean, "std": deviation, "interval": interval}
