"""What a solver reached on each case of a suite, kept as a line of JSON with its versions and seed."""

import json
from importlib.metadata import version
from pathlib import Path

from tests.benchmarks.outside.run import at_checkpoints
from tests.benchmarks.outside.solvers import PEERS

AUTO = "auto"
_FOLDER = Path(__file__).with_name("results")
_DIGITS = 7  # significant ones


def conditions(suite, solver, function, instance):
    """A record counts only while all of these are as they were."""
    packages = [suite.package] if solver == AUTO else [PEERS[solver].package, suite.package]
    return {
        "solver": solver,
        "function": function,
        "instance": instance,
        "seed": suite.seed(function, instance),
        "budget": suite.budget,
        "versions": {package: version(package) for package in packages},
    } | suite.peers.get(solver, {})


def outcome(task, history, budget, used, seconds):
    costs = [float(f"{task.true(x):.{_DIGITS}g}") for x in at_checkpoints(history, task.start, budget)]
    return {"used": used, "seconds": round(seconds, 2), "costs": costs}


def stored(suite, solver):
    """By function and instance."""
    path, cases = _path(suite, solver), set(suite.cases())
    records = map(json.loads, path.read_text("utf-8").splitlines() if path.exists() else [])
    return {
        case: record
        for record in records
        if (case := (record["function"], record["instance"])) in cases
        and conditions(suite, solver, *case).items() <= record.items()
    }


def add(suite, record):
    """At once, so that a section that is stopped loses only its runs under way."""
    with _path(suite, record["solver"]).open("a") as file:
        file.write(_line(record))


def replace_auto(suite, records):
    _path(suite, AUTO).write_text("".join(map(_line, records)))


def _line(record):
    return json.dumps(record, separators=(",", ":")) + "\n"


def _path(suite, solver):
    return _FOLDER / (f"{suite.name}_auto.jsonl" if solver == AUTO else f"{suite.name}.jsonl")
