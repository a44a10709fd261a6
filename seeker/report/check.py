"""The result of `check`, for a terminal."""

import math

from rich.console import Console

from seeker.digits import roughly, to_within
from seeker.phrases import as_name, assignments, counted, duration, figure, listed, shortened
from seeker.report.formats.terminal import print_rows, say, say_remarks
from seeker.report.parts.question import decision_rows, effort_rows
from seeker.results.check import SEED_VERDICTS, CheckJson, CheckResult, ObjectiveCheck, UntriedJson, UntriedResult
from seeker.study.model import Study

_GOOD_CORRELATION = 0.7
_LONGEST_SYSTEM = 400  # characters


def print_check(console: Console, result: CheckResult | UntriedResult) -> None:
    study, found = result.study, result.json
    say(console, f"{study.name}: {study.goal}", "bold")
    print_rows(console, _understanding(study, found))
    say(console)
    if isinstance(result, UntriedResult):
        outputs = listed(map(as_name, result.json["outputs"])) or "none"
        say(console, f"You run the simulator, in at most {result.json['trips']} trips. Outputs needed: {outputs}.")
        say(console, "`seeker ask` prints the first trip.")
    else:
        _print_trial(console, result)
    say_remarks(console, found["notes"], found["warnings"])


def _print_trial(console: Console, result: CheckResult) -> None:
    found = result.json
    system = shortened(assignments(found["system"]), _LONGEST_SYSTEM)
    say(console, f"Tried {counted(found['replications'], 'replication')} at and next to {system}", "bold")
    print_rows(console, _findings(result))
    say(console)
    basis = f"from a pilot search of {pilot} more" if (pilot := found["forecast"]["pilot"]) else "rough, from these few"
    basis = f"rough, {basis}" if pilot and result.study.has_several_objectives else basis
    say(console, f"Forecast for {counted(found['budget']['workers'], 'worker')} ({basis})", "bold")
    print_rows(console, _forecast(found))


def _understanding(study: Study, found: CheckJson | UntriedJson) -> list[tuple[str, str]]:
    space = study.space
    grid = _large(space.grid_size)
    if space.constraints or any(variable.when for variable in space.declared):
        kept = "allowed" if space.constraints else "distinct"
        grid = f"{'many' if found['space'] is None else _large(found['space'])} {kept}, of {grid}"
    return [*decision_rows(study, study.parameters), ("systems", grid), *effort_rows(study)]


def _large(count: int) -> str:
    return f"{count:,}" if count < 1e15 else f"about 10^{math.log10(count):.0f}"


def _findings(result: CheckResult) -> list[tuple[str, str]]:
    found = result.json
    several = result.study.has_several_objectives
    rows = [
        ("outputs", listed(map(as_name, found["outputs"])) or "none"),
        ("run time", f"{duration(found['seconds'])} for each replication"),
        ("seed", SEED_VERDICTS["honoured"] if found["seed"] == "honoured" else "see the warning below"),
    ]
    rows += [
        (
            f"warm-up of {as_name(name)}",
            f"ends after {each['ends_after']:,} of {counted(each['observations'], 'observation')} in the middle run of "
            f"{each['runs']}, and after {each['latest']:,} at the latest",
        )
        for name, each in found.get("warm_up", {}).items()
    ]
    rows += [
        (f"noise in {name}" if several else "noise", _noise(each, several)) for name, each in result.objectives.items()
    ]
    rows += [
        (
            row["constraint"],
            f"{figure(row['estimate'], 4)} here. It takes about {row['replications']:,} replications to know to ± its "
            "tolerance, and three times that to settle a system that is near the bound.",
        )
        for row in found["constraints"]
    ]
    for name, each in result.objectives.items():
        if (shared := each["correlation"]) is not None:
            advice = (
                "Good: comparisons will be cheap."
                if shared > _GOOD_CORRELATION
                else "A stream for each source of randomness may raise it."
            )
            where = f" in {name}" * several
            rows.append(("common seeds", f"correlation {shared:.2f}{where} between the neighbours. {advice}"))
    return rows


def _noise(objective: ObjectiveCheck, is_one_of_several: bool) -> str:
    mean, deviation, delta = objective["mean"], objective["std"], objective["delta"]
    if is_one_of_several and objective["exact"]:
        return f"none, since it names no output. It is {figure(mean)} here."
    if not deviation:
        return f"none seen in the objective, which was {figure(mean)}"
    noise = f"mean {to_within(mean, deviation / 2)}, standard deviation {figure(deviation, 2)}"
    if delta:
        noise += f", which is {figure(deviation / delta, 2)} times delta."
        noise += f" A mean takes about {objective['replications']:,} replications to know to ± delta."
    return noise


def _forecast(found: CheckJson) -> list[tuple[str, str]]:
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
