"""The leading systems as a table for people."""

from itertools import islice

from seeker.phrases import assignments, figure, written
from seeker.report.summary import Summary

_DIFFERS = "differs from the first in"
TEXT_COLUMNS = ("status", _DIFFERS)


def ranking(summary: Summary, top: int, width: int, intervals: bool = False) -> tuple[list[str], list[list[str]]]:
    """Headers and rows. Each variable has a column if that fits in so many characters."""
    shown = list(islice(summary.ranked(), min(top, len(summary.evidence.systems))))
    estimates = [summary.estimate(standing.system) for standing in shown]
    spans = [each.interval_to_compare if each and intervals else None for each in estimates]
    differences, systems = summary.differences_from_best(), [summary.variables[standing.system] for standing in shown]
    figures = {
        "mean": [figure(each.mean) if each else "" for each in estimates],
        "±": [_reach(each.mean, span) if each and span else "" for each, span in zip(estimates, spans, strict=True)],
        "reps": [f"{each.replications:,}" if each else "" for each in estimates],
        # Means over different numbers of seeds can stand in the wrong order; this compares like with like.
        "vs pick": [_signed(differences[each.system]) if each.system in differences else "" for each in shown],
        "gap up to": ["" if standing.gap_high is None else figure(standing.gap_high, 3) for standing in shown],
        "status": [standing.status for standing in shown],
    }
    first = [("system", [str(standing.system) for standing in shown])]
    last = [(header, cells) for header, cells in figures.items() if any(cells)]
    middle = [(name, [written(values[name]) for values in systems]) for name in summary.study.space.names]
    if sum(max(map(len, (header, *cells))) + 2 for header, cells in first + middle + last) > width:
        changed = ({name: value for name, value in values.items() if value != systems[0][name]} for values in systems)
        middle = [(_DIFFERS, [assignments(values) for values in changed])]
        if not summary.best:  # the first is then shown nowhere else
            middle[0][1][0] = f"({assignments(systems[0])})"
    headers, columns = zip(*first, *middle, *last, strict=True)
    return list(headers), [list(row) for row in zip(*columns, strict=True)]


def _reach(mean: float, ends: tuple[float, float]) -> str:
    return figure(max(mean - ends[0], ends[1] - mean), 2)


def _signed(value: float) -> str:
    return "+" * (value > 0) + figure(value, 3)
