"""The result of `evaluate`, for a terminal."""

from rich.console import Console

from seeker.digits import span, to_within
from seeker.phrases import assignments, counted, percent
from seeker.report.formats.terminal import say, text_table
from seeker.report.parts.constraints import constraint_line
from seeker.results.evaluation import EvaluationResult


def print_evaluation(console: Console, found: EvaluationResult) -> None:
    say(
        console,
        f"System {found['id']} ({assignments(found['variables'])}), {counted(found['replications'], 'replication')}",
    )
    estimates = [("objective", found["mean"], found["interval"])]
    if "means" in found:
        estimates = [(f"objective {name}", mean, found["intervals"][name]) for name, mean in found["means"].items()]
    if (paired := found["vs_pick"]) and paired["id"] != found["id"]:
        estimates.append((f"objective less the pick's (system {paired['id']})", paired["mean"], paired["interval"]))
    estimates += [(name, mean, found["output_intervals"][name]) for name, mean in found["outputs"].items()]
    rows = [
        [
            name,
            "" if mean is None else to_within(mean, (interval[1] - interval[0]) / 2 if interval else None),
            span(*interval) if interval else "",
        ]
        for name, mean, interval in estimates
    ]
    console.print(text_table(["", "mean", f"{percent(found['confidence'])} interval"], rows, left=[""]))
    for row in found["constraints"]:
        say(console, f"{row['constraint']}: {constraint_line(row)}")
    for warning in found["warnings"]:
        say(console, f"Warning: {warning}", "yellow")
    if found["stopped_by"] not in (None, "short-runs"):
        say(console, "It stopped before it had the precision or the replications that were asked for.", "yellow")
