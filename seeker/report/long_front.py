"""The long report's parts for a front."""

from collections.abc import Iterator, Sequence
from functools import partial

from seeker.phrases import percent
from seeker.report.formats.blocks import Block, Figure, Grid, Words
from seeker.report.formats.front_chart import TradeOff, trade_off
from seeker.report.parts import front_words, sentences
from seeker.report.parts.constraints import constraints_grid
from seeker.report.parts.front_tables import front_tables, gains_table, outputs_table, rows_of, shared_values
from seeker.results.background import OtherSystem
from seeker.results.figures.front import Front
from seeker.results.study import StudyResult


def answer(result: StudyResult, front: Front) -> Iterator[Block]:
    yield Words(f"{front_words.heading(front)}.", "answer")
    if comparison := front_words.against_today(result, front):
        yield Words(comparison)


def chart_and_tables(result: StudyResult, front: Front, others: Sequence[OtherSystem], width: int) -> Iterator[Block]:
    letters = {row.system.id: row.letter for row in rows_of(result) if row.step}
    has_intervals = front_words.has_intervals(front)
    title = f"the front, with {percent(result.confidence)} intervals" if has_intervals else "the front"
    chart = TradeOff(result.study.objectives, front.members, letters, front.today, others, title)
    yield Figure("The trade-off between the objectives", partial(trade_off, chart))
    yield from front_tables(result, width)
    if shared := shared_values(result):
        yield Words(shared)
    yield Words(front_words.how_to_read(result, front), "aside")


def evidence(result: StudyResult, front: Front) -> Iterator[Block]:
    if ways := list(front_words.one_objective(result)):
        yield Words("From the front to one system", "heading")
    for sentence, lines in ways:
        yield from [Words(sentence), Words(lines, "code")][: 1 + bool(lines)]
    if front.members and (gains := gains_table(result, front)).rows:
        yield Words("Against today's system", "heading")
        yield gains
        yield Words(
            f"A gain is positive where it is better than today's. These "
            f"{percent(result.confidence)} intervals hold all together.",
            "aside",
        )
    if front.members:
        yield Words("Mean outputs", "heading")
        yield outputs_table(result)
    if result.json["search"]["visited"]:
        yield Words("How the search went", "heading")
        yield Words(sentences.search_and_effort(result))


def members_constraints(result: StudyResult) -> Iterator[Block]:
    """One table for all that are listed."""
    members = {member["id"]: member for member in result.json.get("front", ())}
    listed = [row for row in rows_of(result) if row.step] if members else []
    grids = [(row, grid) for row in listed for grid in constraints_grid(members[row.system.id].get("constraints", []))]
    if grids:
        cells = [[row.label, str(row.system.id), *own] for row, grid in grids for own in grid.rows]
        yield Grid(["", "system", *grids[0][1].headers], cells)
