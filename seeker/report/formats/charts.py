"""The page's charts, as inline SVG. Each draws a bounded number of marks, whatever the study's size."""

import io
import math
import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from operator import sub
from typing import TYPE_CHECKING, Any, ParamSpec

from seeker.digits import to_within
from seeker.phrases import printable, short_exponent, shortened, written
from seeker.results.background import Effect, SearchProgress
from seeker.results.figures.distributions import Distribution

if TYPE_CHECKING:
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

_ITEMS_IN_A_ROW = 10
_Arguments = ParamSpec("_Arguments")
_BLUE, _GREEN, _GREY = "#2b6cb0", "#1b7f4d", "#9aa6b2"
_STYLE = {
    "svg.fonttype": "none", "text.parse_math": False, "font.size": 9, "axes.spines.top": False,
    "axes.spines.right": False, "axes.formatter.limits": (-4, 8), "legend.frameon": False,
}  # fmt: skip


def _as_svg(draw: Callable[_Arguments, "Figure"]) -> Callable[_Arguments, str]:
    @wraps(draw)
    def svg(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> str:
        from matplotlib.style import context

        style: Any = _STYLE | {"svg.hashsalt": draw.__name__}
        # A notebook's own style is set aside. The browser sets the text, so letters that the font lacks do no harm.
        with context(style, after_reset=True), warnings.catch_warnings(action="ignore"), io.StringIO() as file:
            draw(*arguments, **keywords).savefig(
                file, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"])
            )
            text = file.getvalue()
        text = re.sub(r' xmlns(:\w+)?="[^"]*"', "", text[text.index("<svg") :], count=2)
        # Its one rule, for `*`, would hold for the whole page.
        return re.sub("<style.*?</style>", "", text, count=1).replace("<svg", '<svg stroke-linejoin="round"', 1)

    return svg


def _canvas(height: float) -> "Figure":
    from matplotlib.figure import Figure

    return Figure(figsize=(8, height), layout="constrained")


def _label(text: str, most: int = 24) -> str:
    return shortened(printable(text), most)


def _label_log_axis(axis: "Axis") -> None:
    """Matplotlib's own labels are formulas, which are not parsed here."""
    from matplotlib.ticker import LogLocator, NullFormatter

    low, high = axis.get_data_interval()
    axis.set_major_locator(LogLocator(subs=(1,) if high > 30 * low else (1, 2, 5), numticks=6))
    axis.set_major_formatter(lambda value, _: short_exponent(f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


@_as_svg
def profile(name: str, vectors: Mapping[str, Sequence[float]], is_logarithmic: bool) -> "Figure":
    figure = _canvas(2.4)
    axes = figure.subplots()
    for whose, values in vectors.items():
        edges = [index - 0.5 for index in range(len(values) + 1)]
        style: Any = {"color": _GREEN, "linewidth": 2} if whose == "pick" else {"color": _GREY, "linestyle": "--"}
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
    axes.set(xlabel="element", ylabel=_label(name))
    figure.legend(loc="outside upper right", ncols=2)
    return figure


@_as_svg
def sequence(name: str, orders: Mapping[str, Sequence[str]]) -> "Figure":
    """An item keeps its shade in each, which shows how far it has moved."""
    from matplotlib import colormaps

    first = next(iter(orders.values()))
    across = min(len(first), _ITEMS_IN_A_ROW)
    down = math.ceil(len(first) / across)
    figure = _canvas(0.45 * down * len(orders) + 0.3 * len(orders))
    for axes, (whose, items) in zip(figure.subplots(len(orders), squeeze=False).ravel(), orders.items(), strict=True):
        for place, item in enumerate(items):
            row, column = divmod(place, across)
            shade = colormaps["Greens"](0.55 - 0.5 * first.index(item) / len(first))
            left, top = column + 0.03, -row - 0.08
            corners = [(0, 0), (0.84, 0), (0.94, -0.42), (0.84, -0.84), (0, -0.84)]
            axes.fill(*zip(*((left + x, top + y) for x, y in corners), strict=True), facecolor=shade, edgecolor=_GREY)
            axes.text(left + 0.44, top - 0.42, _label(item, 110 // across), ha="center", va="center", fontsize=8)
        axes.set(xlim=(0, across), ylim=(-down, 0))
        axes.set_title(f"{_label(name)} ({whose})", loc="left", fontsize=9)
        axes.set_axis_off()
    return figure


@_as_svg
def progress(search: SearchProgress) -> "Figure":
    figure = _canvas(3)
    axes = figure.subplots()
    axes.plot(*zip(*search.means, strict=True), ".", color=_GREY, markersize=3, label="a system's mean")
    axes.step(*zip(*search.best_so_far, strict=True), where="post", color=_BLUE, label="best so far")
    if search.pick:
        axes.plot(*search.pick, "*", color=_GREEN, markersize=13, label="the pick")
    low, high = search.of_interest
    if margin := 0.1 * (high - low):
        axes.set_ylim(low - margin, high + margin)
    axes.set(xlabel="replications of the search", ylabel="objective")
    figure.legend(loc="outside upper right", ncols=3)
    return figure


@_as_svg
def intervals(
    labels: Sequence[str], means: Sequence[float], ends: Sequence[tuple[float, float] | None], title: str
) -> "Figure":
    figure = _canvas(0.8 + 0.24 * len(labels))
    axes = figure.subplots()
    for row, (mean, span) in enumerate(zip(means, ends, strict=True)):
        reach = span and [[max(mean - span[0], 0)], [max(span[1] - mean, 0)]]
        axes.errorbar(
            mean,
            -row,
            xerr=reach,
            fmt="o",
            color=_BLUE if row else _GREEN,
            markersize=4,
            capsize=2,
        )
    axes.set_yticks(range(0, -len(labels), -1), labels)
    axes.set(xlabel=title, ylim=(0.4 - len(labels), 0.6))
    axes.grid(axis="x", color="#e4e8ec")
    return figure


@_as_svg
def profiles(effects: Sequence[Effect]) -> "Figure":
    across = min(len(effects), 4 if len(effects) in (4, 7, 8) else 3)
    down = math.ceil(len(effects) / across)
    figure = _canvas(2.1 * down)
    panels = figure.subplots(down, across, squeeze=False, sharey=True).ravel()
    for axes, effect in zip(panels, effects, strict=False):
        if effect.ordered:
            axes.fill_between(effect.levels, effect.low, effect.high, color=_BLUE, alpha=0.15, linewidth=0)
            axes.plot(effect.levels, effect.means, color=_BLUE)
            axes.plot(effect.levels[effect.own], effect.means[effect.own], "*", color=_GREEN, markersize=11)
            if effect.is_logarithmic:
                axes.set_xscale("log")
                _label_log_axis(axes.xaxis)
        else:
            places = range(len(effect.levels))
            reach = list(map(sub, effect.means, effect.low)), list(map(sub, effect.high, effect.means))
            axes.errorbar(places, effect.means, reach, fmt="o", color=_BLUE)
            axes.plot(effect.own, effect.means[effect.own], "*", color=_GREEN, markersize=11, zorder=3)
            axes.set_xticks(places, [_label(written(level), 12) for level in effect.levels], rotation=30, ha="right")
            axes.margins(x=0.25)
        axes.set_xlabel(_label(effect.name))
    means = [mean for effect in effects for mean in effect.means]
    if margin := 0.12 * (max(means) - min(means)):
        panels[0].set_ylim(min(means) - margin, max(means) + margin)
    for axes in panels[len(effects) :]:
        axes.remove()
    figure.supylabel("objective", fontsize=9)
    return figure


@_as_svg
def histogram(distribution: Distribution) -> "Figure":
    assert distribution.histogram
    figure, (counts, edges), mean = _canvas(2.3), distribution.histogram, distribution.mean
    axes = figure.subplots()
    axes.hist(edges[:-1], bins=edges, weights=counts, color=_BLUE, alpha=0.7, rwidth=0.93)
    axes.axvline(mean, color=_GREEN, label=f"mean {to_within(mean, distribution.rough_half_width)}")
    axes.set(xlabel=_label(distribution.name, 60), ylabel="replications")
    axes.legend()
    return figure
