"""The result of `select --dry-run`, for a terminal."""

from rich.console import Console

from seeker.phrases import counted, duration, figure, percent
from seeker.report.formats.terminal import say, text_table
from seeker.results.dry_run import DryRunResult, ProcedureCost
from seeker.results.wording.cover import joined

_PROMISES = {
    "within-delta": "within delta of the best",
    "best-if-clear": "the best, if it leads by delta",
    "subset": "a subset that holds the best",
    "cover": "a front within the deltas of every system",
}


def print_dry_run(console: Console, found: DryRunResult) -> None:
    deltas = [f"{figure(delta)} in {name}" for name, delta in found.get("deltas", {}).items() if delta]
    say(
        console,
        f"Estimated cost of a selection among {counted(found['systems'], 'system')}, with delta "
        f"{joined(deltas) or figure(found['delta'] or 0)} at {percent(found['confidence'])} confidence, "
        f"on {counted(found['workers'], 'worker')}:",
    )
    headers = ["procedure", "replications", "time", "promise"]
    is_timed = any(cost["seconds"] for cost in found["procedures"])
    rows = (_row(cost, is_timed) for cost in found["procedures"])
    console.print(text_table(headers, rows, left=("procedure", "promise")))
    basis = "These come from rehearsals on data like the search's. They"
    if "deltas" in found:
        basis = "Only `race` takes several objectives. This is rough, from the search's data, and"
    say(console, f"{basis} can be off by a factor of two or more.")


def _row(cost: ProcedureCost, is_timed: bool) -> list[str]:
    name, over = cost["procedure"], "over " * cost["at_least"]
    if cost["replications"] is None:
        return [name, "", "", "cannot take this study"]
    time = over + duration(cost["seconds"] or 0) if is_timed else ""
    return [name, f"{over}{cost['replications']:,}", time, _PROMISES.get(cost["kind"] or "", "")]
