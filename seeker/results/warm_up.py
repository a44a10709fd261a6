"""For `check`: where the warm-up of a reported series ends."""

from statistics import median_low
from typing import TypedDict

from seeker.engine.forecasting.trial import Trial
from seeker.phrases import as_name, counted
from seeker.stats.steady_state import steady_run
from seeker.study.expressions.lists import items

_MOST_TOO_SHORT = 0.25  # of the runs; a few of any length seem so by chance


class WarmUp(TypedDict):
    observations: int  # the median over the runs, as is the next
    ends_after: int
    latest: int
    runs: int
    too_short: int  # of those


def warm_ups(trial: Trial) -> dict[str, WarmUp]:
    found: dict[str, WarmUp] = {}
    for name in trial.study.series_outputs:
        series = [items((run.outcome.outputs or {})[name]) for run in trial.runs if run.objective is not None]
        runs = list(map(steady_run, series))
        found[name] = {
            "observations": median_low(map(len, series)),
            "ends_after": median_low(run.warm_up for run in runs),
            "latest": max(run.warm_up for run in runs),
            "runs": len(runs),
            # A few observations or a rare event are no sign of a warm-up.
            "too_short": sum(run.shortfall in ("unsettled", "correlated") for run in runs),
        }
    return found


def doubts_about_warm_ups(found: dict[str, WarmUp]) -> list[str]:
    return [
        f"In {each['too_short']} of {counted(each['runs'], 'run')}, {as_name(name)} is too short to show that it has "
        "settled. `steady` may then be biased, and more replications do not mend that. Make the runs longer."
        for name, each in found.items()
        if each["too_short"] > _MOST_TOO_SHORT * each["runs"]
    ]
