"""The forecast of each procedure's cost, as JSON and for a terminal."""

from typing import Any

from rich.console import Console

from seeker.engine.forecasting import Forecasts
from seeker.phrases import counted, duration, figure, percent
from seeker.report.layout import say, text_table

_PROMISES = {"screen": "a subset that holds the best", "kn": "the best, if it leads by delta"}


def as_json(forecasts: Forecasts) -> dict[str, Any]:
    return {
        "systems": forecasts.systems,
        "confidence": forecasts.wanted.confidence,
        "delta": forecasts.wanted.delta,
        "correlation": forecasts.correlation,
        "workers": forecasts.workers,
        "procedures": [
            {
                "procedure": name,
                "replications": cost and cost.replications,
                "seconds": cost and forecasts.pace and cost.replications * forecasts.pace,
                "at_least": bool(cost and cost.at_least),
            }
            for name, cost in forecasts.costs.items()
        ],
    }


def print_forecasts(console: Console, forecasts: Forecasts) -> None:
    wanted, rows = forecasts.wanted, []
    for name, cost in forecasts.costs.items():
        if cost is None:
            rows.append([name, "", "", "cannot take this study"])
            continue
        over = "over " * cost.at_least
        time = over + duration(cost.replications * forecasts.pace) if forecasts.pace else ""
        rows.append([name, f"{over}{cost.replications:,}", time, _PROMISES.get(name, "within delta of the best")])
    say(
        console,
        f"Estimated cost of a selection among {counted(forecasts.systems, 'system')}, with delta "
        f"{figure(wanted.delta or 0)} at {percent(wanted.confidence)} confidence, "
        f"on {counted(forecasts.workers, 'worker')}:",
    )
    console.print(text_table(["procedure", "replications", "time", "promise"], rows, left=("procedure", "promise")))
    say(console, "These come from rehearsals on data like the search's. They can be off by a factor of two or more.")
