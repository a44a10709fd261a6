"""The stored data as tables."""

import json
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np

from seeker.engine.data.judge import LARGEST_OBJECTIVE
from seeker.engine.data.objective_values import objective_values
from seeker.engine.data.visited import as_runs, full_measure
from seeker.phrases import by_element
from seeker.results.figures.estimates import Estimate, Estimates
from seeker.results.figures.summary import Summary
from seeker.stats.intervals import search_share
from seeker.stats.moments import Floats
from seeker.store.records import Standing
from seeker.store.replications import Samples
from seeker.store.store import Store
from seeker.study.model import EXPORT_COLUMNS, RESERVED, Study
from seeker.study.scalars import Scalar
from seeker.study.variables import Listed
from seeker.tables.names import OBJECTIVE_PREFIX

_FIGURES = ("mean", "std", "low", "high")
_SYSTEM_COLUMNS = ("system", "status", "replications", *_FIGURES, "gap")


@dataclass(frozen=True)
class Rows:
    columns: list[str]
    rows: Iterable[list[Any]]
    # By column, the choices that were written as numbers or booleans. A workbook has them as such.
    literals: Mapping[str, Mapping[str, Scalar]] = field(default_factory=dict)


def literals_of(study: Study) -> dict[str, Mapping[str, Scalar]]:
    columns = (column for variable in study.space.declared for column in variable.columns)
    return {column.name: column.literals for column in columns if isinstance(column, Listed)}


def replications(study: Study, store: Store, system: int | None = None) -> Rows:
    stored = store.systems()
    variables, systems = _by_column(study, stored)
    outputs = store.replications.output_names()
    taken, columns = RESERVED | set(variables), list(EXPORT_COLUMNS)
    if study.has_several_objectives:
        at = columns.index("objective")
        columns[at : at + 1] = [OBJECTIVE_PREFIX + each.name for each in study.objectives]
        taken |= {name for name in outputs if name.startswith(OBJECTIVE_PREFIX)}

    def rows() -> Iterator[list[Any]]:
        for row in store.replications.in_order_asked(system):
            seconds = row.seconds and round(row.seconds, 6)
            objectives = objective_values(study, stored[row.system], row.objective, row.outputs)
            fixed = [row.system, row.phase, row.seed, row.status, *objectives, seconds]
            yield [
                *fixed,
                *map(systems[row.system].get, variables),
                *map(json.loads(row.outputs or "{}").get, outputs),
            ]

    return Rows([*columns, *variables, *_output_labels(outputs, taken)], rows(), literals_of(study))


def systems(summary: Summary, top: int | None = None) -> Rows:
    """Best first, each with the figures of all its replications."""
    variables, by_system = _by_column(summary.study, summary.variables)
    columns, figures = _of_several(summary) if summary.study.has_several_objectives else _of_one(summary)
    means = summary.store.replications.output_means(LARGEST_OBJECTIVE)
    outputs = sorted({name for own in means.values() for name in own})

    def rows() -> Iterator[list[Any]]:
        for standing in islice(summary.ranked(), top):
            values = map(by_system[standing.system].get, variables)
            yield [
                standing.system,
                standing.status,
                *figures(standing),
                *values,
                *map(means.get(standing.system, {}).get, outputs),
            ]

    labels = [f"variable.{name}" if name in _SYSTEM_COLUMNS else name for name in variables]
    taken = {*RESERVED, *_SYSTEM_COLUMNS, *columns, *labels, *variables}
    return Rows([*columns, *labels, *_output_labels(outputs, taken)], rows(), literals_of(summary.study))


def _of_one(summary: Summary) -> tuple[list[str], Callable[[Standing], list[Any]]]:
    """The columns before the variables, and a system's cells from `replications` on."""
    stored = summary.everything
    estimates = _estimates(summary, stored, stored.values, 1)

    def figures(standing: Standing) -> list[Any]:
        estimate = estimates.get(standing.system)
        return [estimate.replications if estimate else 0, *_cells(estimate), standing.gap_high]

    return list(_SYSTEM_COLUMNS), figures


def _of_several(summary: Summary) -> tuple[list[str], Callable[[Standing], list[Any]]]:
    study, variables = summary.study, summary.variables
    fitting = {system for system, values in variables.items() if study.space.has_the_shape_of(values)}
    stages = [stage.id for stage in summary.stages]
    stored = summary.store.replications.of_stages(stages, full_measure(study, variables, fitting))
    exact = list(map(study.is_exact, study.objectives))
    estimates = [
        _estimates(summary, stored, each.sign * values, exact.count(False))
        for each, values in zip(study.objectives, as_runs(study, stored).objectives.T, strict=False)
    ]

    def figures(standing: Standing) -> list[Any]:
        own = [each.get(standing.system) for each in estimates]
        if not (own[0] and standing.system in fitting):
            return [own[0].replications if own[0] else 0, *_cells(None) * len(exact)]
        return [own[0].replications, *(cell for pair in zip(own, exact, strict=True) for cell in _cells(*pair))]

    named = (f"{figure}.{each.name}" for each in study.objectives for figure in _FIGURES)
    return ["system", "status", "replications", *named], figures


def _estimates(summary: Summary, stored: Samples, values: Floats, noisy: int) -> Estimates:
    """Their intervals hold together with those of the other `noisy` objectives."""
    alpha = (1 - summary.confidence) * search_share(len(stored.systems), selected=False) / max(noisy, 1)
    return Estimates(stored.systems, values, stored.count, np.full(len(stored.systems), alpha))


def _cells(estimate: Estimate | None, is_exact: bool = False) -> list[float | None]:
    if estimate is None:
        return [None] * len(_FIGURES)
    if is_exact:
        return [estimate.mean, 0.0, estimate.mean, estimate.mean]
    return [estimate.mean, estimate.deviation, *(estimate.interval or (None, None))]


def _output_labels(outputs: list[str], taken: Container[str]) -> list[str]:
    """An output that is itself called `output.x` is prefixed too, so that no two columns share a name."""
    return [f"output.{name}" if name in taken or name.startswith("output.") else name for name in outputs]


def _by_column(study: Study, systems: dict[int, dict[str, Any]]) -> tuple[list[str], dict[int, dict[str, object]]]:
    """The variables' columns, today's and then any that only older systems have; and each system's cells."""
    cells = {system: by_element(values) for system, values in systems.items()}
    todays = [column.name for variable in study.space.declared for column in variable.columns]
    older = (name for own in cells.values() for name, value in own.items() if value is not None)
    return list(dict.fromkeys([*todays, *older])), cells
