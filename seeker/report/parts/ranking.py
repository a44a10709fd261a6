"""The leading systems as a table for people."""

from seeker import phrases
from seeker.digits import at_most, to_within, usual_half_width, with_interval
from seeker.phrases import assignments, by_element, shown
from seeker.results.figures.estimates import Estimate
from seeker.results.figures.ranking import RankedSystem
from seeker.results.shape import Variables
from seeker.results.study import StudyResult

_DIFFERS = "differs from the first in"
_MOST_ELEMENTS = 4  # that are named there
TEXT_COLUMNS = ("status", _DIFFERS)


def ranking(result: StudyResult, top: int, width: int, intervals: bool = False) -> tuple[list[str], list[list[str]]]:
    """Headers and rows. Each variable has a column if that fits in so many characters."""
    listed = result.ranking[:top]
    half = usual_half_width(each.estimate.rough_half_width for each in listed if each.estimate)
    paired_half = usual_half_width(each.less_the_pick.rough_half_width for each in listed if each.less_the_pick)
    means = [_mean(each.estimate, half, intervals) if each.estimate else "" for each in listed]
    # Means over different seeds can stand in the wrong order. Where they would, only like is compared with like.
    if result.pick and any(_would_mislead(each, result.pick.estimate.mean, paired_half) for each in listed):
        means = []
    figures = {
        "mean": means,
        "reps": [f"{each.replications:,}" if each.estimate else "" for each in listed],
        "vs pick": [signed(each.less_the_pick.mean, paired_half) if each.less_the_pick else "" for each in listed],
        "gap up to": ["" if each.gap is None else at_most(each.gap) for each in listed],
        "status": [each.status for each in listed],
    }
    first, systems = [("system", [str(each.id) for each in listed])], [each.variables for each in listed]
    last = [(header, cells) for header, cells in figures.items() if any(cells)]
    middle = [(name, [shown(values[name]) for values in systems]) for name in result.study.space.names]
    if sum(max(map(len, (header, *cells))) + 2 for header, cells in first + middle + last) > width:
        middle = [(_DIFFERS, [_differences(values, systems[0]) for values in systems])]
        if not result.pick:  # the first is then shown nowhere else
            middle[0][1][0] = f"({assignments(systems[0])})"
    headers, columns = zip(*first, *middle, *last, strict=True)
    return list(headers), [list(row) for row in zip(*columns, strict=True)]


def _differences(values: Variables, first: Variables) -> str:
    changed = {name: value for name, value in values.items() if value != first[name]}
    if not any(isinstance(value, list) for value in changed.values()):
        return assignments(changed)
    own, others = by_element(changed), by_element(first)
    each = (assignments({name: value}) for name, value in own.items() if value not in (None, others.get(name)))
    return phrases.listed(each, _MOST_ELEMENTS)


def _would_mislead(system: RankedSystem, picks_mean: float, half_width: float | None) -> bool:
    """Whether its printed mean less the pick's is visibly not their printed difference."""
    if not (system.estimate and system.less_the_pick):
        return False
    visible = (half_width or 0) / 20 + 1e-9 * abs(picks_mean)
    return abs(system.estimate.mean - picks_mean - system.less_the_pick.mean) > visible


def _mean(estimate: Estimate, half_width: float | None, with_its_interval: bool) -> str:
    ends = estimate.interval_to_compare if with_its_interval else None
    return with_interval(estimate.mean, *ends) if ends else to_within(estimate.mean, half_width)


def signed(value: float, half_width: float | None) -> str:
    text = to_within(value, half_width)
    return "+" * (value > 0 and bool(text.strip("0."))) + text
