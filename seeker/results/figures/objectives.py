"""One system's figures in each of several objectives."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seeker.engine.data.judge import excess, other_objectives
from seeker.results.figures.estimates import Average
from seeker.results.figures.summary import Summary
from seeker.results.shape import Figures, Variables
from seeker.store.records import Replication


@dataclass(frozen=True)
class SystemFigures:
    id: int
    variables: Variables
    json: Figures
    rough_half_widths: dict[str, float | None]  # by objective, for its digits
    outputs: dict[str, Average]
    broken: list[tuple[str, float]]  # the constraints on outputs that it seems to break, and its means in them
    fresh: bool  # from the selection alone, and so free of the search's luck

    @property
    def means(self) -> dict[str, float]:
        return self.json["means"]

    def half_width(self, objective: str) -> float | None:
        """For its digits."""
        ends = self.json["intervals"][objective]
        return (ends[1] - ends[0]) / 2 if ends else self.rough_half_widths[objective]


def figures_of(summary: Summary, system: int) -> SystemFigures | None:
    """Only the selection earns intervals. Where it stored none, these are plain means."""
    study, variables, estimate = summary.study, summary.variables[system], summary.estimate(system)
    if not (estimate and study.space.has_the_shape_of(variables)):
        return None
    rows = [row for row in summary.rows_behind(estimate) if row.objective is not None and not row.is_guide]
    averages = {name: Average.of(values) for name, values in objectives_in(summary, rows).items()}
    figures: Figures = {
        "means": {name: average.mean for name, average in averages.items()},
        "intervals": dict.fromkeys(averages),
        "replications": len(rows),
    }
    stored = summary.stored_figures.get(system)
    if stored and stored["replications"] and None not in stored["means"].values():
        figures = {"means": stored["means"], "intervals": stored["intervals"], "replications": stored["replications"]}
    excesses = np.mean([excess(study, variables, json.loads(row.outputs or "{}")) for row in rows], axis=0).tolist()
    return SystemFigures(
        system,
        variables,
        figures,
        {name: average.rough_half_width for name, average in averages.items()},
        {name: Average.of(values) for name, values in summary.outputs_in(rows).items()},
        [
            (each.text, each.in_own_units(beyond))
            for each, beyond in zip(study.output_constraints, excesses, strict=True)
            if beyond > 0
        ],
        estimate.fresh,
    )


def objectives_of(summary: Summary, row: Replication) -> dict[str, float] | None:
    """In the user's signs; None for a failure."""
    study = summary.study
    if row.objective is None or not study.space.has_the_shape_of(summary.variables[row.system]):
        return None
    first, *others = study.objectives
    values = other_objectives(study, summary.variables[row.system], json.loads(row.outputs or "{}"))
    return {first.name: row.objective} | {
        each.name: each.sign * value + 0.0 for each, value in zip(others, values, strict=True)
    }


def objectives_in(summary: Summary, rows: Sequence[Replication]) -> dict[str, list[float]]:
    every = [values for row in rows if not row.is_guide and (values := objectives_of(summary, row))]
    return {each.name: [values[each.name] for values in every] for each in summary.study.objectives}


def overall_means(summary: Summary, systems: Sequence[int]) -> list[tuple[dict[str, float], int]]:
    """Of many allowed systems at once: each one's means over all its replications, and their number."""
    stored, runs = summary.in_all_objectives
    own = runs.of(np.searchsorted(stored, systems))
    columns = {
        each.name: (each.sign * own.in_objective(column).moments.mean + 0.0).tolist()
        for column, each in enumerate(summary.study.objectives)
    }
    rows = zip(*columns.values(), strict=True)
    return [(dict(zip(columns, row, strict=True)), n) for row, n in zip(rows, own.count.tolist(), strict=True)]
