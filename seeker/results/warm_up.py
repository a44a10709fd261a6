"""Where the warm-up of a reported series ends, in some replications of one system."""

from collections.abc import Sequence
from statistics import median_low
from typing import TypedDict

from seeker.phrases import as_name, counted
from seeker.simulators.spec import Outputs
from seeker.stats.steady_state import steady_run
from seeker.study.expressions.lists import items
from seeker.study.model import Study

_UNSETTLED = ("unsettled", "correlated", "drifting")  # a replication needs no batches of its own
_FEWEST = 20  # observations
_MOST_TOO_SHORT = 0.25  # of the runs; a few of any length seem so by chance


class WarmUp(TypedDict):
    observations: int  # the median over the runs, as is the next
    ends_after: int
    latest: int
    runs: int
    too_short: int  # of those


def warm_ups(study: Study, replications: Sequence[Outputs]) -> dict[str, WarmUp]:
    found: dict[str, WarmUp] = {}
    for name in study.series_outputs:
        series = [items(outputs[name]) for outputs in replications if name in outputs]
        if not series:
            continue
        runs = list(map(steady_run, series))
        found[name] = {
            "observations": median_low(map(len, series)),
            "ends_after": median_low(run.warm_up for run in runs),
            "latest": max(run.warm_up for run in runs),
            "runs": len(runs),
            "too_short": sum(
                run.shortfall in _UNSETTLED or len(own) < _FEWEST for run, own in zip(runs, series, strict=True)
            ),
        }
    return found


def doubts_about_warm_ups(found: dict[str, WarmUp], whose: str = "") -> list[str]:
    return [
        f"In {each['too_short']} of {counted(each['runs'], 'run')}{whose}, {as_name(name)} is too short to show "
        "that it has settled. `steady` may then be biased, and more replications do not mend that. Make the runs "
        "longer; an overloaded system never settles."
        for name, each in found.items()
        if each["too_short"] > _MOST_TOO_SHORT * each["runs"]
    ]
