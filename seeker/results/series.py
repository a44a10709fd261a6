"""`select --data --layout series`: a screen of systems that each have one long run."""

import math
from typing import NotRequired, TypedDict

from seeker.digits import at_most, roughly
from seeker.engine.data.judge import refuse_a_tiny_scale
from seeker.errors import InputError
from seeker.phrases import assignments, counted, listed, percent
from seeker.results.shape import ConstraintResult, FromATable, Nearest
from seeker.selection.from_table.series import SeriesSelection, steady_runs
from seeker.stats.batch_means import SHORT_BATCHES
from seeker.stats.steady_state import Shortfall, SteadyRun
from seeker.study.scalars import Scalar
from seeker.tables.series import TableSeries

_WHY: dict[Shortfall, str] = {
    "few": f"it has fewer than {SHORT_BATCHES} observations after its warm-up",
    "unsettled": "its warm-up does not end within its first half",
    "correlated": "its batches are still correlated",
    "drifting": "it still drifts after its warm-up",
    "rare": "it nearly always gives one value, and has too few others",
}
_MOST_EXPLAINED = 5  # runs


class SeriesSystem(TypedDict):
    id: int
    variables: dict[str, Scalar]
    mean: float
    interval: list[float]
    gap: list[float]
    observations: int
    warm_up: int
    replications: int  # the batches that stand in for them
    outputs: NotRequired[dict[str, float]]
    constraints: NotRequired[list[ConstraintResult]]
    more_observations: NotRequired[int]


class SeriesResult(FromATable):
    best: SeriesSystem | None
    contenders: list[SeriesSystem]
    screened: list[SeriesSystem]
    next: list[SeriesSystem]
    nearest: list[Nearest]


def series_result(table: TableSeries, sign: int, confidence: float, delta: float | None) -> SeriesResult:
    """In the form of a study's result."""
    refuse_a_tiny_scale([max(abs(each).max(initial=0) for each in table.series)])
    runs, is_paired = steady_runs([sign * each for each in table.series])
    _refuse_short_runs(table, runs)
    selection, k = SeriesSelection.of(runs, is_paired, 1 - confidence), len(runs)

    def entry(index: int) -> SeriesSystem:
        batches, length = selection.batches[index], len(table.series[index])
        return {
            "id": index + 1,
            "variables": table.systems[index],
            "mean": sign * batches.mean + 0.0,
            "interval": sorted(sign * end + 0.0 for end in selection.interval(index, 1 - confidence)),
            "gap": [0.0, float(selection.gaps[index])],
            "observations": length,
            "warm_up": runs[index].warm_up,
            "replications": batches.number,
        }

    systems, kept = sorted(map(entry, range(k)), key=lambda each: -sign * each["mean"]), set(selection.contenders + 1)
    contenders, screened = ([each for each in systems if (each["id"] in kept) == wanted] for wanted in (True, False))
    leader, gap = contenders[0], contenders[0]["gap"][1]
    name = system_name(leader)
    among = f"is among the {len(contenders):,} contenders, and {name} is within {at_most(gap)} of it"
    among = f"is {name}" if len(contenders) == 1 else among
    # A bound shrinks with the root of the runs' length.
    growth = min((gap / delta) ** 2, 1e12) - 1 if delta else 0
    longer: list[SeriesSystem] = [
        {**each, "more_observations": roughly(math.ceil(growth * (each["observations"] - each["warm_up"])))}
        for each in (contenders if growth > 0 else ())
    ]
    constant = [system_name(each) for each in systems if not selection.batches[each["id"] - 1].variance]
    doubts = [f"These runs show no noise, and were taken to have none: {listed(constant)}."] * bool(constant)
    return {
        "study": table.name,
        "state": "finished",
        "stopped_by": None,
        "best": {**leader, "outputs": {}, "constraints": []} if len(contenders) == 1 else None,
        "guarantee": {
            "met": True, "kind": "subset", "procedure": "batch-means", "confidence": confidence, "delta": None,
            "requested_delta": delta, "scope": "visited", "systems": k, "excluded": 0,
        },
        "statement": (
            f"With {percent(confidence)} confidence, the best of the table's {counted(k, 'system')} in the steady "
            f"state {among}."
        ),
        "contenders": contenders,
        "screened": screened,
        "next": longer,
        "next_is_final": not longer if delta else None,
        "nearest": [],
        "systems": k,
        "replications": {"search": k, "selection": 0, "failed": 0},
        "excluded": [],
        "notes": [*["The runs move together, so their batches were compared in pairs."] * is_paired, *table.notes],
        "warnings": [*table.warnings, *doubts],
        "missing": table.missing,
    }  # fmt: skip


def system_name(system: SeriesSystem) -> str:
    """As the table has it. Its own labels may be numbers, which an id would be taken for."""
    return f"`{assignments(system['variables'])}`"


def _refuse_short_runs(table: TableSeries, runs: list[SteadyRun]) -> None:
    lines = [
        f"  {assignments(system)} ({counted(len(series), 'observation')}): {_WHY[run.shortfall]}."
        for system, series, run in zip(table.systems, table.series, runs, strict=True)
        if run.shortfall
    ]
    if lines:
        raise InputError(
            "\n".join(
                [
                    f"{table.name}: {len(lines):,} of {counted(len(runs), 'run')} {'is' if len(lines) == 1 else 'are'} "
                    "too short for a statement about the steady state.",
                    *lines[:_MOST_EXPLAINED],
                    "Run them at least four times as long, and the others alike. An overloaded system has no steady "
                    "state, and a running average is no series; --where leaves a system out.",
                ]
            )
        )
