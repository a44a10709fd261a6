"""Whole studies through the real engine, store and report, whose true means are known."""

import math
import tempfile
from contextlib import contextmanager
from pathlib import Path
from random import Random

from scipy import stats

from seeker.results.figures.summary import Summary
from seeker.results.study import study_result
from tests.support.in_process import searched
from tests.support.studies import study_text


def normal(rng):
    return rng.gauss(0, 1)


def lognormal(rng):
    return (rng.lognormvariate(-0.5, 1) - 1) / math.sqrt(math.e - 1)


# True costs, and noise of variance 1.
FIELDS = {
    "8 ties": ([0.0] * 8, normal),
    "100 ties": ([0.0] * 100, normal),
    "a bowl of 300": ([((x - 150) / 40) ** 2 for x in range(300)], normal),
    "30 ties, lognormal": ([0.0] * 30, lognormal),
}

MEAN_STOCKOUT = {"mean": "stockout <= 0.05", "tolerance": 0.02}
CHANCE_STOCKOUT = {"chance": "stockout > 0", "at_most": 0.05, "tolerance": 0.02}


@contextmanager
def selected(simulate, first, last, seed, procedure="race", **sections):
    """The summary of a selection after one replication of each x."""
    search = {"replications": last - first + 1, "method": {"name": "exhaustive", "replications": 1}}
    text = study_text(
        variables={"x": {"min": first, "max": last}},
        simulator={"command": "unused"},
        search=search,
        seed=seed,
        **sections,
    )
    with tempfile.TemporaryDirectory() as folder, searched(text, Path(folder, "x.db"), simulate) as run:
        run.select(procedure)
        yield Summary(run.workspace)


def intervals_and_warnings(name, seed, procedure="race"):
    """Whether the pick's interval holds, whether those of all systems do, and whether the result has no warning."""
    costs, noise = FIELDS[name]

    def simulate(inputs):
        return {"cost": costs[inputs["x"]] + noise(Random(inputs["seed"] * len(costs) + inputs["x"]))}

    with selected(simulate, 0, len(costs) - 1, seed, procedure, selection={"delta": 1}) as summary:
        found = study_result(summary).json
        low, high = found["best"]["interval"]
        spans = [(summary.estimate(system).interval, costs[x["x"]]) for system, x in summary.variables.items()]
        all_hold = all(ends[0] <= cost <= ends[1] for ends, cost in spans if ends)
        return low <= costs[found["best"]["variables"]["x"]] <= high, all_hold, not found["warnings"]


def least_stock(seed, constraint):
    """Whether the pick is feasible, and whether its printed limit holds. Demand is normal."""

    def simulate(inputs):
        return {"stockout": float(Random(inputs["seed"]).gauss(100, 20) > inputs["x"])}

    sections = {"objective": {"minimize": "x"}, "constraints": [constraint], "selection": {"delta": 2}}
    with selected(simulate, 100, 170, seed, **sections) as summary:
        best = study_result(summary).json["best"]
    chance, [row] = stats.norm.sf(best["variables"]["x"], 100, 20), best["constraints"]
    return chance <= 0.05, chance <= row["limit"]
