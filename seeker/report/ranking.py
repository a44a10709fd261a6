"""The leading systems as a table for people."""

import statistics
from itertools import islice

from seeker.digits import at_most, to_within, with_interval
from seeker.phrases import assignments, shown
from seeker.report.estimates import Estimate
from seeker.report.summary import Summary

_DIFFERS = "differs from the first in"
TEXT_COLUMNS = ("status", _DIFFERS)


def ranking(summary: Summary, top: int, width: int, intervals: bool = False) -> tuple[list[str], list[list[str]]]:
    """Headers and rows. Each variable has a column if that fits in so many characters."""
    listed = list(islice(summary.ranked(), min(top, len(summary.evidence.systems))))
    estimates = [summary.estimate(standing.system) for standing in listed]
    systems, paired = [summary.variables[standing.system] for standing in listed], summary.differences_from_best()
    differences = [paired.get(standing.system) for standing in listed]
    half = _usual([each.rough_half_width for each in estimates if each])
    paired_half = _usual([each[1] for each in differences if each])
    means = [_mean(each, half, intervals) if each else "" for each in estimates]
    # Means over different seeds can stand in the wrong order. Where they would, only like is compared with like.
    if (best := summary.best) and any(
        each
        and difference
        and abs(each.mean - best.mean - difference[0]) > (paired_half or 0) / 20 + 1e-9 * abs(best.mean)
        for each, difference in zip(estimates, differences, strict=True)
    ):
        means = []
    figures = {
        "mean": means,
        "reps": [f"{summary.replications_of(each):,}" if each else "" for each in estimates],
        "vs pick": [_signed(each[0], paired_half) if each else "" for each in differences],
        "gap up to": ["" if standing.gap_high is None else at_most(standing.gap_high) for standing in listed],
        "status": [standing.status for standing in listed],
    }
    first = [("system", [str(standing.system) for standing in listed])]
    last = [(header, cells) for header, cells in figures.items() if any(cells)]
    middle = [(name, [shown(values[name]) for values in systems]) for name in summary.study.space.names]
    if sum(max(map(len, (header, *cells))) + 2 for header, cells in first + middle + last) > width:
        changed = ({name: value for name, value in values.items() if value != systems[0][name]} for values in systems)
        middle = [(_DIFFERS, [assignments(values) for values in changed])]
        if not summary.best:  # the first is then shown nowhere else
            middle[0][1][0] = f"({assignments(systems[0])})"
    headers, columns = zip(*first, *middle, *last, strict=True)
    return list(headers), [list(row) for row in zip(*columns, strict=True)]


def _usual(half_widths: list[float | None]) -> float | None:
    known = [half for half in half_widths if half]
    return statistics.median_low(known) if known else None


def _mean(estimate: Estimate, half_width: float | None, with_its_interval: bool) -> str:
    ends = estimate.interval_to_compare if with_its_interval else None
    return with_interval(estimate.mean, *ends) if ends else to_within(estimate.mean, half_width)


def _signed(value: float, half_width: float | None) -> str:
    text = to_within(value, half_width)
    return "+" * (value > 0 and bool(text.strip("0."))) + text
