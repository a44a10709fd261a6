"""`select --data` with several objectives: the few systems of a table that cover all of them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypedDict

import numpy as np

from seeker.digits import at_most
from seeker.engine.data.judge import refuse_a_tiny_scale
from seeker.phrases import counted, listed, percent
from seeker.results.shape import FromATable, FrontSystem, Guarantee
from seeker.results.table import exclusions, without_the_failed
from seeker.results.wording.normality import doubts_about_output
from seeker.selection.from_table.cover import TableCover
from seeker.stats.moments import Ints
from seeker.stats.normality import FEWEST_ALL_ALIKE
from seeker.tables.samples import TableSamples


class Wanting(TypedDict):
    id: int
    variables: dict[str, Any]
    replications: int
    more_replications: int


class TableFrontJson(FromATable):
    best: None
    front: list[FrontSystem]
    exact: list[str]  # the objectives that were taken to be
    contenders: list[FrontSystem]
    next: list[Wanting]  # rough
    nearest: list[FrontSystem]


@dataclass(frozen=True)
class TableFront:
    json: TableFrontJson
    signs: Mapping[str, int]


def table_front(
    samples: TableSamples, signs: Mapping[str, int], confidence: float, deltas: Mapping[str, float]
) -> TableFront:
    """`signs` has the samples' quantities in order, each with the factor that makes larger better."""
    assert samples.values is not None
    assert samples.others is not None
    names, n, sign = list(signs), samples.moments.n, np.array(list(signs.values()))
    field, single = np.flatnonzero(n > 1), np.flatnonzero(n == 1)
    values = np.column_stack((samples.values, samples.others))[np.repeat(n > 1, n)]
    refuse_a_tiny_scale(np.abs(values).max(axis=0))
    table = TableCover(sign * values, n[field], 1 - confidence)
    requested = np.array([deltas.get(name, np.nan) for name in names])
    covering = table.cover(requested)

    def member(index: int) -> FrontSystem:
        ends = np.sort(sign * [table.low[index], table.high[index]] + 0.0, axis=0).T
        return {
            "id": int(field[index]) + 1,
            "variables": dict(samples.systems[field[index]]),
            "means": dict(zip(names, (sign * table.means[index] + 0.0).tolist(), strict=True)),
            "intervals": {k: v.tolist() if np.isfinite(v).all() else None for k, v in zip(names, ends, strict=True)},
            "replications": int(n[field[index]]),
            "outputs": {},
        }

    front = sorted(map(member, covering.members.tolist()), key=lambda each: list(each["means"].values()))
    excluded, failed = exclusions(samples)
    guarantee: Guarantee = {
        "met": covering.met and not (deltas and len(single)), "kind": "cover", "procedure": "screen",
        "confidence": confidence, "delta": None, "requested_delta": None,
        "deltas": None if covering.deltas is None else dict(zip(names, covering.deltas.tolist(), strict=True)),
        "requested_deltas": {name: deltas.get(name) for name in names},
        "scope": "finalists" if len(single) else "visited", "systems": len(field), "excluded": len(excluded),
    }  # fmt: skip
    if len(single):
        guarantee["finalists"] = (field + 1).tolist()
    more = np.zeros(len(n), np.int64)
    if deltas and not guarantee["met"] and covering.deltas is not None:
        more = np.maximum((int(n[field].min()) if covering.met else table.size_for(requested)) - n, 0)
    wanting: list[Wanting] = [
        {"id": at + 1, "variables": samples.systems[at], "replications": int(n[at]), "more_replications": int(more[at])}
        for at in np.flatnonzero(more).tolist()
    ]
    exact = [name for name, is_exact in zip(names, table.exact, strict=True) if is_exact]
    warnings = [*samples.warnings, *_on_single_runs(single + 1)]
    for name, column, is_bounded in zip(names, values.T, table.bounded, strict=True):
        if not is_bounded:
            warnings.append(_on_no_bounds(name))
        elif name not in exact:
            warnings += doubts_about_output(f"the objective `{name}`", field + 1, n[field], column)
    notes = [f"`{name}` is taken to be exact, since no system's values of it vary." for name in exact]
    json: TableFrontJson = {
        "study": samples.name, "state": "finished", "stopped_by": None, "best": None, "front": front,
        "guarantee": guarantee, "statement": _statement(guarantee, front), "exact": exact, "contenders": [],
        "next": wanting, "next_is_final": False if wanting else None, "nearest": [],
        "systems": len(n) + len(excluded), "replications": {"search": int(n.sum()), "selection": 0, "failed": failed},
        "excluded": excluded, "notes": [*notes, *samples.notes], "warnings": warnings, "missing": samples.missing,
    }  # fmt: skip
    return TableFront(json, signs)


def _statement(guarantee: Guarantee, front: list[FrontSystem]) -> str:
    if guarantee["deltas"] is None:
        return "The table supports no statement. These systems are only unbeaten by their means."
    field = counted(guarantee["systems"], "system") + " with two replications or more" * ("finalists" in guarantee)
    field += without_the_failed(guarantee["excluded"])
    deltas = ", ".join(f"{at_most(delta)} in {name}" for name, delta in guarantee["deltas"].items())
    who, none = f"one of these {len(front):,}", f"none of the {len(front):,} is"
    if len(front) == 1:
        who, none = f"system {front[0]['id']}", "it is not"
    return (
        f"With {percent(guarantee['confidence'])} confidence, whichever of the table's {field} you prefer, {who} is "
        f"within ({deltas}) of it or better in every objective, and {none} beaten by more than that in all of them."
    )


def _on_single_runs(systems: Ints) -> Iterator[str]:
    if len(systems):
        yield (
            f"Left out, since one replication does not show how noisy a system is: {counted(len(systems), 'system')} "
            f"({listed(map(str, systems))}). Any of them may belong on the front."
        )


def _on_no_bounds(name: str) -> str:
    return (
        f"No system's values of `{name}` vary, but there are too few to show that it is exact: an event may only be "
        f"rare. Leave that column out, or run more replications; {FEWEST_ALL_ALIKE} of each system are enough."
    )
