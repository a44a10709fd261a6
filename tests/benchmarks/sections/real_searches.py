"""The race after searches by `auto` of three outside models."""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from scipy.special import ndtr

from seeker.engine.data.visited import gather
from seeker.selection.field import Field
from seeker.selection.procedures.race import race
from tests.benchmarks.models import banks
from tests.benchmarks.models.simopt import inventory_cost, network_cost
from tests.benchmarks.running import in_parallel
from tests.benchmarks.tables import table
from tests.support.in_process import searched
from tests.support.studies import study_text
from tests.support.worlds import Trial, World

SEARCHES, RACES, CAP = range(1, 6), 4, 200_000
LOG_EVIDENCE = 2.65  # that a test needs at least, for errors of 5% either way


@dataclass(frozen=True)
class Model:
    variables: dict
    delta: float
    value: Callable  # of a system's levels and a seed; larger is better
    bank: Callable  # of its levels
    constraints: tuple = ()


def throughput(total, levels, seed):
    inputs = dict(zip(("rate1", "rate2", "buffer2"), levels, strict=True))
    return banks.FLOW_LINE.simulate(inputs | {"total": total, "seed": seed})["throughput"]


MODELS = {
    "SimOpt (s, S) inventory": Model(
        {name: {"min": 10, "max": 2000, "increment": 10} for name in ("s", "quantity")},
        3.0,
        lambda x, seed: -inventory_cost(x[0], x[0] + x[1], seed),
        banks.inventory,
    ),
    "SimOpt activity network": Model(
        {f"arc{arc}": {"min": 0.1, "max": 5, "increment": 0.1} for arc in range(13)},
        0.2,
        lambda x, seed: -network_cost(x, seed),
        banks.activity_network,
    ),
    "flow line, R = 128": Model(
        {"rate1": {"min": 1, "max": 126}, "rate2": {"min": 1, "max": 126}, "buffer2": {"min": 1, "max": 127}},
        0.1,
        partial(throughput, 128),
        partial(banks.flow_line, 128),
        ("rate1 + rate2 < 128",),
    ),
}


class RealSearch(World):
    """A world of the systems that a search visited. Their outputs are drawn from a bank, whose means are the truth."""

    def __init__(self, name, budget, seed):
        model = MODELS[name]
        levels, visited = _search(model, budget, seed)
        self.bank = np.array([model.bank(*own) for own in levels])
        assert np.allclose(self.bank[:, 7], [model.value(own, 7) for own in levels])
        self.means = self.bank.mean(axis=1)
        self.field = Field(visited.runs, np.arange(len(levels)), 0.05, model.delta, favourite=visited.favourite)

    def searched(self, rng, *_):
        return Trial(self, rng), self.field

    def outputs(self, systems, shared, rng):
        return self.bank[systems, (ndtr(shared) * banks.BANK).astype(int)]

    def floor(self):
        """What it would take with the best system and all covariances known."""
        best = self.means.argmax()
        rooms = self.field.delta + self.means[best] - self.means
        needs = 2 * LOG_EVIDENCE * (self.bank - self.bank[best]).var(axis=1) / rooms**2
        return np.maximum(needs, 1).sum() + needs.max()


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
        visited = gather(run.workspace.study, run.store)
    return [[visited.variables[system][name] for name in model.variables] for system in visited.systems], visited


def races(case):
    """For each, its cost, that over the floor, and whether its statements hold."""
    world, rng, found = RealSearch(*case), np.random.default_rng(case[1:]), []
    for _ in range(RACES):
        trial = Trial(world, rng)
        verdict = trial.run(race(world.field), CAP)
        cost = trial.replications if verdict.met else CAP
        found.append((cost, cost / world.floor(), world.bears_out(verdict)))
    return found


def geometric_mean(values):
    logs = np.log(values)
    return f"{np.exp(logs.mean()):,.0f} ± {logs.std(ddof=1) / np.sqrt(len(logs)):.0%}"


def measure():
    problems = [(name, budget) for name in MODELS for budget in (300, 2000)]
    cases = [(*problem, seed) for problem in problems for seed in SEARCHES]
    found = np.reshape(in_parallel(races, cases), (len(problems), len(SEARCHES), RACES, 3))
    rows = []
    for (name, budget), own in zip(problems, found, strict=True):
        costs, over_floor, held = np.moveaxis(own, -1, 0)
        figures = [np.exp(np.log(over_floor).mean()), costs.max() / np.median(costs)]
        by_search = np.exp(np.log(costs).mean(axis=1))
        rows.append(
            [name, f"{budget:,}", geometric_mean(by_search), *np.round(figures, 1), f"{held.sum():.0f} of {held.size}"]
        )
    rows.append(["geometric mean", "", geometric_mean(np.exp(np.log(found[..., 0]).mean(axis=(0, 2)))), "", "", ""])
    headers = ["Model", "search", "selection", "over the floor", "dearest over the median", "all statements hold"]
    return {"table": table(headers, rows)}
