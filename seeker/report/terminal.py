"""The result for a person at a terminal."""

from functools import partial
from itertools import islice

from rich.console import Console
from rich.table import Table

from seeker.phrases import assignments, counted, figure, percent, written
from seeker.report import layout, sentences
from seeker.report.result import Result, first_failures
from seeker.report.summary import Summary

USUAL_TOP = 10
_MOST_OUTPUTS = 12
_MOST_EXCLUDED = 5


def print_result(console: Console, summary: Summary, result: Result, top: int | None) -> None:
    say = partial(layout.say, console)
    study = summary.study
    say(f"{study.name}: {'maximize' if study.maximize else 'minimize'} {study.objective.text}", "bold")
    say()
    earned = bool(summary.guarantee and summary.guarantee["met"])
    if best := result["best"]:
        say(f"{'Pick' if earned else 'Best so far'}: system {best['id']}", "bold")
        for line in _best_lines(summary, best):
            say(f"  {line}")
        say()
    say(result["statement"], "bold green" if earned else "bold yellow")
    for note in result["notes"]:
        say()
        say(note)
    if result["systems"] > len(result["excluded"]) and len(summary.evidence.moments):
        console.print(_ranking(summary, top or USUAL_TOP, console))
    else:
        say()
    counts = result["replications"]
    contenders = f" ({counted(len(summary.contenders), 'contender')})" if summary.guarantee else ""
    procedure = f" by `{summary.selection.procedure}`" if summary.selection else ""
    say(
        f"{counted(result['systems'], 'system')}{contenders}. Replications: {counts['search']:,} in the search, "
        f"{counts['selection']:,} in the selection{procedure}, {counts['failed']:,} failed."
    )
    for warning in result["warnings"]:
        say(f"Warning: {warning}", "yellow")
    for index, failure in enumerate(first_failures(summary)[:_MOST_EXCLUDED]):
        reason, *evidence = (failure.error or "").splitlines() or [""]
        values = assignments(summary.variables[failure.system])
        say(f"  System {failure.system} ({values}), seed {failure.seed}: {reason}")
        for line in evidence if index == 0 else ():
            say(f"    {line}", "dim")
    if step := sentences.next_step(summary):
        say(step)


def _best_lines(summary: Summary, best: Result) -> list[str]:
    assert summary.best
    source = f"{counted(best['replications'], 'replication')} of the {'selection' if summary.best.fresh else 'search'}"
    objective = f"{figure(best['mean'])}  (from {source})"
    if best["interval"]:
        low, high = map(figure, best["interval"])
        objective = f"{figure(best['mean'])}  ({percent(summary.confidence)} interval {low} to {high}, from {source})"
    rows = [(name, written(value)) for name, value in best["variables"].items()]
    rows.append(("mean objective", objective))
    rows += [(f"mean {name}", figure(value)) for name, value in islice(best["outputs"].items(), _MOST_OUTPUTS)]
    width = max(len(name) for name, _ in rows)
    return [f"{name:<{width}}  {value}" for name, value in rows]


def _ranking(summary: Summary, top: int, console: Console) -> Table:
    names = summary.study.space.names
    with_gaps = any(standing.gap_high is not None for standing in summary.contenders)
    rows = []
    for standing in islice(summary.ranked(), min(top, len(summary.evidence.moments))):
        estimate = summary.estimate(standing.system)
        variables = summary.variables[standing.system]
        figures = [figure(estimate.mean), f"{estimate.replications:,}"] if estimate else ["", ""]
        gap = ["" if standing.gap_high is None else figure(standing.gap_high, 3)] * with_gaps
        rows.append(
            [
                str(standing.system),
                *(written(variables[name]) for name in names),
                *figures,
                *gap,
                standing.status,
            ]
        )
    headers = ["system", *names, "mean", "reps", *["gap up to"] * with_gaps, "status"]
    if sum(max(map(len, column)) + 2 for column in zip(headers, *rows, strict=True)) > console.width:
        # Too many variables for a column each.
        end = 1 + len(names)
        headers[1:end] = [", ".join(names)]
        rows = [[row[0], ", ".join(row[1:end]), *row[end:]] for row in rows]
    return layout.text_table(headers, rows, left=["status"])
