"""A study's result, for a terminal."""

from functools import partial

from rich.console import Console

from seeker.phrases import assignments
from seeker.report.formats import terminal
from seeker.report.front import print_one_objective, print_overview, print_tables
from seeker.report.parts import decision, sentences
from seeker.report.parts.constraints import constraint_line
from seeker.report.parts.lists import listings, terminal_rows
from seeker.report.parts.ranking import TEXT_COLUMNS, ranking
from seeker.results.study import StudyResult
from seeker.simulators.workdir import MAX_FAILURES_KEPT

_USUAL_TOP = 10
_FEWEST_LISTED = 5  # finalists; of fewer, the statement says enough
_MOST_EXCLUDED = 5


def print_result(console: Console, result: StudyResult, top: int | None) -> None:
    say, found = partial(terminal.say, console), result.json
    say(f"{result.study.name}: {sentences.goal(result.study)}", "bold")
    for objection in result.objections:
        say(objection, "bold red")
    say()
    _print_decision(console, result)
    print_overview(console, result)
    say(found["statement"], "bold green" if found["guarantee"] and found["guarantee"]["met"] else "bold yellow")
    for warning in found["warnings"][len(result.objections) :]:
        say(f"Warning: {warning}", "yellow")
    _print_failures(console, result)
    if found["nearest"]:
        say()
        say("The nearest systems:", "bold")
    for system in found["nearest"]:
        say(f"  System {system['id']} ({assignments(system['variables'])})")
        for row in system["constraints"]:
            say(f"    {row['constraint']}: {constraint_line(row)}")
    for note in found["notes"]:
        say(note)
    print_tables(console, result)
    listed = top or min(_USUAL_TOP, result.finalists or _USUAL_TOP)
    if result.ranking and not found["nearest"] and (top or listed >= _FEWEST_LISTED):
        console.print(terminal.text_table(*ranking(result, listed, console.width), left=TEXT_COLUMNS))
    else:
        say()
    print_one_objective(console, result)
    if found["search"]["visited"]:
        say(sentences.search_and_effort(result))
    say(sentences.next_step(result), "bold")


def _print_decision(console: Console, result: StudyResult) -> None:
    say = partial(terminal.say, console)
    best, pick = result.json["best"], result.pick
    if not (best and pick):
        return
    say(decision.heading(result.json), "bold")
    if gain := decision.gain(result, pick):
        say(gain, "bold")
    headers, rows = decision.figures(result, pick, best)
    rows = [headers, *rows] if len(headers) > 2 else rows
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        say("".join(f"  {cell:<{width}}" for cell, width in zip(row, widths, strict=True)).rstrip())
    for line in decision.constraint_lines(best):
        say(f"  {line}")
    say(f"  {decision.source(result, pick)}", "dim")
    if lists := [row for listing in listings(result) for row in terminal_rows(listing, console.encoding)]:
        say()
        terminal.print_rows(console, lists)
    say()


def _print_failures(console: Console, result: StudyResult) -> None:
    say = partial(terminal.say, console)
    for index, each in enumerate(result.exclusions[:_MOST_EXCLUDED]):
        say(f"  System {each.system} ({assignments(each.variables)}), seed {each.seed}: {each.reason}")
        for line in each.evidence.splitlines() if index == 0 else ():
            say(f"    {line}", "dim")
    for folder in result.failures_folders:
        say(f"The folders and logs of up to {MAX_FAILURES_KEPT} failed replications are in {folder}")
