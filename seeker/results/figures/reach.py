"""How far the search got, and signs that it was asked the wrong question."""

import numpy as np

from seeker.results.figures.estimates import Estimate
from seeker.results.figures.summary import Summary
from seeker.results.shape import SearchResult
from seeker.stats.common_seeds import Runs
from seeker.stats.flatness import agree_seed_by_seed, differ_only_by_noise, share_of_equal_means

_NEARLY_ALL, _FEWEST_TO_TELL = 0.9, 10
_FEWEST_LEVELS = 3  # with fewer, every level is an end


def search_result(summary: Summary) -> SearchResult:
    best = summary.best
    visited = len(summary.visited.systems) + len(summary.visited.excluded)
    covers_all = summary.guarantee and summary.guarantee["scope"] == "whole-space"
    return {
        "visited": visited,
        "possible": visited if covers_all else summary.study.space.count,
        "pick_found_at": summary.store.replications.first_visits()[0].get(best.system) if best else None,
        "still_improving": not covers_all and summary.is_still_improving,
    }


def ends_of_ranges(summary: Summary) -> dict[str, tuple[str, object]]:
    """The pick's variables that can go no further: which end each is at, and its value."""
    if not summary.best or summary.state[0] == "searching" or _lies_by_chance(summary, summary.best):
        return {}
    space, point = summary.study.space, summary.visited.points[summary.best.system]
    absent = space.absent(point)
    numbers = [each for each in space.declared if each.level.ordered and each.name not in absent]
    places = ((space.variables[axis], point[axis]) for each in numbers for axis in space.axes[each.name])
    return {
        variable.name: ("highest" if position else "lowest", variable.value(position))
        for variable, position in places
        if variable.size >= _FEWEST_LEVELS and position in (0, variable.size - 1)
    }


def _lies_by_chance(summary: Summary, pick: Estimate) -> bool:
    return not summary.limits and differ_only_by_noise(summary.visited.runs, pick.deviation or 0)


def how_nearly_all_scored_the_same(runs: Runs) -> str | None:
    """By their means, or else seed by seed."""
    k = len(runs.count)
    if k < _FEWEST_TO_TELL:
        return None
    if (share := share_of_equal_means(runs)) >= _NEARLY_ALL:
        return f"{round(share * k):,} of {k:,}"
    return "on the same seeds" if agree_seed_by_seed(runs, _NEARLY_ALL) else None


def has_never_passed(summary: Summary) -> bool:
    """Of the pick, where the objective is a condition. One that is minimized passes by being false."""
    return bool(summary.best and summary.best.mean == (not summary.study.maximize))


def stands_out(summary: Summary) -> bool:
    """Whether the pick's mean is better than most systems'."""
    usual = float(np.median(summary.visited.runs.moments.mean))
    return bool(summary.best and summary.study.sign * summary.best.mean > usual)
