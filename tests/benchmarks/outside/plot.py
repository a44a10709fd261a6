"""The plot of gap against replications, with a panel for each suite, drawn from whatever is stored."""

from tests.benchmarks.outside.records import AUTO
from tests.benchmarks.outside.run import checkpoints
from tests.benchmarks.outside.scores import floored_mean, gaps_of
from tests.benchmarks.outside.solvers import PEERS
from tests.benchmarks.outside.suites import SUITES
from tests.support.studies import ROOT

_PATH = ROOT / "docs" / "outside-suites.png"
_ROWS, _COLUMNS = 2, 3
_STYLES = {AUTO: {"color": "black", "marker": "o", "linewidth": 2.5, "zorder": 3}} | {
    peer: {"color": f"C{index}", "marker": "s^vDP"[index], "markersize": 4} for index, peer in enumerate(PEERS)
}


def redraw(path=_PATH):
    from matplotlib.figure import Figure

    figure, lines = Figure(figsize=(12, 7), layout="constrained"), {}
    for suite, panel in zip(SUITES.values(), figure.subplots(_ROWS, _COLUMNS).flat, strict=True):
        lines |= _draw(suite, panel)
    solvers = [solver for solver in _STYLES if solver in lines]
    figure.legend([*map(lines.get, solvers)], solvers, loc="outside upper center", ncols=len(solvers), frameon=False)
    figure.savefig(path, dpi=90)


def _draw(suite, panel):
    from matplotlib.ticker import LogLocator, NullFormatter

    floor, lines = suite.floors[0], {}
    for solver, gaps in gaps_of(suite).items():
        means = floored_mean(gaps, floor, axis=(0, 1))
        (lines[solver],) = panel.plot(checkpoints(suite.budget), means, **_STYLES[solver])
    panel.set(title=suite.title, xlabel="Replications", ylabel=f"Geometric mean of gap + {floor}", yscale="log")
    panel.yaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}", minor_formatter=NullFormatter())
    panel.grid(alpha=0.3)
    return lines
