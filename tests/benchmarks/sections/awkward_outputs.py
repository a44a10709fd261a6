"""Small studies under one budget whose outputs are far from normal, and how often their statements hold."""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from random import Random

import yaml
from scipy.stats import norm

from tests.benchmarks.running import in_parallel
from tests.benchmarks.tables import mean_in, table, with_error
from tests.support.budgeted import inside, lognormal
from tests.support.in_process import run_whole

SYSTEMS, TODAY, RUNS, BUDGETS = 10, 7, 200, (100, 300)


@dataclass
class Situation:
    mean: Callable  # of the cost of system x
    noise: Callable  # from x, a generator of its own, and one that is common to all systems on the seed


def _stock_cost(stock, demand):
    return max(stock - demand, 0) + 9 * max(demand - stock, 0)


def _mean_stock_cost(x):
    z = 6 * x / 20
    return 6 * x + 10 * 20 * (norm.pdf(z) - z * norm.sf(z))


def _one_is(odd, noise):
    """The first system is the best, and all but the odd one are normal."""
    return Situation(lambda x: 10 + 0.4 * x, lambda x, own, _: noise(own) if x == odd else own.gauss())


def _breakdown(own):
    return own.gauss() + 50 * ((own.random() < 0.1) - 0.1)


SITUATIONS = {
    "stock for one day, where a shortage costs 9 times a surplus": Situation(
        _mean_stock_cost, lambda x, _, common: _stock_cost(6 * x, common.gauss(0, 20)) - _mean_stock_cost(x)
    ),
    "the best is 3 times noisier, with lognormal savings": _one_is(0, lambda own: 3 * lognormal(own.gauss(), -1)),
    "a rival is 3 times noisier, with lognormal costs": _one_is(2, lambda own: 3 * lognormal(own.gauss(), 1)),
    "today's is 10 times noisier, with lognormal costs": _one_is(TODAY, lambda own: 10 * lognormal(own.gauss(), 1)),
    "a rival loses 50 in 1 run of 10": _one_is(2, _breakdown),
    "today's loses 50 in 1 run of 10": _one_is(TODAY, _breakdown),
}


def one_run(case):
    name, budget, seed = case
    mean, noise, systems = SITUATIONS[name].mean, SITUATIONS[name].noise, {}

    def simulate(inputs):
        x = inputs["x"]
        return {"cost": float(mean(x) + noise(x, Random(f"{inputs['seed']}/{x}"), Random(inputs["seed"])))}

    sections = {"variables": {"x": {"min": 0, "max": SYSTEMS - 1}}, "simulator": {"command": "unused"}}
    sections |= {"objective": {"minimize": "cost"}, "budget": budget, "current": {"x": TODAY}, "seed": seed}
    with tempfile.TemporaryDirectory() as folder:
        result, _ = run_whole(yaml.safe_dump(sections), Path(folder, "x.db"), simulate, systems)
    picks, guarantee = mean(result["best"]["variables"]["x"]), result["guarantee"]
    bests = min(mean(systems[system]["x"]) for system in guarantee.get("finalists", systems))
    return (
        picks - bests <= guarantee["delta"] + 1e-9,
        inside(picks, result["best"]["interval"]),
        inside(mean(TODAY) - picks, result["improvement"]["interval"]),
    )


def measure():
    rows = []
    for name in SITUATIONS:
        held = in_parallel(one_run, [(name, budget, seed) for budget in BUDGETS for seed in range(RUNS)])
        for number, budget in enumerate(BUDGETS):
            columns = zip(*held[number * RUNS : (number + 1) * RUNS], strict=True)
            rows.append([name, budget, *(with_error([100.0 * each for each in column]) for column in columns)])
    headers = ["Situation", "budget", "statement", "pick's interval", "gain's interval"]
    return {"table": table(headers, rows), "lowest": f"{min(mean_in(cell) for row in rows for cell in row[2:]):.0f}%"}
