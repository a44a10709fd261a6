"""Sentences and tables for a terminal, in which a user's text stays text."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from seeker.phrases import figure, printable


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


def constraint_line(row: Mapping[str, Any]) -> str:
    if row["limit"] is None:
        return f"estimate {figure(row['estimate'], 4)}, from too few replications for a limit"
    violated = (row["estimate"] - row["bound"]) * (row["limit"] - row["estimate"]) > 0 or row["limit"] == row[
        "estimate"
    ]
    verdict = "met" if row["met"] else "violated" if violated else "not shown"
    estimate, limit, margin = figure(row["estimate"], 4), figure(row["limit"], 4), figure(row["margin"], 3)
    return f"estimate {estimate}, limit {limit}, margin {margin}: {verdict}"
