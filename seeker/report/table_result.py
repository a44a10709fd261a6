"""`select --data`: a screen of a table's systems, with no study and no simulator."""

from typing import Any

import numpy as np
from rich.console import Console

from seeker.phrases import counted, figure, percent, written
from seeker.report.layout import say, text_table
from seeker.selection.screen import subset
from seeker.selection.stages import total_sizes
from seeker.stats.moments import Moments
from seeker.stats.rinott import constant_for
from seeker.stats.student import half_width
from seeker.tables.samples import TableSamples


def table_result(samples: TableSamples, sign: int, confidence: float, delta: float | None) -> dict[str, Any]:
    """In the form of a study's result."""
    own, k = samples.moments, len(samples.systems)
    moments = Moments(own.n, sign * own.mean, own.squares)
    verdict = subset(moments, 1 - confidence)

    def entry(index: int) -> dict[str, Any]:
        figures = {"mean": float(own.mean[index]), "replications": int(own.n[index])}
        return {"id": index + 1, "variables": samples.systems[index], **figures}

    best = None if verdict.pick is None else entry(verdict.pick)
    if best and verdict.pick is not None:
        half = half_width(float(own.variance[verdict.pick]) ** 0.5, best["replications"], confidence)
        best |= {"interval": [best["mean"] - half, best["mean"] + half], "outputs": {}, "constraints": []}
    more = _more_replications(moments, 1 - confidence, delta) if delta else {}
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
            entry(index) | {"gap": None} | ({"more_replications": more[index]} if delta else {})
            for index in verdict.contenders.tolist()
        ],
        "next": [entry(index) | {"more_replications": count} for index, count in more.items()],
        "nearest": [],
        "systems": k + samples.excluded,
        "replications": {"search": int(own.n.sum()), "selection": 0, "failed": 0},
        "excluded": [],
        "notes": samples.notes,
        "warnings": [*samples.warnings, *verdict.warnings],
        "missing": samples.missing,
    }  # fmt: skip


def _more_replications(moments: Moments, alpha: float, delta: float) -> dict[int, int | None]:
    """By `continue`, whose screen has only half of alpha, and so may keep a few more systems."""
    kept = subset(moments, alpha / 2).contenders
    if moments.n.min() < 2:
        return dict.fromkeys(kept.tolist())
    h = constant_for(moments.n, alpha / 2) if len(kept) > 1 else 0.0
    more = total_sizes(moments.take(kept), h, delta) - moments.n[kept]
    return dict(zip(kept.tolist(), np.asarray(more).tolist(), strict=True))


def print_table_result(console: Console, found: dict[str, Any]) -> None:
    guarantee, contenders = found["guarantee"], {system["id"] for system in found["contenders"]}
    say(console, found["statement"], "bold green")
    systems = found["next"] or found["contenders"]
    headers = ["id", *systems[0]["variables"], "mean", "reps", *["more reps", "status"] * bool(found["next"])]
    rows = []
    for system in systems:
        rows.append([str(system["id"]), *map(written, system["variables"].values()), figure(system["mean"])])
        rows[-1].append(f"{system['replications']:,}")
        if found["next"]:
            more = system["more_replications"]
            rows[-1] += [
                "?" if more is None else f"{more:,}",
                "contender" if system["id"] in contenders else "borderline",
            ]
    console.print(text_table(headers, rows, left=["status"]))
    if found["next"] and systems[0]["more_replications"] is None:
        say(console, "How many more are needed is known once every system has two replications, or better five.")
    elif found["next"]:
        say(
            console,
            f"Run these further replications, on separate seeds. The best overall mean is then within "
            f"{figure(guarantee['requested_delta'])} of the best, with {percent(guarantee['confidence'])} confidence.",
        )
    for note in found["notes"]:
        say(console, note)
    for warning in found["warnings"]:
        say(console, f"Warning: {warning}", "yellow")
