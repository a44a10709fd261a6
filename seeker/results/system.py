"""One system in detail."""

from dataclasses import dataclass
from typing import NotRequired, TypedDict

from seeker.errors import InputError
from seeker.results.figures.constraints import constraints_of
from seeker.results.figures.distributions import Distribution, distributions_of
from seeker.results.figures.estimates import Average, Estimate
from seeker.results.figures.objectives import SystemFigures, figures_of, objectives_of
from seeker.results.figures.summary import Summary
from seeker.results.shape import ConstraintResult, Variables
from seeker.results.wording.discretion import reason_of


class Run(TypedDict):
    phase: str
    seed: int | None
    status: str
    objective: float | None
    error: str | None
    objectives: NotRequired[dict[str, float | None]]  # of several, in place of `objective`


class SystemJson(TypedDict):
    study: str
    id: int
    variables: Variables
    status: str
    mean: float | None
    interval: list[float] | None
    replications: int
    gap: list[float | None] | None
    outputs: dict[str, float]
    constraints: list[ConstraintResult]
    runs: list[Run]
    # With several objectives, in place of `mean` and `interval`:
    means: NotRequired[dict[str, float] | None]
    intervals: NotRequired[dict[str, list[float] | None] | None]


@dataclass(frozen=True)
class SystemDetail:
    json: SystemJson
    confidence: float
    estimate: Estimate | None
    distributions: list[Distribution]
    figures: SystemFigures | None = None  # with several objectives, in place of the estimate


def system_detail(summary: Summary, system: int) -> SystemDetail:
    json = _json(summary, system)
    distributions = distributions_of(summary, system)
    if not summary.study.has_several_objectives:
        return SystemDetail(json, summary.confidence, summary.estimate(system), distributions)
    figures = figures_of(summary, system)
    json["mean"] = json["interval"] = json["means"] = json["intervals"] = None
    if figures:
        json["means"], json["intervals"] = figures.means, figures.json["intervals"]
        json["replications"] = figures.json["replications"]
        json["outputs"] = {name: average.mean for name, average in figures.outputs.items()}
    for run, row in zip(json["runs"], summary.store.replications.in_order_asked(system), strict=False):
        run["objective"], run["objectives"] = None, objectives_of(summary, row)
    return SystemDetail(json, summary.confidence, None, distributions, figures)


def _json(summary: Summary, system: int) -> SystemJson:
    if system not in summary.variables:
        raise InputError(f"There is no system {system}. `seeker export --table systems` lists them.")
    estimate, standing = summary.estimate(system), summary.standing(system)
    interval = estimate and estimate.interval
    outputs = summary.outputs_behind(estimate) if estimate else {}
    return {
        "study": summary.study.name,
        "id": system,
        "variables": summary.variables[system],
        "status": standing.status,
        "mean": estimate.mean if estimate else None,
        "interval": list(interval) if interval else None,
        "replications": estimate.replications if estimate else 0,
        "gap": None if standing.gap_high is None else [standing.gap_low, standing.gap_high],
        "outputs": {name: Average.of(values).mean for name, values in outputs.items()},
        "constraints": constraints_of(summary, system) if estimate and system in summary.visited.points else [],
        "runs": [
            {
                "phase": row.phase,
                "seed": row.seed,
                "status": row.status,
                "objective": row.objective,
                "error": row.error and reason_of(row.error, summary.study),
            }
            for row in summary.store.replications.in_order_asked(system)
        ],
    }
