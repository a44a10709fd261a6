"""How far the search got, and signs that it was asked the wrong question."""

from collections.abc import Iterator

import numpy as np

from seeker.phrases import counted, listed, shown
from seeker.report.shape import SearchResult
from seeker.report.summary import Summary
from seeker.stats.normality import commonest_shares

_NEARLY_ALL, _FEWEST_TO_TELL = 0.9, 10
_LIKE_NOISE = 2.5  # the variance among the systems' means, over what noise alone gives
_FEWEST_LEVELS = 3  # with fewer, every level is an end


def search_result(summary: Summary) -> SearchResult:
    evidence, best = summary.evidence, summary.best
    visited = len(evidence.systems) + len(evidence.excluded)
    covers_all = summary.guarantee and summary.guarantee["scope"] == "whole-space"
    return {
        "visited": visited,
        "possible": visited if covers_all else summary.study.space.count,
        "pick_found_at": summary.store.replications.first_visits()[0].get(best.system) if best else None,
        "still_improving": not covers_all and summary.is_still_improving,
    }


def search_sentence(search: SearchResult) -> str:
    visited, possible, found = search["visited"], search["possible"], search["pick_found_at"]
    reach = counted(visited, "system")
    if possible is not None:
        of = f"{possible:,}" if possible < 1e12 else f"about 10^{len(str(possible)) - 1}"
        reach = f"all {reach}" if possible == visited else f"{visited:,} of {of} systems"
    parts = [f"The search visited {reach}", *([f"found the pick at replication {found:,}"] if found else [])]
    if possible != visited:
        parts.append("was still improving" if search["still_improving"] else "had stopped improving")
    return f"{', '.join(parts[:-1])}{' and ' * (len(parts) > 1)}{parts[-1]}."


def ends_of_ranges(summary: Summary) -> dict[str, tuple[str, object]]:
    """The pick's variables that can go no further: which end each is at, and its value."""
    if not summary.best or summary.state[0] == "searching" or _differ_only_by_noise(summary):
        return {}
    places = zip(summary.study.space.variables, summary.evidence.points[summary.best.system], strict=True)
    return {
        variable.name: ("highest" if position else "lowest", variable.value(position))
        for variable, position in places
        if variable.ordered and variable.size >= _FEWEST_LEVELS and position in (0, variable.size - 1)
    }


def _differ_only_by_noise(summary: Summary) -> bool:
    """Then it is chance where the pick lies."""
    runs, deviation = summary.evidence.runs, summary.best and summary.best.deviation
    means, shared = runs.levelled()
    noise = (deviation or 0) ** 2 * (1 - shared) * float(np.mean(1 / runs.count))
    return len(means) > 1 and not summary.limits and bool(means.var(ddof=1) < _LIKE_NOISE * noise)


def doubts_about_the_search(summary: Summary) -> Iterator[str]:
    if same := _how_nearly_all_scored_the_same(summary):
        yield (
            f"Nearly all systems scored the same ({same}), so the search had little to steer by. Check that the "
            "variables reach the model. For a pass-or-fail objective, search on the margin by which a run passes."
        )
    elif ends := ends_of_ranges(summary):
        which = listed((f"{name}={shown(value)} is its {end}" for name, (end, value) in ends.items()), 6)
        yield f"The pick is at the edge of a range ({which}). If that can be widened, a better system may lie beyond."


def _how_nearly_all_scored_the_same(summary: Summary) -> str | None:
    """By their means, or else seed by seed."""
    runs, k = summary.evidence.runs, len(summary.evidence.systems)
    if k < _FEWEST_TO_TELL:
        return None
    if (share := float(commonest_shares(runs.moments.mean, np.array([k]))[0])) >= _NEARLY_ALL:
        return f"{round(share * k):,} of {k:,}"
    order = np.flatnonzero(runs.seeds >= 0)[np.argsort(runs.seeds[runs.seeds >= 0], kind="stable")]
    count = np.unique(runs.seeds[order], return_counts=True)[1]
    if (others := int((count - 1).sum())) < k / 2:
        return None
    agreeing = float((commonest_shares(runs.values[order], count) * count - 1).sum())
    return "on the same seeds" if agreeing >= _NEARLY_ALL * others else None
