"""A long report as plain blocks, and those as HTML, as Markdown, or on a terminal. Every string in them is text."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from rich.console import Console

from seeker import __version__
from seeker.phrases import printable
from seeker.report.formats.terminal import say, text_table

if TYPE_CHECKING:
    from jinja2 import Environment


@dataclass(frozen=True)
class Words:
    text: str
    style: Literal["title", "heading", "plain", "answer", "step", "earned", "unearned", "warning", "aside", "code"] = (
        "plain"
    )


@dataclass(frozen=True)
class Grid:
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    prose: int | None = None  # a column of running text


@dataclass(frozen=True)
class Figure:
    """Only HTML shows it, so only HTML pays for drawing it."""

    description: str
    draw: Callable[[], str]  # as SVG


Block = Words | Grid | Figure


def as_html(blocks: Sequence[Block], title: str) -> str:
    return rendered("page.html", blocks, title=title, version=__version__)


def rendered(template: str, blocks: Sequence[Block], **values: object) -> str:
    kinds = [(type(block).__name__, block) for block in blocks]
    return printable(_templates().get_template(template).render(blocks=kinds, **values))


@cache
def _templates() -> "Environment":
    from jinja2 import Environment, FileSystemLoader

    return Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")), autoescape=True, trim_blocks=True
    )


def as_markdown(blocks: Sequence[Block]) -> str:
    parts = []
    for block in blocks:
        if isinstance(block, Grid):
            lines = [f"| {' | '.join(map(_escaped, row))} |" for row in (block.headers, *block.rows)]
            parts.append("\n".join([lines[0], "|" + "---|" * len(block.headers), *lines[1:]]))
        elif isinstance(block, Words) and block.style == "code":
            fence = "`" * max(3, 1 + max(map(len, re.findall("`+", block.text)), default=0))
            parts.append(f"{fence}\n{block.text.rstrip()}\n{fence}")
        elif isinstance(block, Words):
            forms = {
                "title": "# %s",
                "heading": "## %s",
                "answer": "**%s**",
                "earned": "**%s**",
                "unearned": "**%s**",
                "warning": "> %s",
            }
            parts.append(forms.get(block.style, "%s") % _escaped(block.text))
    return printable("\n\n".join(parts)) + "\n"


def _escaped(text: str) -> str:
    text = text.replace("&", "&amp;").replace("\n", " ")
    text = re.sub(r"<(?![=\s])", "&lt;", text)
    return re.sub(r"[\\`*\[\]|~$]|(?<!\w)_|_(?!\w)|^[#>]", r"\\\g<0>", text)


def print_blocks(console: Console, blocks: Sequence[Block]) -> None:
    for block in blocks:
        if isinstance(block, Grid):
            console.print(text_table(block.headers, block.rows, left=block.headers[:1]))
        elif isinstance(block, Words):
            say(console, block.text, "bold" if block.style in ("title", "heading") else "")
