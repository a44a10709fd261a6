"""One system in detail."""

from dataclasses import dataclass
from typing import TypedDict

from seeker.errors import InputError
from seeker.results.figures.constraints import constraints_of
from seeker.results.figures.distributions import Distribution, distributions_of
from seeker.results.figures.estimates import Average, Estimate
from seeker.results.figures.summary import Summary
from seeker.results.shape import ConstraintResult, Variables


class Run(TypedDict):
    phase: str
    seed: int | None
    status: str
    objective: float | None
    error: str | None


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


@dataclass(frozen=True)
class SystemDetail:
    json: SystemJson
    confidence: float
    estimate: Estimate | None
    distributions: list[Distribution]


def system_detail(summary: Summary, system: int) -> SystemDetail:
    json = _json(summary, system)
    return SystemDetail(json, summary.confidence, summary.estimate(system), distributions_of(summary, system))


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
            {"phase": row.phase, "seed": row.seed, "status": row.status, "objective": row.objective, "error": row.error}
            for row in summary.store.replications.in_order_asked(system)
        ],
    }
