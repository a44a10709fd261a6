"""The page's charts, as inline SVG. Each draws a bounded number of marks, whatever the study's size."""

import math
from collections.abc import Mapping, Sequence
from operator import sub
from typing import TYPE_CHECKING, Any

from seeker.digits import to_within
from seeker.phrases import short_exponent, written
from seeker.report.formats.drawing import BLUE, GREEN, GREY, as_svg, canvas, label_of
from seeker.results.background import Effect, SearchProgress
from seeker.results.figures.distributions import Distribution

if TYPE_CHECKING:
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

_ITEMS_IN_A_ROW = 10


def _label_log_axis(axis: "Axis") -> None:
    """Matplotlib's own labels are formulas, which are not parsed here."""
    from matplotlib.ticker import LogLocator, NullFormatter

    low, high = axis.get_data_interval()
    axis.set_major_locator(LogLocator(subs=(1,) if high > 30 * low else (1, 2, 5), numticks=6))
    axis.set_major_formatter(lambda value, _: short_exponent(f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


@as_svg
def profile(name: str, vectors: Mapping[str, Sequence[float]], is_logarithmic: bool) -> "Figure":
    figure = canvas(2.4)
    axes = figure.subplots()
    for whose, values in vectors.items():
        edges = [index - 0.5 for index in range(len(values) + 1)]
        style: Any = {"color": GREEN, "linewidth": 2} if whose == "pick" else {"color": GREY, "linestyle": "--"}
        axes.stairs(values, edges, baseline=None, label=whose, **style)
    if is_logarithmic:
        axes.set_yscale("log")
        _label_log_axis(axes.yaxis)
    else:
        every = [value for values in vectors.values() for value in values]
        axes.locator_params("y", integer=all(isinstance(value, int) for value in every))
        axes.update_datalim([(0, 0)])
        axes.autoscale_view()
    axes.locator_params("x", integer=True)
    axes.set(xlabel="element", ylabel=label_of(name))
    figure.legend(loc="outside upper right", ncols=2)
    return figure


@as_svg
def sequence(name: str, orders: Mapping[str, Sequence[str]]) -> "Figure":
    """An item keeps its shade in each, which shows how far it has moved."""
    from matplotlib import colormaps

    first = next(iter(orders.values()))
    across = min(len(first), _ITEMS_IN_A_ROW)
    down = math.ceil(len(first) / across)
    figure = canvas(0.45 * down * len(orders) + 0.3 * len(orders))
    for axes, (whose, items) in zip(figure.subplots(len(orders), squeeze=False).ravel(), orders.items(), strict=True):
        for place, item in enumerate(items):
            row, column = divmod(place, across)
            shade = colormaps["Greens"](0.55 - 0.5 * first.index(item) / len(first))
            left, top = column + 0.03, -row - 0.08
            corners = [(0, 0), (0.84, 0), (0.94, -0.42), (0.84, -0.84), (0, -0.84)]
            axes.fill(*zip(*((left + x, top + y) for x, y in corners), strict=True), facecolor=shade, edgecolor=GREY)
            axes.text(
                left + 0.44, top - 0.42, label_of(written(item), 110 // across), ha="center", va="center", fontsize=8
            )
        axes.set(xlim=(0, across), ylim=(-down, 0))
        axes.set_title(f"{label_of(name)} ({whose})", loc="left", fontsize=9)
        axes.set_axis_off()
    return figure


@as_svg
def progress(search: SearchProgress) -> "Figure":
    figure = canvas(3)
    axes = figure.subplots()
    axes.plot(*zip(*search.means, strict=True), ".", color=GREY, markersize=3, label="a system's mean")
    axes.step(*zip(*search.best_so_far, strict=True), where="post", color=BLUE, label="best so far")
    if search.pick:
        axes.plot(*search.pick, "*", color=GREEN, markersize=13, label="the pick")
    low, high = search.of_interest
    if margin := 0.1 * (high - low):
        axes.set_ylim(low - margin, high + margin)
    axes.set(xlabel="replications of the search", ylabel="objective")
    figure.legend(loc="outside upper right", ncols=3)
    return figure


@as_svg
def intervals(
    labels: Sequence[str], means: Sequence[float], ends: Sequence[tuple[float, float] | None], title: str
) -> "Figure":
    figure = canvas(0.8 + 0.24 * len(labels))
    axes = figure.subplots()
    for row, (mean, span) in enumerate(zip(means, ends, strict=True)):
        reach = span and [[max(mean - span[0], 0)], [max(span[1] - mean, 0)]]
        axes.errorbar(
            mean,
            -row,
            xerr=reach,
            fmt="o",
            color=BLUE if row else GREEN,
            markersize=4,
            capsize=2,
        )
    axes.set_yticks(range(0, -len(labels), -1), labels)
    axes.set(xlabel=title, ylim=(0.4 - len(labels), 0.6))
    axes.grid(axis="x", color="#e4e8ec")
    return figure


@as_svg
def profiles(effects: Sequence[Effect]) -> "Figure":
    across = min(len(effects), 4 if len(effects) in (4, 7, 8) else 3)
    down = math.ceil(len(effects) / across)
    figure = canvas(2.1 * down)
    panels = figure.subplots(down, across, squeeze=False, sharey=True).ravel()
    for axes, effect in zip(panels, effects, strict=False):
        if effect.ordered:
            axes.fill_between(effect.levels, effect.low, effect.high, color=BLUE, alpha=0.15, linewidth=0)
            axes.plot(effect.levels, effect.means, color=BLUE)
            axes.plot(effect.levels[effect.own], effect.means[effect.own], "*", color=GREEN, markersize=11)
            if effect.is_logarithmic:
                axes.set_xscale("log")
                _label_log_axis(axes.xaxis)
        else:
            places = range(len(effect.levels))
            reach = list(map(sub, effect.means, effect.low)), list(map(sub, effect.high, effect.means))
            axes.errorbar(places, effect.means, reach, fmt="o", color=BLUE)
            axes.plot(effect.own, effect.means[effect.own], "*", color=GREEN, markersize=11, zorder=3)
            axes.set_xticks(places, [label_of(written(level), 12) for level in effect.levels], rotation=30, ha="right")
            axes.margins(x=0.25)
        axes.set_xlabel(label_of(effect.name))
    means = [mean for effect in effects for mean in effect.means]
    if margin := 0.12 * (max(means) - min(means)):
        panels[0].set_ylim(min(means) - margin, max(means) + margin)
    for axes in panels[len(effects) :]:
        axes.remove()
    figure.supylabel("objective", fontsize=9)
    return figure


@as_svg
def histogram(distribution: Distribution) -> "Figure":
    assert distribution.histogram
    figure, (counts, edges), mean = canvas(2.3), distribution.histogram, distribution.mean
    axes = figure.subplots()
    axes.hist(edges[:-1], bins=edges, weights=counts, color=BLUE, alpha=0.7, rwidth=0.93)
    axes.axvline(mean, color=GREEN, label=f"mean {to_within(mean, distribution.rough_half_width)}")
    axes.set(xlabel=label_of(distribution.name, 60), ylabel="replications")
    axes.legend()
    return figure
