"""`select --data`: a screen of a table's systems, with no study and no simulator."""

from typing import Any

import numpy as np
from rich.console import Console

from seeker.digits import rough_half_width, to_within
from seeker.phrases import counted, figure, percent, shown
from seeker.report.doubts import doubts_about_output
from seeker.report.layout import say, text_table
from seeker.selection.from_table import TableSelection
from seeker.stats.moments import Moments
from seeker.tables.samples import TableSamples

_NOT_NORMAL = (
    "The values repeat or are skewed, so each system was taken to be at least as noisy as all are together. "
    "A rare event that no run has shown could still change the result."
)


def table_result(samples: TableSamples, sign: int, confidence: float, delta: float | None) -> dict[str, Any]:
    """In the form of a study's result."""
    own, k = samples.moments, len(samples.systems)
    values = None if samples.values is None else sign * samples.values
    selection = TableSelection(Moments(own.n, sign * own.mean, own.squares), values, 1 - confidence)
    verdict = selection.subset()
    doubts = [] if selection.looks_normal else [_NOT_NORMAL]
    if samples.values is not None:
        doubts += doubts_about_output("the objective", np.arange(1, k + 1), own.n, samples.values)

    def entry(index: int) -> dict[str, Any]:
        figures: dict[str, Any] = {"mean": float(own.mean[index]), "replications": int(own.n[index])}
        figures["std"] = float(own.variance[index]) ** 0.5 if own.n[index] > 1 else None
        return {"id": index + 1, "variables": samples.systems[index], **figures}

    best = None if verdict.pick is None else entry(verdict.pick)
    if best and verdict.pick is not None:
        ends = selection.interval(verdict.pick)
        best |= {"interval": ends and sorted(sign * end for end in ends), "outputs": {}, "constraints": []}
    further = selection.further(delta) if delta else None
    more = dict(zip(further.systems.tolist(), further.count.tolist(), strict=True)) if further else {}
    among = f"is system {best['id']}" if best else f"is among the {len(verdict.contenders):,} contenders"
    return {
        "study": samples.name,
        "state": "finished",
        "stopped_by": None,
        "best": best,
        "guarantee": {
            "met": True, "kind": "subset", "procedure": "screen", "confidence": confidence, "delta": None,
            "requested_delta": delta, "scope": "visited", "systems": k, "excluded": samples.excluded,
        },
        "statement": f"With {percent(confidence)} confidence, the best of the table's {counted(k, 'system')} {among}.",
        "contenders": [
            entry(index) | {"gap": None} | ({"more_replications": more.get(index, 0)} if delta else {})
            for index in verdict.contenders.tolist()
        ],
        "next": [entry(index) | {"more_replications": count} for index, count in more.items()],
        "next_is_final": further and further.final,
        "nearest": [],
        "systems": k + samples.excluded,
        "replications": {"search": int(own.n.sum()), "selection": 0, "failed": 0},
        "excluded": [],
        "notes": samples.notes,
        "warnings": [*samples.warnings, *verdict.warnings, *doubts],
        "missing": samples.missing,
    }  # fmt: skip


def print_table_result(console: Console, found: dict[str, Any]) -> None:
    guarantee, contenders = found["guarantee"], {system["id"] for system in found["contenders"]}
    say(console, found["statement"], "bold green")
    final = found["next_is_final"]
    if not final:
        _print_systems(console, found["contenders"], {})
    if final is False:
        say(console, "Too few replications show how noisy the systems are. Run these first, then ask again:")
    if found["next"]:
        columns = {"more reps": [f"{system['more_replications']:,}" for system in found["next"]]}
        if final:
            columns["status"] = ["contender" if each["id"] in contenders else "borderline" for each in found["next"]]
        _print_systems(console, found["next"], columns)
    if final:
        say(
            console,
            f"Run these further replications, on separate seeds. The best overall mean of these systems is then within "
            f"{figure(guarantee['requested_delta'])} of the best, with {percent(guarantee['confidence'])} confidence.",
        )
    for note in found["notes"]:
        say(console, note)
    for warning in found["warnings"]:
        say(console, f"Warning: {warning}", "yellow")


def _print_systems(console: Console, systems: list[dict[str, Any]], columns: dict[str, list[str]]) -> None:
    rows = [
        [
            str(each["id"]),
            *map(shown, each["variables"].values()),
            to_within(each["mean"], each["std"] and rough_half_width(each["std"], each["replications"])),
            f"{each['replications']:,}",
            *more,
        ]
        for each, *more in zip(systems, *columns.values(), strict=True)
    ]
    console.print(text_table(["id", *systems[0]["variables"], "mean", "reps", *columns], rows, left=["status"]))
