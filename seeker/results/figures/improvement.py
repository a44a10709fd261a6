"""The pick against the system that is run today."""

import json
from dataclasses import dataclass

import numpy as np

from seeker.engine.data.judge import excess
from seeker.results.figures.summary import Summary
from seeker.results.shape import Improvement


@dataclass(frozen=True)
class Comparison:
    improvement: Improvement
    outputs: dict[str, list[float]]  # of the current system, in each replication
    broken: list[tuple[str, float]]  # the constraints on outputs that it seems to break, and its means in them


def comparison_of(summary: Summary) -> Comparison | None:
    estimate, study, best = summary.planned_estimate, summary.study, summary.best
    if not (estimate and estimate.pairs and best and study.current and summary.compared_with == summary.current):
        return None
    assert summary.current
    rows = summary.planned_rows(summary.current, estimate.pairs)
    outputs = summary.outputs_in(rows)
    mean = best.mean - study.sign * estimate.gain
    low, high = estimate.gain_interval
    has_a_size = abs(mean) > (high - low) / 2 and not (best.interval and best.interval[0] - best.mean < -abs(mean))
    if estimate.pairs < best.replications:
        outputs = _on_the_picks_footing(summary, outputs, estimate.pairs)
    improvement: Improvement = {
        "current": {
            "id": summary.current,
            "variables": study.current,
            "mean": mean + 0.0,
            "outputs": {name: float(np.mean(values)) for name, values in outputs.items()},
        },
        "mean": estimate.gain + 0.0,
        "interval": [low + 0.0, high + 0.0],
        "percent": 100 * estimate.gain / abs(mean) + 0.0 if has_a_size else None,
        "replications": estimate.pairs,
    }
    excesses = [excess(study, study.current, json.loads(row.outputs or "{}")) for row in rows]
    means = zip(study.output_constraints, np.mean(excesses, axis=0).tolist(), strict=True)
    return Comparison(
        improvement, outputs, [(each.text, each.in_own_units(beyond)) for each, beyond in means if beyond > 0]
    )


def _on_the_picks_footing(summary: Summary, outputs: dict[str, list[float]], pairs: int) -> dict[str, list[float]]:
    """Where the pick ran more seeds, today's values lose the luck of the shared ones, as the mean does."""
    assert summary.best
    picks, moved = summary.outputs_behind(summary.best), dict(outputs)
    for name in outputs.keys() & picks.keys():
        values = np.add(outputs[name], np.mean(picks[name]) - np.mean(picks[name][:pairs]))
        if values.mean() >= 0 or min(outputs[name]) < 0:  # a count is not moved below 0
            moved[name] = values.tolist()
    return moved
