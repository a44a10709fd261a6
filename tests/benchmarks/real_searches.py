"""Searches by `auto` of three outside models, stored so that any procedure can start from the same ones."""

import json
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from seeker.engine.evidence import gather
from seeker.selection.field import Field
from seeker.stats.common_seeds import Runs
from tests.benchmarks import flow_line
from tests.benchmarks.simopt_problems import inventory_cost, network_cost
from tests.support.in_process import searched
from tests.support.studies import ROOT, study_text

CACHE = ROOT / ".bench_cache"


@dataclass(frozen=True)
class Model:
    variables: dict
    delta: float
    value: Callable  # of a system's levels and a seed; larger is better
    constraints: tuple = ()


MODELS = {
    "SimOpt (s, S) inventory": Model(
        {name: {"min": 10, "max": 2000, "increment": 10} for name in ("s", "quantity")},
        3.0,
        lambda x, seed: -inventory_cost(x[0], x[0] + x[1], seed),
    ),
    "SimOpt activity network": Model(
        {f"arc{arc}": {"min": 0.1, "max": 5, "increment": 0.1} for arc in range(13)},
        0.2,
        lambda x, seed: -network_cost(x, seed),
    ),
    "flow line, R = 128": Model(
        {"rate1": {"min": 1, "max": 126}, "rate2": {"min": 1, "max": 126}, "buffer2": {"min": 1, "max": 127}},
        flow_line.DELTA,
        lambda x, seed: flow_line.throughput(128, *x, seed),
        ("rate1 + rate2 < 128",),
    ),
}


@cache
def stored_search(name, budget, seed):
    """Each system's levels, and the field that the search left."""
    path = CACHE / f"search-{''.join(filter(str.isalnum, name))}-{budget}-{seed}.json"
    if not path.exists():
        CACHE.mkdir(exist_ok=True)
        path.write_text(json.dumps(_search(MODELS[name], budget, seed)))
    found = json.loads(path.read_text())
    runs = Runs(*(np.array(found[part]) for part in ("count", "values", "seeds")))
    field = Field(runs, np.arange(len(runs.count)), 0.05, MODELS[name].delta, favourite=found["favourite"])
    return [tuple(levels) for levels in found["levels"]], field


def _search(model, budget, seed):
    text = study_text(
        variables=model.variables,
        constraints=list(model.constraints),
        simulator={"command": "unused"},
        objective={"maximize": "value"},
        search={"replications": budget},
        selection={"delta": model.delta},
        seed=seed,
    )

    def simulate(inputs):
        return {"value": model.value([inputs[name] for name in model.variables], inputs["seed"])}

    with tempfile.TemporaryDirectory() as folder, searched(text, Path(folder, "x.db"), simulate) as run:
        evidence = gather(run.workspace.study, run.store)
    return {
        "levels": [[evidence.variables[system][name] for name in model.variables] for system in evidence.systems],
        "favourite": evidence.favourite,
        **{part: getattr(evidence.runs, part).tolist() for part in ("count", "values", "seeds")},
    }
