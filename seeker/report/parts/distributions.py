"""How a system's values vary from run to run."""

from collections.abc import Iterator, Sequence
from functools import partial

from seeker.digits import to_within
from seeker.report.formats import charts
from seeker.report.formats.blocks import Block, Figure, Grid
from seeker.results.figures.distributions import QUANTILES, Distribution


def distribution_blocks(distributions: Sequence[Distribution]) -> Iterator[Block]:
    if varied := next((each for each in distributions if each.histogram), None):
        yield Figure(f"The distribution of the {varied.name}", partial(charts.histogram, varied))
    rows = [
        [
            each.name,
            f"{each.replications:,}",
            *(to_within(x, each.rough_half_width) for x in (each.mean, *each.quantiles)),
        ]
        for each in distributions
    ]
    if rows:
        yield Grid(["all replications", "n", "mean", *QUANTILES], rows)
