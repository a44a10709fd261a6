"""One system's figures in each of several objectives."""

import json
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from seeker.engine.data.judge import excess
from seeker.engine.data.objective_values import objective_values
from seeker.results.figures.estimates import Average
from seeker.results.figures.summary import Summary
from seeker.results.shape import Figures, Variables
from seeker.stats.common_seeds import Runs
from seeker.store.records import Replication
from seeker.study.model import Study


@dataclass(frozen=True)
class SystemFigures:
    id: int
    variables: Variables
    json: Figures
    rough_half_widths: dict[str, float | None]  # by objective, for its digits
    outputs: dict[str, Average]
    broken: list[tuple[str, float]]  # the constraints on outputs that it seems to break, and its means in them
    fresh: bool  # from the selection alone, and so free of the search's luck
    stream: str  # of the selection's stored figures, if these are they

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
    stored = summary.stored_figures.get(system)
    if stored and (not stored["replications"] or None in stored["means"].values()):
        stored = None
    stream, rows = _sample(rows, stored["replications"]) if stored else ("", rows)
    averages = {name: Average.of(values) for name, values in objectives_in(summary, rows).items()}
    figures: Figures = {
        "means": {name: average.mean for name, average in averages.items()},
        "intervals": dict.fromkeys(averages),
        "replications": len(rows),
    }
    if stored:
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
        stream,
    )


def _sample(rows: list[Replication], count: int) -> tuple[str, list[Replication]]:
    """The stream and the rows of stored figures: the last of the selection's streams that is long enough."""
    for stream in dict.fromkeys(row.stream for row in reversed(rows)):
        if len(own := [row for row in rows if row.stream == stream and row.position < count]) == count:
            return stream, own
    return "", rows


def objectives_of(summary: Summary, row: Replication) -> dict[str, float | None]:
    values = objective_values(summary.study, summary.variables[row.system], row.objective, row.outputs)
    return {each.name: value for each, value in zip(summary.study.objectives, values, strict=True)}


def objectives_in(summary: Summary, rows: Iterable[Replication]) -> dict[str, list[float]]:
    """Without failures."""
    every = [objectives_of(summary, row) for row in rows if not row.is_guide]
    names = [each.name for each in summary.study.objectives]
    return {name: [value for own in every if (value := own[name]) is not None] for name in names}


def means_by_name(study: Study, runs: Runs) -> list[dict[str, float]]:
    """Of many systems at once, in the user's signs."""
    columns = {
        each.name: (each.sign * runs.in_objective(column).moments.mean + 0.0).tolist()
        for column, each in enumerate(study.objectives)
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
