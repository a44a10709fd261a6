"""The result of `check`: the study as understood, and what a few replications showed."""

import math
from statistics import correlation, fmean, stdev
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from seeker.engine.checking import Run, Trial
from seeker.engine.judge import excess
from seeker.phrases import as_name, assignments, counted, duration, figure, limits, listed, percent, printable
from seeker.report.layout import say
from seeker.search.opening import REPLICATIONS_TO_EXHAUST
from seeker.selection.race.safeguards import TRUSTED
from seeker.simulators.readings import doubts_about
from seeker.stats.student import size_for_half_width
from seeker.study.model import Study

_MULTIPLE_FOR_A_TIE = 3.2  # of the standard deviation over delta; its square is what the race spends
_SEED_VERDICTS = {
    "honoured": "honoured. The same seed gives the same result, and other seeds give others.",
    "ignored": "ignored. The same seed gave different results, so the simulator draws random numbers of its own. "
    "The guarantee holds, but runs cannot be repeated, and common seeds save nothing.",
    "constant": "without effect. The simulator gave the same output for every seed. That is fine if it is "
    "deterministic; if it has a fixed seed of its own, the noise is hidden and the guarantee is empty.",
    "unknown": "not known, since replications failed.",
}
_NO_PLACEHOLDER = "There is no {seed} anywhere in the command, `env` or the templates; only standard input carries it."


def checkup(trial: Trial) -> dict[str, Any]:
    study, space = trial.study, trial.study.space
    values = [run.objective for run in trial.runs if run.objective is not None]
    deviation = stdev(values) if len(values) > 1 else None
    seconds = fmean(run.outcome.seconds for run in (*trial.runs, *trial.neighbour))
    by_time = (study.search.time or math.inf) * trial.workers / max(seconds, 5e-5)
    replications = int(min(by_time, study.search.replications or math.inf))
    size = space.size(at_most=max(100_000, replications) if space.constraints else space.grid_size)
    seed = _seed_verdict(trial)
    warnings = [f"{assignments(f.job.variables)}, seed {f.job.seed}, failed: {f.reason}" for f in trial.failures[:3]]
    warnings += [*study.warnings, *doubts_about(trial.runs[0].outcome.outputs or {}, study.needed_outputs)]
    if seed != "honoured":
        warnings.append(f"The seed is {_SEED_VERDICTS[seed]}" + f" {_NO_PLACEHOLDER}" * (not trial.mentions_seed))
    return {
        "study": study.name,
        "variables": {variable.name: variable.size for variable in space.variables},
        "space": size,
        "system": trial.runs[0].outcome.job.variables,
        "outputs": list(trial.runs[0].outcome.outputs or {}),
        "replications": len(trial.runs) + len(trial.repeats) + len(trial.neighbour),
        "failed": len(trial.failures),
        "seconds": seconds,
        "seed": seed,
        "mean": fmean(values),
        "std": deviation,
        "delta": study.selection.delta,
        "correlation": _correlation(trial.runs, trial.neighbour),
        "constraints": _constraints(trial),
        "budget": {
            "workers": trial.workers,
            "replications": replications,
            "seconds": replications * seconds / trial.workers,
            "whole_space": size is not None and size * REPLICATIONS_TO_EXHAUST <= replications,
        },
        "notes": list(study.notes),
        "warnings": warnings,
    }


def _constraints(trial: Trial) -> list[dict[str, Any]]:
    study = trial.study
    worked = [run.outcome for run in trial.runs if run.objective is not None]
    columns = zip(*(excess(study, outcome.job.variables, outcome.outputs or {}) for outcome in worked), strict=True)
    rows = []
    for constraint, column in zip(study.output_constraints, columns, strict=True):
        # A chance matters where it is on its bound, and there its variance is known.
        spread = stdev(column) if len(column) > 1 else 0.0
        deviation = math.sqrt(constraint.bound * (1 - constraint.bound)) if constraint.is_chance else spread
        rows.append(
            {
                "constraint": constraint.text,
                "estimate": constraint.in_own_units(fmean(column)),
                "std": deviation,
                "tolerance": constraint.tolerance,
                "replications": size_for_half_width(deviation, constraint.tolerance, study.selection.confidence),
            }
        )
    return rows


def _seed_verdict(trial: Trial) -> str:
    # By what the study uses: another output, such as a run time, may differ whatever the seed.
    def used(run: Run) -> object:
        return (
            None
            if run.objective is None
            else [(run.outcome.outputs or {})[name] for name in trial.study.needed_outputs]
        )

    pairs = [(used(a), used(b)) for a, b in zip(trial.runs, trial.repeats, strict=False)]
    if any(a != b for a, b in pairs if a is not None and b is not None):
        return "ignored"
    worked = [run for run in trial.runs if run.objective is not None]
    if len(worked) < 2 or all(None in pair for pair in pairs):
        return "unknown"
    if len({run.objective for run in worked}) > 1:
        return "honoured"
    first, again = trial.runs[0].outcome.outputs or {}, trial.repeats[0].outcome.outputs or {}
    steady = [name for name in first if name != "seed" and first[name] == again.get(name)]
    varies = any((run.outcome.outputs or {}).get(name) != first[name] for run in worked for name in steady)
    return "honoured" if varies else "constant"


