"""The result for a person at a terminal."""

from functools import partial

from rich.console import Console

from seeker.phrases import assignments
from seeker.report import decision, layout, sentences
from seeker.report.next_step import next_sentence
from seeker.report.ranking import TEXT_COLUMNS, ranking
from seeker.report.reach import search_sentence
from seeker.report.result import first_failures
from seeker.report.shape import Result
from seeker.report.summary import Summary
from seeker.simulators.workdir import MAX_FAILURES_KEPT

USUAL_TOP = 10
_FEWEST_LISTED = 5  # finalists; of fewer, the statement says enough
_MOST_EXCLUDED = 5


def print_result(console: Console, summary: Summary, result: Result, top: int | None) -> None:
    say = partial(layout.say, console)
    say(f"{summary.study.name}: {summary.study.goal}", "bold")
    say()
    _print_decision(console, summary, result)
    say(result["statement"], "bold green" if summary.guarantee and summary.guarantee["met"] else "bold yellow")
    for warning in result["warnings"]:
        say(f"Warning: {warning}", "yellow")
    _print_failures(console, summary)
    if result["nearest"]:
        say()
        say("The nearest systems:", "bold")
    for system in result["nearest"]:
        say(f"  System {system['id']} ({assignments(system['variables'])})")
        for row in system["constraints"]:
            say(f"    {row['constraint']}: {layout.constraint_line(row)}")
    for note in result["notes"]:
        say(note)
    listed = top or min(USUAL_TOP, summary.finalists or USUAL_TOP)
    if len(summary.evidence.systems) and not result["nearest"] and (top or listed >= _FEWEST_LISTED):
        console.print(layout.text_table(*ranking(summary, listed, console.width), left=TEXT_COLUMNS))
    else:
        say()
    if result["search"]["visited"]:
        say(f"{search_sentence(result['search'])} {sentences.effort(summary, result['replications'])}")
    say(next_sentence(summary, result["next_step"]), "bold")


def _print_decision(console: Console, summary: Summary, result: Result) -> None:
    say = partial(layout.say, console)
    if not (best := result["best"]):
        return
    say(decision.heading(result), "bold")
    if gain := decision.gain(summary, result):
        say(gain, "bold")
    headers, rows = decision.figures(summary, best)
    rows = [headers, *rows] if len(headers) > 2 else rows
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        say("".join(f"  {cell:<{width}}" for cell, width in zip(row, widths, strict=True)).rstrip())
    for line in decision.constraint_lines(best):
        say(f"  {line}")
    say(f"  {decision.source(summary, result)}", "dim")
    say()


def _print_failures(console: Console, summary: Summary) -> None:
    say = partial(layout.say, console)
    for index, failure in enumerate(first_failures(summary)[:_MOST_EXCLUDED]):
        reason, *evidence = (failure.error or "").splitlines() or [""]
        values = assignments(summary.variables[failure.system])
        say(f"  System {failure.system} ({values}), seed {failure.seed}: {reason}")
        for line in evidence if index == 0 else ():
            say(f"    {line}", "dim")
    for folder in summary.failures_folders if summary.failures else ():
        if folder.is_dir():
            say(f"The folders and logs of up to {MAX_FAILURES_KEPT} failed replications are in {folder}")
