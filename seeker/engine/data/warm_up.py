"""Where the warm-up of a reported series ends, and whether the runs are long enough to show the steady state."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from statistics import fmean, median_low, stdev
from typing import TypedDict

from seeker.phrases import as_name, counted
from seeker.simulators.spec import Outputs
from seeker.stats.steady_state import steady_run
from seeker.store.store import Store
from seeker.study.expressions.expression import UNDEFINED
from seeker.study.expressions.lists import items
from seeker.study.model import Study

_UNSETTLED = ("unsettled", "correlated", "drifting")  # a replication needs no batches of its own
_FEWEST = 20  # observations
_MOST_TOO_SHORT = 0.25  # of the runs; a few of any length seem so by chance
_MOST_JUDGED, _FEWEST_OF_A_RIVAL = 20, 3  # replications of a system
_BEYOND_CHANCE = 4  # standard errors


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


def runs_of(store: Store, system: int) -> list[Outputs]:
    rows = (row for row in store.replications.in_order_asked(system) if row.objective is not None)
    return [json.loads(row.outputs or "{}") for row in islice(rows, _MOST_JUDGED)]


def why_not_steady(study: Study, store: Store, named: Sequence[int], rivals: Sequence[int] = ()) -> Iterator[str]:
    """The `named` systems must have settled. So must a rival that is still getting better, unlike an overloaded one."""
    variables = store.systems() if study.series_outputs else {}
    for system in dict.fromkeys([*named, *rivals]) if study.series_outputs else ():
        runs = runs_of(store, system)
        if system in named or _is_getting_better(study, variables[system], runs):
            yield from doubts_about_warm_ups(warm_ups(study, runs), f" of system {system}")


def _is_getting_better(study: Study, variables: Outputs, runs: list[Outputs]) -> bool:
    """Whether an objective is better by the mean of each series' last quarter than of its first, beyond chance.

    The middle is no yardstick: an overloaded system's queue is longest there, if it is emptied at the end.
    """
    gains: list[list[float]] = []
    for outputs in runs:
        with suppress(*UNDEFINED, KeyError):  # an imported run may have only its objective
            whole = {**outputs, **variables, **study.parameters}
            series = {name: items(whole[name]) for name in study.series_outputs}
            early = whole | {name: [fmean(own[: len(own) // 4 or None])] for name, own in series.items()}
            late = whole | {name: [fmean(own[-(len(own) // 4) :])] for name, own in series.items()}
            gains.append(
                [o.sign * (o.expression.evaluate(late) - o.expression.evaluate(early)) for o in study.objectives]
            )
    columns = zip(*gains, strict=True) if len(gains) >= _FEWEST_OF_A_RIVAL else ()
    return any(fmean(each) > _BEYOND_CHANCE * stdev(each) / len(each) ** 0.5 for each in columns)
