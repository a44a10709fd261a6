"""One system in detail."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from seeker.digits import rough_half_width, to_within
from seeker.errors import InputError
from seeker.phrases import figure, shown
from seeker.report import charts, sentences
from seeker.report.blocks import Block, Figure, Grid, Words
from seeker.report.constraints import constraints_of
from seeker.report.layout import constraint_figures, constraint_verdict
from seeker.report.shape import ConstraintResult
from seeker.report.summary import Summary

_MOST_ROWS = 30


def system_json(summary: Summary, system: int) -> dict[str, Any]:
    if system not in summary.variables:
        raise InputError(f"There is no system {system}. `seeker export --table systems` lists them.")
    estimate, standing = summary.estimate(system), summary.standing(system)
    interval = estimate and estimate.interval
    return {
        "study": summary.study.name,
        "id": system,
        "variables": summary.variables[system],
        "status": standing.status,
        "mean": estimate and estimate.mean,
        "interval": interval and list(interval),
        "replications": estimate.replications if estimate else 0,
        "gap": None if standing.gap_high is None else [standing.gap_low, standing.gap_high],
        "outputs": summary.mean_outputs(estimate) if estimate else {},
        "constraints": constraints_of(summary, system) if estimate and system in summary.evidence.points else [],
        "runs": [
            {"phase": row.phase, "seed": row.seed, "status": row.status, "objective": row.objective, "error": row.error}
            for row in summary.store.replications.in_order_asked(system)
        ],
    }


def system_blocks(summary: Summary, found: dict[str, Any]) -> list[Block]:
    estimate, runs = summary.estimate(found["id"]), found["runs"]
    blocks: list[Block] = [Words(f"{summary.study.name}: system {found['id']} ({found['status']})", "title")]
    blocks.append(Grid(["variable", "value"], [[name, shown(value)] for name, value in found["variables"].items()]))
    if estimate:
        blocks.append(Words(sentences.mean_objective(estimate, summary.confidence)))
    blocks += [*spread(summary, found["id"]), *constraints(found["constraints"])]
    blocks.append(Words(f"Replications ({min(len(runs), _MOST_ROWS):,} of {len(runs):,})", "heading"))
    rows = [
        [
            run["phase"],
            "" if run["seed"] is None else str(run["seed"]),
            run["status"],
            "" if run["objective"] is None else figure(run["objective"]),
        ]
        for run in runs[:_MOST_ROWS]
    ]
    errors = [Words(run["error"], "code") for run in runs if run["error"]]
    return [*blocks, Grid(["phase", "seed", "status", "objective"], rows), *errors[:1]]


def spread(summary: Summary, system: int) -> Iterator[Block]:
    """Over all its replications: what one period of the real thing may bring."""
    columns = {"objective": summary.all_values(system)}
    outputs = summary.outputs_in(summary.store.replications.in_order_asked(system))
    columns |= {f"output {name}": np.array(values, float) for name, values in outputs.items()}
    columns = {name: values for name, values in list(columns.items())[:_MOST_ROWS] if len(values)}
    if varied := next((name for name, values in columns.items() if np.ptp(values) > 0), None):
        yield Figure(f"The distribution of the {varied}", partial(charts.histogram, columns[varied], varied))
    rows = [
        [
            name,
            f"{len(values):,}",
            *(
                to_within(float(value), rough_half_width(values.std(), len(values)))
                for value in (values.mean(), *np.quantile(values, [0, 0.05, 0.5, 0.95, 1]))
            ),
        ]
        for name, values in columns.items()
    ]
    if rows:
        yield Grid(["all replications", "n", "mean", "least", "5%", "median", "95%", "most"], rows)


def constraints(rows: Sequence[ConstraintResult]) -> Iterator[Block]:
    cells = [[row["constraint"], *[*constraint_figures(row), "", ""][:3], constraint_verdict(row)] for row in rows]
    if cells:
        yield Grid(["constraint", "estimate", "confidence limit", "margin", ""], cells)
