"""The selection's cost after a real search of each example study.

`race` and `kn` run in full. `restart` would take hours, so only its screen is run. Its second stage is then
sized by its own formula from ten new replications of each survivor, which can only understate it.
"""

import tempfile
from pathlib import Path

import numpy as np

from seeker.engine.evidence import gather
from seeker.selection.restart import restart_size
from seeker.stats.rinott import rinott_constant
from seeker.stats.screening import screening_widths, survivors
from tests.benchmarks.tables import in_parallel, print_table, with_error
from tests.support.in_process import searched
from tests.support.studies import ROOT, example_model

MODELS = {
    "assembly-line": "line.py",
    "machine-shop": "shop.py",
    "inventory": "inventory.py",
    "lng-terminal": "terminal.py",
}
SEEDS = {"machine-shop": 2, "inventory": 2, "lng-terminal": 1, "assembly-line": 1}


def objectives(study, simulate, variables, seeds):
    inputs = variables | study.parameters
    return [study.objective.evaluate(simulate(inputs | {"seed": seed}) | inputs) for seed in seeds]


def restart_cost(study, evidence, simulate):
    alpha, delta, seeds = 1 - study.selection.confidence**0.5, study.selection.delta, iter(range(10**9))
    first = evidence.moments.copy()

    def fresh(index, count):
        return objectives(
            study, simulate, evidence.variables[evidence.systems[index]], (next(seeds) for _ in range(count))
        )

    short = np.maximum(5 - first.n, 0)
    values = [study.sign * value for index, count in enumerate(short) for value in fresh(index, count)]
    first.add(np.arange(len(short)), first.of(np.array(values), short))
    kept = np.flatnonzero(survivors(first.mean, screening_widths(first, alpha)))
    size = restart_size(first.variance[kept] / delta**2, alpha, 5)
    variances = sum(np.var(fresh(index, 10), ddof=1) for index in kept)
    return short.sum() + max(size * len(kept), rinott_constant(len(kept), alpha, size) ** 2 * variances / delta**2)


def neighbours_correlation(study, simulate, variables):
    point, seeds = study.space.locate(variables), range(50)
    axes = [axis for axis, variable in enumerate(study.space.variables) if point[axis] + 1 < variable.size]
    steps = ((*point[:axis], point[axis] + 1, *point[axis + 1 :]) for axis in axes)
    near = [study.space.values(step) for step in steps if study.space.allows(step)]
    own = objectives(study, simulate, variables, seeds)
    return np.mean([np.corrcoef(own, objectives(study, simulate, other, seeds))[0, 1] for other in near])


def one_search(case):
    name, seed = case
    text, simulate = (ROOT / "studies" / name / "study.yaml").read_text(), example_model(name, MODELS[name]).simulate
    with tempfile.TemporaryDirectory() as folder, searched(text, Path(folder, "x.db"), simulate, seed=str(seed)) as run:
        study = run.workspace.study
        evidence = gather(study, run.store)
        standings, race = run.select("race")
        correlation = neighbours_correlation(study, simulate, evidence.variables[standings[0].system])
        return len(evidence.systems), correlation, race, run.select("kn")[1], restart_cost(study, evidence, simulate)


def main():
    cases = [(name, seed) for name, count in SEEDS.items() for seed in range(1, count + 1)]
    results = dict(zip(cases, in_parallel(one_search, cases), strict=True))
    rows, ratios = [], []
    for name, count in SEEDS.items():
        systems, correlation, race, kn, restart = np.transpose([results[name, seed] for seed in range(1, count + 1)])
        ratios.append([np.exp(np.log(peer / race).mean()) for peer in (kn, restart)])
        costs = [with_error(cost, 0) for cost in (race, kn, restart)]
        rows.append(
            [name, count, f"{systems.mean():.0f}", f"{correlation.mean():.2f}", *costs, *np.round(ratios[-1], 1)]
        )
    rows.append(["geometric mean", *[""] * 6, *np.exp(np.log(ratios).mean(axis=0)).round(1)])
    headers = ["Study", "searches", "systems", "correlation of neighbours", "`race`", "`kn`", "`restart`"]
    print_table("Replications of the selection", [*headers, "`kn` / `race`", "`restart` / `race`"], rows)
