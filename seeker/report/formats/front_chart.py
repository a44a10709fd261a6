"""The trade-off chart: one panel for each pair of objectives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import TYPE_CHECKING, Any

from seeker.report.formats.drawing import BLUE, GREEN, GREY, as_svg, canvas, label_of
from seeker.results.background import OtherSystem
from seeker.results.figures.objectives import SystemFigures
from seeker.study.objectives import Objective

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_ORANGE = "#c2570c"
_HEIGHTS = {2: 4.4, 3: 6.2, 4: 7.4}  # inches, by the number of objectives
_MARGIN = 0.03  # of the range of the means, for each objective: smaller panels need more for their letters
_MOST_FOR_INTERVALS = 0.15  # of that range; a longer interval runs off the chart
_LETTER = 0.035  # of the page's width: the room that one needs
_OFFSET = 8  # points, from a mark to its letter


@dataclass(frozen=True)
class TradeOff:
    objectives: Sequence[Objective]
    members: Sequence[SystemFigures]
    letters: Mapping[int, str]  # by id, of the listed members. Only they are drawn with intervals.
    today: SystemFigures | None
    others: Sequence[OtherSystem]
    title: str  # of the members, in the legend


@as_svg
def trade_off(chart: TradeOff) -> "Figure":
    objectives, side = chart.objectives, len(chart.objectives) - 1
    figure = canvas(_HEIGHTS[len(objectives)])
    grid = figure.add_gridspec(side, side)
    for column, row in combinations(range(len(objectives)), 2):
        axes = figure.add_subplot(grid[row - 1, column])
        across, up = objectives[column], objectives[row]
        _panel(axes, chart, across, up)
        axes.set_xlabel(_title(across) if row == side else "")
        axes.set_ylabel("" if column else _title(up))
        axes.tick_params(labelbottom=row == side, labelleft=not column)
        axes.locator_params(nbins=8 // side + 2)
    handles, names = figure.axes[0].get_legend_handles_labels()
    place: Any = {"loc": "upper right"} if side > 1 else {"loc": "outside upper right", "ncols": 3}
    figure.legend(handles[::-1], names[::-1], **place)
    return figure


def _panel(axes: "Axes", chart: TradeOff, across: Objective, up: Objective) -> None:
    x, y, is_only = across.name, up.name, len(chart.objectives) == 2
    axes.set(xlim=_view(chart, x), ylim=_view(chart, y))
    for seems_feasible, marker, name in (
        (False, "x", "seems infeasible"),
        (True, ".", "others, as the search saw them"),
    ):
        if own := [(each.means[x], each.means[y]) for each in chart.others if each.seems_feasible == seems_feasible]:
            axes.plot(*zip(*own, strict=True), marker, color=GREY, alpha=0.55, markersize=4, mew=0.6, label=name)
    if today := chart.today:
        if is_only:
            corner = axes.get_xlim()[across.maximize], axes.get_ylim()[up.maximize]
            sides = [corner[0], today.means[x]], corner[1], today.means[y]
            axes.fill_between(*sides, color=GREEN, alpha=0.08, linewidth=0, label="better than today's means")
        _intervals(axes, today, x, y, _ORANGE)
        axes.plot(
            today.means[x], today.means[y], "D", color=_ORANGE, mfc="none", mew=1.6, ms=8, label="today", zorder=4
        )
    places = [(member.means[x], member.means[y]) for member in chart.members]
    rest = "the rest of the front" if len(chart.letters) < len(places) else None
    axes.plot(
        *zip(*places, strict=True), marker=".", ls="-" * is_only, color=BLUE, alpha=0.45, linewidth=0.8, label=rest
    )
    listed = [member for member in chart.members if member.id in chart.letters]
    for member in listed:
        _intervals(axes, member, x, y, BLUE)
    places = [(member.means[x], member.means[y]) for member in listed]
    axes.plot(*zip(*places, strict=True), "o", color=BLUE, markersize=5 if is_only else 4, label=chart.title)
    _letters(axes, chart, [chart.letters[member.id] for member in listed], places, (across.sign, up.sign))


def _intervals(axes: "Axes", system: SystemFigures, x: str, y: str, colour: str) -> None:
    ends, style = system.json["intervals"], dict[str, Any](color=colour, alpha=0.55, linewidth=1, markersize=5)
    if (own := ends[x]) and own[0] < own[1]:
        axes.plot(own, [system.means[y]] * 2, marker="|", **style)
    if (own := ends[y]) and own[0] < own[1]:
        axes.plot([system.means[x]] * 2, own, marker="_", **style)


def _letters(
    axes: "Axes", chart: TradeOff, letters: list[str], places: list[tuple[float, float]], better: tuple[int, int]
) -> None:
    """Each on the side where a front is empty, unless another letter or mark is there."""
    reach = _LETTER * (len(chart.objectives) - 1) / 2
    marks = [complex(*axes.transLimits.transform(place)) for place in places]
    taken = list(marks)
    sides = [complex(better[0] * x, better[1] * y) for x, y in ((1, 1), (-1, -1), (-1, 1), (1, -1))]
    for letter, place, mark in zip(letters, places, marks, strict=True):
        room = {side: min(reach, *(abs(mark + side * reach - other) for other in taken)) for side in sides}
        side = max(sides, key=room.__getitem__)
        taken.append(mark + side * reach)
        offset = _OFFSET * side.real, _OFFSET * side.imag
        axes.annotate(letter, place, offset, textcoords="offset points", ha="center", va="center", weight="bold")


def _view(chart: TradeOff, name: str) -> tuple[float, float]:
    systems = [*chart.members, *filter(None, [chart.today])]
    low, high = min(each.means[name] for each in systems), max(each.means[name] for each in systems)
    ends = [end for each in systems for end in each.json["intervals"][name] or ()] or [low]
    size = high - low or 2 * (max(ends) - min(ends)) / _MOST_FOR_INTERVALS or abs(low) or 1
    low = max(min(low, *ends), low - _MOST_FOR_INTERVALS * size)
    high = min(max(high, *ends), high + _MOST_FOR_INTERVALS * size)
    margin = _MARGIN * len(chart.objectives) * size
    return low - margin, high + margin


def _title(objective: Objective) -> str:
    """The arrow turns with an upright axis's title."""
    name = label_of(objective.name)
    return f"{name} (better \u2192)" if objective.maximize else f"{name} (\u2190 better)"
