"""`select --data`: a screen of a table's systems, with no study and no simulator."""

from typing import Any, NotRequired, TypedDict

import numpy as np

from seeker.engine.data.judge import refuse_a_tiny_scale
from seeker.phrases import counted, percent
from seeker.results.shape import ConstraintResult, FromATable, Nearest
from seeker.results.wording.normality import doubts_about_output
from seeker.selection.from_table import TableSelection
from seeker.stats.moments import Moments
from seeker.tables.samples import TableSamples

_NOT_NORMAL = (
    "The values repeat or are skewed, so each system was taken to be at least as noisy as all are together. "
    "A rare event that no run has shown could still change the result."
)


class TableSystem(TypedDict):
    id: int
    variables: dict[str, Any]
    mean: float
    replications: int
    std: float | None
    interval: NotRequired[list[float] | None]
    outputs: NotRequired[dict[str, float]]
    constraints: NotRequired[list[ConstraintResult]]
    gap: NotRequired[None]
    more_replications: NotRequired[int]


class TableResult(FromATable):
    best: TableSystem | None
    contenders: list[TableSystem]
    next: list[TableSystem]
    nearest: list[Nearest]


def table_result(samples: TableSamples, sign: int, confidence: float, delta: float | None) -> TableResult:
    """In the form of a study's result."""
    own, k = samples.moments, len(samples.systems)
    refuse_a_tiny_scale([np.abs(own.mean if samples.values is None else samples.values).max()])
    values = None if samples.values is None else sign * samples.values
    selection = TableSelection(Moments(own.n, sign * own.mean, own.squares), values, 1 - confidence)
    verdict = selection.subset()
    doubts = [] if selection.looks_normal or k == 1 else [_NOT_NORMAL]
    if samples.values is not None:
        doubts += doubts_about_output("the objective", np.arange(1, k + 1), own.n, samples.values)

    def entry(index: int) -> TableSystem:
        n, mean = int(own.n[index]), float(own.mean[index])
        std = float(own.variance[index]) ** 0.5 if n > 1 else None
        return {"id": index + 1, "variables": samples.systems[index], "mean": mean, "replications": n, "std": std}

    def contender(index: int) -> TableSystem:
        found: TableSystem = {**entry(index), "gap": None}
        return {**found, "more_replications": more.get(index, 0)} if delta else found

    best: TableSystem | None = None
    if verdict.pick is not None:
        ends = selection.interval(verdict.pick)
        interval = sorted(sign * end for end in ends) if ends else None
        best = {**entry(verdict.pick), "interval": interval, "outputs": {}, "constraints": []}
    further = selection.further(delta) if delta else None
    more = dict(zip(further.systems.tolist(), further.count.tolist(), strict=True)) if further else {}
    among = f"is system {best['id']}" if best else f"is among the {len(verdict.contenders):,} contenders"
    field = f"the table's {counted(k, 'system')}{without_the_failed(len(samples.excluded))}"
    statement = f"With {percent(confidence)} confidence, the best of {field} {among}."
    if k == 1 and samples.excluded:
        statement = "System 1 is the only one that never failed, so there is nothing to compare it with."
    excluded, failed = exclusions(samples)
    return {
        "study": samples.name,
        "state": "finished",
        "stopped_by": None,
        "best": best,
        "guarantee": {
            "met": True, "kind": "subset", "procedure": "screen", "confidence": confidence, "delta": None,
            "requested_delta": delta, "scope": "visited", "systems": k, "excluded": len(samples.excluded),
        },
        "statement": statement,
        "contenders": list(map(contender, verdict.contenders.tolist())),
        "next": [{**entry(index), "more_replications": count} for index, count in more.items()],
        "next_is_final": further.final if further else None,
        "nearest": [],
        "systems": k + len(excluded),
        "replications": {"search": int(own.n.sum()), "selection": 0, "failed": failed},
        "excluded": excluded,
        "notes": samples.notes,
        "warnings": [*samples.warnings, *verdict.warnings, *doubts],
        "missing": samples.missing,
    }  # fmt: skip


def without_the_failed(systems: int) -> str:
    return f" (not counting {systems:,} that failed)" if systems else ""


def exclusions(samples: TableSamples) -> tuple[list[dict[str, Any]], int]:
    """In the form of a study's, with ids that follow those of the other systems; and how many runs failed."""
    excluded = [
        {"id": id, "variables": variables, "status": "failed", "seed": None, "reason": f"{counted(n, 'run')} failed."}
        for id, (variables, n) in enumerate(samples.excluded, len(samples.systems) + 1)
    ]
    return excluded, sum(n for _, n in samples.excluded)
