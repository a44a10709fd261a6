"""`select --dry-run`: each procedure's likely cost."""

from typing import TypedDict

from seeker.engine.forecasting.procedures import Forecasts


class ProcedureCost(TypedDict):
    procedure: str
    replications: int | None  # None if it cannot take this study
    seconds: float | None
    at_least: bool


class DryRunResult(TypedDict):
    systems: int
    confidence: float
    delta: float | None
    correlation: float
    workers: int
    procedures: list[ProcedureCost]


def dry_run_result(forecasts: Forecasts) -> DryRunResult:
    return {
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
            }
            for name, cost in forecasts.costs.items()
        ],
    }