def _correlation(runs: list[Run], neighbour: list[Run]) -> float | None:
    pairs = [(a.objective, b.objective) for a, b in zip(runs, neighbour, strict=False)]
    both = [(a, b) for a, b in pairs if a is not None and b is not None]
    xs, ys = [a for a, _ in both], [b for _, b in both]
    return correlation(xs, ys) if len(xs) > 2 and len(set(xs)) > 1 and len(set(ys)) > 1 else None


def print_checkup(console: Console, study: Study, found: dict[str, Any]) -> None:
    say(console, f"{study.name}: {study.goal}", "bold")
    _print_rows(console, _understanding(study, found))
    say(console)
    say(
        console,
        f"Tried {counted(found['replications'], 'replication')} at and next to {assignments(found['system'])}",
        "bold",
    )
    _print_rows(console, _findings(study, found))
    for note in found["notes"]:
        say(console, note)
    for warning in found["warnings"]:
        say(console, f"Warning: {warning}", "yellow")


def _print_rows(console: Console, rows: list[tuple[str, str]]) -> None:
    table = Table.grid(padding=(0, 0, 0, 2), pad_edge=True)
    for name, text in rows:
        table.add_row(Text(printable(name)), Text(printable(text)))
    console.print(table)


def _understanding(study: Study, found: dict[str, Any]) -> list[tuple[str, str]]:
    space, selection = study.space, study.selection
    rows = [(variable.name, str(variable)) for variable in space.variables]
    rows += [("parameters", assignments(study.parameters))] if study.parameters else []
    rows += [("constraint", text) for text in dict.fromkeys(constraint.text for constraint in space.constraints)]
    rows += [("constraint", f"{c.text}, tolerance {figure(c.tolerance)}") for c in study.output_constraints]
    grid = f"{space.grid_size:,}" if space.grid_size < 1e15 else f"about 10^{math.log10(space.grid_size):.0f}"
    if space.constraints:
        grid = f"{'many' if found['space'] is None else format(found['space'], ',')} allowed, of {grid}"
    goal = (
        f"`{selection.procedure.name}`, delta {figure(selection.delta)} at {percent(selection.confidence)} confidence"
    )
    cap = limits(selection.time, selection.replications)
    return [
        *rows,
        ("systems", grid),
        ("search", f"`{study.search.method.name}`, for up to {limits(study.search.time, study.search.replications)}"),
        ("selection", goal + f", for up to {cap}" * bool(cap)),
    ]


def _findings(study: Study, found: dict[str, Any]) -> list[tuple[str, str]]:
    budget, deviation, delta, shared = found["budget"], found["std"], found["delta"], found["correlation"]
    rows = [
        ("outputs", listed(map(as_name, found["outputs"])) or "none"),
        ("run time", f"{duration(found['seconds'])} for each replication"),
        ("seed", _SEED_VERDICTS["honoured"] if found["seed"] == "honoured" else "see the warning below"),
    ]
    if deviation:
        pilot = size_for_half_width(deviation, delta, study.selection.confidence)
        noise = (
            f"mean {figure(found['mean'])}, standard deviation {figure(deviation, 3)}, which is "
            f"{figure(deviation / delta, 2)} times delta. A mean takes about {pilot:,} replications to know to ± delta."
        )
        rows.append(("noise", noise))
    else:
        rows.append(("noise", f"none seen in the objective, which was {figure(found['mean'])}"))
    rows += [
        (
            row["constraint"],
            f"{figure(row['estimate'], 4)} here. It takes about {row['replications']:,} replications to know to ± its "
            "tolerance, and three times that to settle a system that is near the bound.",
        )
        for row in found["constraints"]
    ]
    if shared is not None:
        advice = (
            "Good: comparisons will be cheap."
            if shared > 0.7
            else "A stream for each source of randomness may raise it."
        )
        rows.append(("common seeds", f"correlation {shared:.2f} between the neighbours. {advice}"))
    reach = "enough for the whole space" if budget["whole_space"] else f"some {budget['replications'] // 4:,} systems"
    rows.append((
        "the budget buys",
        f"about {counted(budget['replications'], 'replication')} in {duration(budget['seconds'])} on "
        f"{counted(budget['workers'], 'worker')}: {reach}.",
    ))  # fmt: skip
    unshared = min(1, 2 * (1 - max(shared or 0, 0))) if study.common_seeds else 1
    tie = max(TRUSTED, math.ceil(min(_MULTIPLE_FOR_A_TIE * (deviation or 0) / delta, 1e9) ** 2 * unshared))
    rows.append(("the selection", f"takes about 3 replications for each poor system, and {tie:,} for each near tie."))
    return rows
