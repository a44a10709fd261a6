"""Sentences and tables for a terminal, in which a user's text stays text."""

from collections.abc import Collection, Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from seeker.digits import bound, to_within
from seeker.phrases import figure, printable
from seeker.report.shape import ConstraintResult


def say(console: Console, text: str = "", style: str = "") -> None:
    # Unbroken in a file or a pipe, so that a sentence can be searched for.
    console.print(Text(printable(text), style), soft_wrap=not console.is_terminal)


def text_table(headers: Sequence[str], rows: Iterable[Sequence[str]], left: Collection[str] = ()) -> Table:
    table = Table(box=box.SIMPLE_HEAD, padding=(0, 1), pad_edge=False, collapse_padding=True)
    for header in headers:
        table.add_column(Text(printable(header)), justify="left" if header in left else "right", overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    return table


def constraint_verdict(row: ConstraintResult) -> str:
    estimate, limit = row["estimate"], row["limit"]
    if row["met"] or limit is None:
        return "met" if row["met"] else "not shown"
    if limit == estimate:
        return "violated"
    # The limit lies from the estimate towards the bad side.
    return "seems violated" if (estimate - row["bound"]) * (limit - estimate) > 0 else "not shown"


def constraint_figures(row: ConstraintResult) -> list[str]:
    """The estimate; then the limit and the margin, if there are any, rounded to the cautious side."""
    estimate, limit, margin = row["estimate"], row["limit"], row["margin"]
    if limit is None or margin is None:
        return [figure(estimate, 4)]
    reach = abs(limit - estimate)
    return [to_within(estimate, reach), bound(limit, reach, upper=limit > estimate), bound(margin, reach, upper=False)]


def constraint_line(row: ConstraintResult) -> str:
    estimate, *more = constraint_figures(row)
    if not more:
        return f"estimate {estimate}, from too few replications for a limit"
    return f"estimate {estimate}, limit {more[0]}, margin {more[1]}: {constraint_verdict(row)}"
