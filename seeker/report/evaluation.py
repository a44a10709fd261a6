"""The result of `evaluate`."""

from typing import Any

import numpy as np
from rich.console import Console

from seeker.digits import span, to_within
from seeker.engine.evaluating import Evaluation
from seeker.engine.judge import limits_of
from seeker.phrases import assignments, counted, percent
from seeker.report.constraints import constraint_rows
from seeker.report.doubts import doubts_about_shapes
from seeker.report.layout import constraint_line, say, text_table
from seeker.stats.fixed_samples import Shape, difference_bounds
from seeker.stats.moments import Floats, Moments, SkewMoments
from seeker.stats.student import half_width


def as_json(evaluation: Evaluation) -> dict[str, Any]:
    study = evaluation.study
    confidence = study.selection.confidence
    outputs = {name: _estimate(values, confidence) for name, values in evaluation.outputs.items()}
    system, count = np.array([evaluation.system]), np.array([len(evaluation.objective)])
    excesses = [SkewMoments.of(column, count) for column in evaluation.excess.T]
    upper_limits = [
        float(limit.upper_limit(own)[0]) for limit, own in zip(limits_of(study, confidence), excesses, strict=False)
    ]
    return {
        "study": evaluation.study.name,
        "id": evaluation.system,
        "variables": evaluation.variables,
        "replications": len(evaluation.objective),
        "confidence": confidence,
        **_estimate(evaluation.objective, confidence),
        "outputs": {name: estimate["mean"] for name, estimate in outputs.items()},
        "output_intervals": {name: estimate["interval"] for name, estimate in outputs.items()},
        "constraints": constraint_rows(study, excesses, upper_limits) if excesses else [],
        "vs_pick": _against_the_pick(evaluation, confidence),
        "stopped_by": evaluation.stopped_by,
        "warnings": doubts_about_shapes(study, system, count, evaluation.objective, evaluation.excess),
    }


def _against_the_pick(evaluation: Evaluation, confidence: float) -> dict[str, Any] | None:
    """Its objective less the pick's, on the same seeds."""
    if not (n := len(evaluation.picks_objective)):
        return None
    own, picks = evaluation.objective[:n], evaluation.picks_objective
    found = {"id": evaluation.pick, **_estimate(own - picks, confidence), "replications": n}
    if n > 1 and evaluation.pick != evaluation.system and not evaluation.study.has_exact_objective:
        shape = Shape.of(np.r_[own, picks], np.array([n, n]))
        found["interval"] = list(difference_bounds(own, picks, (1 - confidence) / 2, shape))
    return found


def _estimate(values: Floats, confidence: float) -> dict[str, Any]:
    with np.errstate(over="ignore", invalid="ignore"):
        moments = Moments.of(values, np.array([len(values)]))
    mean, deviation = float(moments.mean[0]), float(moments.variance[0]) ** 0.5
    if not np.isfinite(deviation):
        return {"mean": mean if len(values) and np.isfinite(mean) else None, "std": None, "interval": None}
    half = half_width(deviation, len(values), confidence)
    return {"mean": mean, "std": deviation, "interval": [mean - half, mean + half]}


def print_evaluation(console: Console, found: dict[str, Any]) -> None:
    say(
        console,
        f"System {found['id']} ({assignments(found['variables'])}), {counted(found['replications'], 'replication')}",
    )
    estimates = [("objective", found["mean"], found["interval"])]
    if (paired := found["vs_pick"]) and paired["id"] != found["id"]:
        estimates.append((f"objective less the pick's (system {paired['id']})", paired["mean"], paired["interval"]))
    estimates += [(name, mean, found["output_intervals"][name]) for name, mean in found["outputs"].items()]
    rows = [
        [
            name,
            "" if mean is None else to_within(mean, interval and (interval[1] - interval[0]) / 2),
            span(*interval) if interval else "",
        ]
        for name, mean, interval in estimates
    ]
    console.print(text_table(["", "mean", f"{percent(found['confidence'])} interval"], rows, left=[""]))
    for row in found["constraints"]:
        say(console, f"{row['constraint']}: {constraint_line(row)}")
    for warning in found["warnings"]:
        say(console, f"Warning: {warning}", "yellow")
    if found["stopped_by"]:
        say(console, "It stopped before it had the precision or the replications that were asked for.", "yellow")
