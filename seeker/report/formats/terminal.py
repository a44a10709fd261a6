"""Sentences and tables for a terminal, in which a user's text stays text."""

from collections.abc import Collection, Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from seeker.phrases import printable


def say(console: Console, text: str = "", style: str = "", unbroken: bool = False) -> None:
    # Unbroken in a file or a pipe, so that a sentence can be searched for.
    console.print(Text(printable(text), style), soft_wrap=unbroken or not console.is_terminal)


def say_remarks(console: Console, notes: Iterable[str], warnings: Iterable[str]) -> None:
    for note in notes:
        say(console, note)
    for warning in warnings:
        say(console, f"Warning: {warning}", "yellow")


def text_table(headers: Sequence[str], rows: Iterable[Sequence[str]], left: Collection[str] = ()) -> Table:
    table = Table(box=box.SIMPLE_HEAD, padding=(0, 1), pad_edge=False, collapse_padding=True)
    for header in headers:
        table.add_column(Text(printable(header)), justify="left" if header in left else "right", overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    return table


def print_rows(console: Console, rows: list[tuple[str, str]]) -> None:
    table = Table.grid(padding=(0, 0, 0, 2), pad_edge=True)
    table.add_column()
    table.add_column(overflow="fold")
    for name, text in rows:
        table.add_row(Text(printable(name)), Text(printable(text)))
    console.print(table)
