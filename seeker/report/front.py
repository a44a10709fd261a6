"""A front, for a terminal."""

from collections.abc import Iterator
from functools import partial

from rich.console import Console

from seeker.report.formats import terminal
from seeker.report.formats.text_chart import Mark, scatter
from seeker.report.parts import front_words
from seeker.report.parts.front_tables import front_tables, rows_of, shared_values
from seeker.results.figures.front import Front
from seeker.results.study import StudyResult

_FEWEST_CHARTED = 3  # systems
_TODAY = "*"


def print_overview(console: Console, result: StudyResult) -> None:
    say, front = partial(terminal.say, console), result.front
    if not (front and front.members):
        return
    say(front_words.heading(front), "bold")
    if comparison := front_words.against_today(result, front):
        say(comparison, "bold")
    for line in _chart(result, front, console):
        say(line)
    say()


def print_tables(console: Console, result: StudyResult) -> None:
    say, front = partial(terminal.say, console), result.front
    if not (front and front.members):
        return
    for grid in front_tables(result, console.width):
        table = terminal.text_table(grid.headers, grid.rows, left=("", grid.headers[grid.prose or 0]))
        table.show_edge = False
        say()
        console.print(table)
    say()
    if shared := shared_values(result):
        say(shared)
    say(front_words.how_to_read(result, front), "dim")


def print_one_objective(console: Console, result: StudyResult) -> None:
    for sentence, lines in front_words.one_objective(result):
        terminal.say(console, sentence)
        for line in lines.split("\n"):
            terminal.say(console, f"  {line}".rstrip(), "cyan", unbroken=True)


def _chart(result: StudyResult, front: Front, console: Console) -> Iterator[str]:
    """Of the first two objectives."""
    (across, up, *others), rows = result.study.objectives, rows_of(result)
    can_draw = console.encoding.startswith("utf")
    dot = "\u00b7" if can_draw else "."
    signs = {row.system.id: row.letter or (_TODAY if row.is_todays else dot) for row in rows}
    systems = [*(row.system for row in rows), *(member for member in front.members if member.id not in signs)]
    marks = [
        Mark(each.means[across.name], each.means[up.name], sign := signs.get(each.id, dot), may_move=sign != dot)
        for each in sorted(systems, key=lambda each: signs.get(each.id, dot) == dot)
    ]
    if len(marks) < _FEWEST_CHARTED:
        return
    yield ""
    yield from scatter(marks, front_words.axis_title(across), front_words.axis_title(up), console.width, can_draw)
    key = [f"{signs[row.system.id]} is today's system" for row in rows if row.is_todays]
    key += [f"{dot} is also on the front"] * (len(marks) > len(rows) and bool(rows[0].letter))
    key += [f"not drawn: {', '.join(each.name for each in others)}"] * bool(others)
    if key:
        yield f"  ({'; '.join(key)})"
