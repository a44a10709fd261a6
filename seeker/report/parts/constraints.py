"""How a system stands with a constraint on an output, in words."""

from collections.abc import Iterator, Sequence

from seeker.digits import bound, to_within
from seeker.phrases import figure
from seeker.report.formats.blocks import Grid
from seeker.results.shape import ConstraintResult


def constraints_grid(rows: Sequence[ConstraintResult]) -> Iterator[Grid]:
    cells = [[row["constraint"], *[*_figures(row), "", ""][:3], _verdict(row)] for row in rows]
    if cells:
        yield Grid(["constraint", "estimate", "confidence limit", "margin", ""], cells)


def _verdict(row: ConstraintResult) -> str:
    estimate, limit = row["estimate"], row["limit"]
    if row["met"] or limit is None:
        return "met" if row["met"] else "not shown"
    if limit == estimate:
        return "violated"
    # The limit lies from the estimate towards the bad side.
    return "seems violated" if (estimate - row["bound"]) * (limit - estimate) > 0 else "not shown"


def _figures(row: ConstraintResult) -> list[str]:
    """The estimate; then the limit and the margin, if there are any, rounded to the cautious side."""
    estimate, limit, margin = row["estimate"], row["limit"], row["margin"]
    if limit is None or margin is None:
        return [figure(estimate, 4)]
    reach = abs(limit - estimate)
    return [to_within(estimate, reach), bound(limit, reach, upper=limit > estimate), bound(margin, reach, upper=False)]


def constraint_cell(row: ConstraintResult) -> str:
    return f"{_figures(row)[0]}: {_verdict(row)}"


def constraint_line(row: ConstraintResult) -> str:
    estimate, *more = _figures(row)
    if not more:
        return f"estimate {estimate}, from too few replications for a limit"
    return f"estimate {estimate}, limit {more[0]}, margin {more[1]}: {_verdict(row)}"
