"""What every form of result opens with: the pick, its gain, and its figures beside today's."""

import statistics
from collections.abc import Iterator
from itertools import islice

from seeker.digits import rough_half_width, span, to_within, with_interval
from seeker.phrases import counted, figure, percent, shown
from seeker.report import layout, sentences
from seeker.report.improvement import comparison_of
from seeker.report.shape import Best, Result
from seeker.report.summary import Summary

_MOST_OUTPUTS = 12


def heading(result: Result) -> str:
    assert result["best"]
    guarantee = result["guarantee"]
    has_a_statement = guarantee and (
        guarantee["met"] or (guarantee["delta"] is not None and result["state"] == "finished")
    )
    return f"{'Pick' if has_a_statement else 'Best so far'}: system {result['best']['id']}"


def gain(summary: Summary, result: Result) -> str | None:
    improvement, best = result["improvement"], result["best"]
    if not (improvement and best):
        return None
    if improvement["current"]["id"] == best["id"]:
        return "It is the current system: keep what you run today."
    mean, (low, high), share = improvement["mean"], improvement["interval"], improvement["percent"]
    half, size = (high - low) / 2, ""
    if share is not None:
        size = f" ({abs(share):,.0f}%)" if abs(share) >= 9.5 else f" ({figure(abs(share), 2)}%)"
    digits = to_within(abs(mean), half)
    digits = digits if digits.strip("0.") else figure(abs(mean), 1)  # not "0 better"
    amount = f"{digits}{size} {'better' if mean >= 0 else 'worse'} than today"
    comparison = comparison_of(summary)
    but = ", but today's seems to break a constraint" * bool(mean < 0 and comparison and comparison.broken)
    is_unshown = result["guarantee"] and result["guarantee"].get("feasibility") == "not-shown"
    unshown = " It is not shown to meet the constraints." * bool(is_unshown)
    if not half:
        return f"It is {amount}{but}.{unshown}"
    ends = span(low, high) if mean >= 0 else span(-high, -low)
    doubt = ", so that is not proved" if low <= 0 <= high else ""
    return f"It is {amount} ({percent(summary.confidence)} interval {ends}){but or doubt}.{unshown}"


def figures(summary: Summary, best: Best) -> tuple[list[str], list[list[str]]]:
    """Headers and rows, with a column for today's system where it was compared."""
    assert summary.best
    comparison, estimate = comparison_of(summary), summary.best
    ends = None if summary.study.has_exact_objective else estimate.telling_interval
    half = (ends[1] - ends[0]) / 2 if ends else estimate.rough_half_width
    outputs = dict(islice(summary.outputs_behind(estimate).items(), _MOST_OUTPUTS))
    names = [*best["variables"], "mean objective", *(f"mean {name}" for name in outputs)]
    objective = with_interval(estimate.mean, *ends) if ends else to_within(estimate.mean, half)
    columns = {"pick": [*map(shown, best["variables"].values()), objective, *map(_mean, outputs.values())]}
    if comparison and comparison.improvement["current"]["id"] != best["id"]:
        today, (low, high) = comparison.improvement["current"], comparison.improvement["interval"]
        columns["today"] = [
            *(shown(today["variables"][name]) for name in best["variables"]),
            to_within(today["mean"], max(half or 0, (high - low) / 2)),
            *(_mean(comparison.outputs.get(name, [])) for name in outputs),
        ]
    return ["", *columns], [list(row) for row in zip(names, *columns.values(), strict=True)]


def source(summary: Summary, result: Result) -> str:
    assert summary.best
    text, improvement = f"From {sentences.source_of(summary.best)}", result["improvement"]
    if summary.planned_estimate and not summary.ended_with_a_final:
        text = f"From {counted(summary.best.replications, 'replication')} after it was picked"
    if improvement and improvement["replications"] != summary.best.replications:
        text += f" ({counted(improvement['replications'], 'pair')} for the gain)"
    if summary.study.has_exact_objective:
        return f"{text}; the objective is exact."
    return f"{text}; {percent(summary.confidence)} interval." if summary.best.telling_interval else f"{text}."


def constraint_lines(best: Best) -> Iterator[str]:
    return (f"{row['constraint']}: {layout.constraint_line(row)}" for row in best["constraints"])


def _mean(values: list[float]) -> str:
    if len(values) < 2:
        return figure(values[0], 4) if values else ""
    return to_within(statistics.mean(values), rough_half_width(statistics.stdev(values), len(values)))
