"""The result for a person at a terminal."""

from functools import partial
from itertools import islice

from rich.console import Console

from seeker.phrases import assignments, figure, percent, span, written
from seeker.report import layout, sentences
from seeker.report.ranking import TEXT_COLUMNS, ranking
from seeker.report.result import first_failures
from seeker.report.shape import Best, Result
from seeker.report.summary import Summary
from seeker.simulators.workdir import MAX_FAILURES_KEPT

USUAL_TOP = 10
_MOST_OUTPUTS = 12
_MOST_EXCLUDED = 5


def print_result(console: Console, summary: Summary, result: Result, top: int | None) -> None:
    say = partial(layout.say, console)
    study = summary.study
    say(f"{study.name}: {study.goal}", "bold")
    say()
    earned = bool(summary.guarantee and summary.guarantee["met"])
    if best := result["best"]:
        say(f"{'Pick' if earned else 'Best so far'}: system {best['id']}", "bold")
        for line in _best_lines(summary, best):
            say(f"  {line}")
        say()
    say(result["statement"], "bold green" if earned else "bold yellow")
    if result["nearest"]:
        say()
        say("The nearest systems:", "bold")
    for system in result["nearest"]:
        say(f"  System {system['id']} ({assignments(system['variables'])})")
        for row in system["constraints"]:
            say(f"    {row['constraint']}: {layout.constraint_line(row)}")
    for note in result["notes"]:
        say()
        say(note)
    if len(summary.evidence.systems) and not result["nearest"]:
        console.print(layout.text_table(*ranking(summary, top or USUAL_TOP, console.width), left=TEXT_COLUMNS))
    else:
        say()
    say(sentences.effort(summary, result["systems"], result["replications"]))
    for warning in result["warnings"]:
        say(f"Warning: {warning}", "yellow")
    for index, failure in enumerate(first_failures(summary)[:_MOST_EXCLUDED]):
        reason, *evidence = (failure.error or "").splitlines() or [""]
        values = assignments(summary.variables[failure.system])
        say(f"  System {failure.system} ({values}), seed {failure.seed}: {reason}")
        for line in evidence if index == 0 else ():
            say(f"    {line}", "dim")
    for folder in summary.failures_folders if summary.failures else ():
        if folder.is_dir():
            say(f"The folders and logs of up to {MAX_FAILURES_KEPT} failed replications are in {folder}")
    if step := sentences.next_step(summary):
        say(step)


def _best_lines(summary: Summary, best: Best) -> list[str]:
    assert summary.best
    source = sentences.source_of(summary.best)
    objective = f"{figure(best['mean'])}  (from {source})"
    if summary.study.has_exact_objective:
        objective = f"{figure(best['mean'])}  (exact; the figures below are from {source})"
    elif ends := summary.best.telling_interval:
        objective = f"{figure(best['mean'])}  ({percent(summary.confidence)} interval {span(*ends)}, from {source})"
    rows = [(name, written(value)) for name, value in best["variables"].items()]
    rows.append(("mean objective", objective))
    rows += [(row["constraint"], layout.constraint_line(row)) for row in best["constraints"]]
    rows += [(f"mean {name}", figure(value)) for name, value in islice(best["outputs"].items(), _MOST_OUTPUTS)]
    width = max(len(name) for name, _ in rows)
    return [f"{name:<{width}}  {value}" for name, value in rows]
