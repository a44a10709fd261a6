"""A suite's result as Markdown. `picks` has each solver's final gaps, by function and instance."""

import numpy as np

from seeker.phrases import figure
from tests.benchmarks.outside.records import AUTO
from tests.benchmarks.outside.scores import floored_mean, mean_ranks, ratio_with_error
from tests.benchmarks.tables import table


def result_table(suite, picks):
    floor, rival = suite.floors[0], _rival(suite, picks)
    means = {solver: floored_mean(gaps, floor, axis=1) for solver, gaps in picks.items()}
    ratios = means[AUTO] / means[rival]
    rows = [
        [_named(function), *(_short(each[row]) for each in means.values()), f"{ratios[row]:.2f}"]
        for row, function in enumerate(suite.functions)
    ]
    for each in suite.floors:
        ratio, error = ratio_with_error(picks[AUTO], picks[rival], each)
        overall = [_short(floored_mean(gaps, each)) for gaps in picks.values()]
        rows.append(_bold(f"geometric mean of gap + {each}", *overall, f"{ratio:.2f} ± {error:.2f}"))
    for label, functions in {"mean rank": suite.functions, **suite.subsets}.items():
        rows.append([*_bold(label, *(f"{rank:.2f}" for rank in mean_ranks(suite, picks, functions).values())), ""])
    return table(["Problem", "`auto`", *suite.peers, f"`auto` / {rival}"], rows)


def losses(suite, picks, milliseconds):
    floor, rival = suite.floors[0], _rival(suite, picks)
    ratios = floored_mean(picks[AUTO], floor, axis=1) / floored_mean(picks[rival], floor, axis=1)
    return (
        f"`auto` is behind {rival} on {np.sum(ratios.round(2) > 1)} of {len(ratios)} problems. Its worst ratio is "
        f"{ratios.max():.2f}, on {_named(suite.functions[ratios.argmax()])}. "
        f"It computes for {milliseconds:.1f} ms for each replication."
    )


def headline(suite, picks):
    """Against the best peer by each of the two measures, which need not be the same one."""
    floor, ranks = suite.floors[0], mean_ranks(suite, picks)
    by_gap, by_rank = _best_by_gap(suite, picks), min(suite.peers, key=ranks.get)
    own, other = (_short(floored_mean(picks[solver], floor)) for solver in (AUTO, by_gap))
    return (
        f"{suite.title}: gap {own} against {other} for {by_gap}, "
        f"rank {ranks[AUTO]:.2f} against {ranks[by_rank]:.2f} for {by_rank}."
    )


def _rival(suite, picks):
    return suite.rival or _best_by_gap(suite, picks)


def _best_by_gap(suite, picks):
    return min(suite.peers, key=lambda peer: floored_mean(picks[peer], suite.floors[0]))


def _named(function):
    return function if isinstance(function, str) else f"f{function}"


def _short(value):
    return figure(float(value), 3)


def _bold(*cells):
    return [f"**{cell}**" for cell in cells]
