"""The stored data as tables."""

import json
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from seeker.phrases import by_element
from seeker.results.figures.estimates import Estimates
from seeker.results.figures.summary import Summary
from seeker.stats.intervals import search_share
from seeker.store.store import Store
from seeker.study.model import EXPORT_COLUMNS, RESERVED, Study

_SYSTEM_COLUMNS = ("system", "status", "replications", "mean", "std", "low", "high", "gap")


@dataclass(frozen=True)
class Rows:
    columns: list[str]
    rows: Iterable[list[Any]]


def replications(study: Study, store: Store, system: int | None = None) -> Rows:
    variables, systems = _by_column(study, store.systems())
    outputs = store.replications.output_names()
    taken = RESERVED | set(variables)

    def rows() -> Iterator[list[Any]]:
        for row in store.replications.in_order_asked(system):
            seconds = row.seconds and round(row.seconds, 6)
            fixed = [row.system, row.phase, row.seed, row.status, row.objective, seconds]
            yield [
                *fixed,
                *map(systems[row.system].get, variables),
                *map(json.loads(row.outputs or "{}").get, outputs),
            ]

    return Rows([*EXPORT_COLUMNS, *variables, *_output_labels(outputs, taken)], rows())


def systems(summary: Summary, top: int | None = None) -> Rows:
    """Best first, each with the figures of all its replications."""
    variables, by_system = _by_column(summary.study, summary.variables)
    stored = summary.everything
    alphas = np.full(len(stored.systems), (1 - summary.confidence) * search_share(len(stored.systems), selected=False))
    estimates = Estimates(stored.systems, stored.values, stored.count, alphas)

    means = summary.store.replications.output_means()
    outputs = sorted({name for own in means.values() for name in own})

    def rows() -> Iterator[list[Any]]:
        for standing in islice(summary.ranked(), top):
            figures: list[Any] = [0, None, None, None, None]
            if estimate := estimates.get(standing.system):
                interval = estimate.interval or (None, None)
                figures = [estimate.replications, estimate.mean, estimate.deviation, *interval]
            values = map(by_system[standing.system].get, variables)
            yield [
                standing.system,
                standing.status,
                *figures,
                standing.gap_high,
                *values,
                *map(means.get(standing.system, {}).get, outputs),
            ]

    labels = [f"variable.{name}" if name in _SYSTEM_COLUMNS else name for name in variables]
    return Rows(
        [*_SYSTEM_COLUMNS, *labels, *_output_labels(outputs, {*RESERVED, *_SYSTEM_COLUMNS, *labels, *variables})],
        rows(),
    )


def _output_labels(outputs: list[str], taken: Container[str]) -> list[str]:
    """An output that is itself called `output.x` is prefixed too, so that no two columns share a name."""
    return [f"output.{name}" if name in taken or name.startswith("output.") else name for name in outputs]


def _by_column(study: Study, systems: dict[int, dict[str, Any]]) -> tuple[list[str], dict[int, dict[str, object]]]:
    """The variables' columns, today's and then any that only older systems have; and each system's cells."""
    cells = {system: by_element(values) for system, values in systems.items()}
    todays = [column.name for variable in study.space.declared for column in variable.columns]
    older = (name for own in cells.values() for name, value in own.items() if value is not None)
    return list(dict.fromkeys([*todays, *older])), cells
