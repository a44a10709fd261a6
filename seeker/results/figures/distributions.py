"""How a system's values vary over all its replications: what one period of the real thing may bring."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seeker.digits import rough_half_width
from seeker.results.figures.objectives import objectives_in
from seeker.results.figures.summary import Summary
from seeker.stats.moments import Floats

QUANTILES = {"least": 0, "5%": 0.05, "median": 0.5, "95%": 0.95, "most": 1}
_MOST_DISTRIBUTIONS, _MOST_BINS = 30, 40


class Histogram(NamedTuple):
    counts: list[int]
    edges: list[float]


@dataclass(frozen=True)
class Distribution:
    name: str
    replications: int
    mean: float
    rough_half_width: float
    quantiles: list[float]
    histogram: Histogram | None  # where the values vary


def distributions_of(summary: Summary, system: int) -> list[Distribution]:
    """Of the objectives, then of the outputs."""
    columns = {"objective": summary.all_values(system)}
    if summary.study.has_several_objectives:
        each = objectives_in(summary, summary.store.replications.in_order_asked(system, whole_trips=True))
        columns = {f"objective {name}": np.array(values, float) for name, values in each.items()}
    outputs = summary.outputs_in(summary.store.replications.in_order_asked(system))
    columns |= {f"output {name}": np.array(values, float) for name, values in outputs.items()}
    return [_distribution(name, values) for name, values in list(columns.items())[:_MOST_DISTRIBUTIONS] if len(values)]


def _distribution(name: str, values: Floats) -> Distribution:
    n, quantiles = len(values), np.quantile(values, list(QUANTILES.values())).tolist()
    histogram = _histogram(values) if 0 < np.ptp(values) < np.inf else None
    return Distribution(name, n, float(values.mean()), rough_half_width(values.std(), n), quantiles, histogram)


def _histogram(values: Floats) -> Histogram:
    room = max(float(np.abs(values).max()) * 1e-9, 1e-300)  # or values a last digit apart would leave none for the bins
    bins = min(_MOST_BINS, len(np.unique(values)), round(2 * len(values) ** 0.4))
    counts, edges = np.histogram(values, bins, (values.min() - room, values.max() + room))
    return Histogram(counts.tolist(), edges.tolist())
