"""The result of `check`: the study as understood, and what a few replications showed."""

import math
from dataclasses import asdict, astuple
from statistics import correlation, fmean, stdev
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from seeker.digits import at_most, roughly, to_within
from seeker.engine.checking import Trial
from seeker.engine.judge import excess
from seeker.engine.pilot import Run
from seeker.engine.prospects import Part, Prospects, foresee
from seeker.phrases import as_name, assignments, counted, duration, figure, limits, listed, percent, printable
from seeker.report.layout import say
from seeker.simulators.readings import doubts_about
from seeker.stats.student import size_for_half_width
from seeker.study.model import Study

_FEWEST_FOR_A_STATEMENT = 4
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
    prospects = foresee(trial)
    whole = Part(*map(sum, zip(astuple(prospects.search), astuple(prospects.selection), strict=True)))
    size = space.size(at_most=max(100_000, prospects.systems) if space.constraints else space.grid_size)
    seed = _seed_verdict(trial)
    warnings = [f"{assignments(f.job.variables)}, seed {f.job.seed}, failed: {f.reason}" for f in trial.failures[:3]]
    warnings += [*study.warnings, *doubts_about(trial.runs[0].outcome.outputs or {}, study.needed_outputs)]
    if seed != "honoured":
        warnings.append(f"The seed is {_SEED_VERDICTS[seed]}" + f" {_NO_PLACEHOLDER}" * (not trial.mentions_seed))
    warnings += _shortfalls(study, prospects)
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
            **asdict(whole if study.budget else prospects.search),
            "whole_space": prospects.exhausts,
        },
        "forecast": {
            **asdict(whole),
            "search": {**asdict(prospects.search), "systems": prospects.systems},
            "selection": asdict(prospects.selection),
            "pilot": len(trial.pilot.runs) if trial.pilot else 0,
        },
        "notes": list(study.notes),
        "warnings": warnings,
    }


def _shortfalls(study: Study, prospects: Prospects) -> list[str]:
    limit = "The budget" if study.budget else "The selection's cap"
    if prospects.allowed < _FEWEST_FOR_A_STATEMENT:
        return [f"{limit} is too small for any statement, which takes at least two replications of two systems."]
    if not prospects.needed or prospects.needed <= prospects.allowed:
        return []
    finalists, delta = prospects.final
    expected = f", with a delta near {at_most(delta)}" if delta > (study.selection.delta or 0) else ""
    return [
        f"{limit} is unlikely to buy delta {figure(study.selection.delta or 0)} over all the visited systems. That "
        f"would take about {roughly(prospects.needed):,} replications, and the selection gets "
        f"{roughly(prospects.allowed):,}. Expect a statement over some {finalists} finalists{expected}."
    ]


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
    say(console)
    basis = f"from a pilot search of {pilot} more" if (pilot := found["forecast"]["pilot"]) else "rough, from these few"
    say(console, f"Forecast for {counted(found['budget']['workers'], 'worker')} ({basis})", "bold")
    _print_rows(console, _forecast(found))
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
    aim = f"delta {figure(selection.delta)}" if selection.delta else "the tightest statement"
    caps = [limits(each.time, each.replications) for each in (study.search, selection)]
    search_cap, selection_cap = (f", for up to {cap}" * bool(cap) for cap in caps)
    return [
        *rows,
        ("systems", grid),
        *([("current", assignments(study.current))] if study.current else []),
        *([("budget", f"{study.budget}, all in")] if study.budget else []),
        ("search", f"`{study.search.method.name}`{search_cap}"),
        (
            "selection",
            f"`{selection.procedure.name}`, {aim} at {percent(selection.confidence)} confidence{selection_cap}",
        ),
    ]


def _findings(study: Study, found: dict[str, Any]) -> list[tuple[str, str]]:
    deviation, delta, shared = found["std"], found["delta"], found["correlation"]
    rows = [
        ("outputs", listed(map(as_name, found["outputs"])) or "none"),
        ("run time", f"{duration(found['seconds'])} for each replication"),
        ("seed", _SEED_VERDICTS["honoured"] if found["seed"] == "honoured" else "see the warning below"),
    ]
    if deviation:
        noise = f"mean {to_within(found['mean'], deviation / 2)}, standard deviation {figure(deviation, 2)}"
        if delta:
            size = size_for_half_width(deviation, delta, study.selection.confidence)
            noise += f", which is {figure(deviation / delta, 2)} times delta."
            noise += f" A mean takes about {size:,} replications to know to ± delta."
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
    return rows


def _forecast(found: dict[str, Any]) -> list[tuple[str, str]]:
    forecast = found["forecast"]
    search, selection, whole = (
        f"about {counted(roughly(part['replications']), 'replication')} in {duration(part['seconds'])}"
        for part in (forecast["search"], forecast["selection"], forecast)
    )
    reach = (
        "the whole space"
        if found["budget"]["whole_space"]
        else f"some {roughly(forecast['search']['systems']):,} systems"
    )
    return [("the search", f"{search}: {reach}"), ("the selection", selection), ("in all", whole)]
