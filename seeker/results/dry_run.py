"""`select --dry-run`: each procedure's likely cost."""

from typing import NotRequired, TypedDict

from seeker.engine.forecasting.procedures import Forecasts
from seeker.rounds import Kind


class ProcedureCost(TypedDict):
    procedure: str
    replications: int | None  # None if it cannot take this study
    seconds: float | None
    at_least: bool
    kind: Kind | None  # of its promise, as in a guarantee


class DryRunResult(TypedDict):
    systems: int
    confidence: float
    delta: float | None
    correlation: float
    workers: int
    procedures: list[ProcedureCost]
    deltas: NotRequired[dict[str, float | None]]  # with several objectives


def dry_run_result(forecasts: Forecasts) -> DryRunResult:
    found: DryRunResult = {
        "systems": forecasts.systems,
        "confidence": forecasts.wanted.confidence,
        "delta": forecasts.wanted.delta,
        "correlation": forecasts.correlation,
        "workers": forecasts.workers,
        "procedures": [
            {
                "procedure": name,
                "replications": cost.replications if cost else None,
                "seconds": forecasts.pace and cost.replications * forecasts.pace if cost else None,
                "at_least": bool(cost and cost.at_least),
                "kind": cost.kind if cost else None,
            }
            for name, cost in forecasts.costs.items()
        ],
    }
    if forecasts.deltas:
        found["deltas"] = forecasts.deltas
    return found
