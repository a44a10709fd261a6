"""Whole studies whose objective is a condition that hardly any design ever meets."""

from itertools import product

import numpy as np

from tests.benchmarks.peers.stored import INSTANCES
from tests.benchmarks.running import in_parallel
from tests.benchmarks.tables import table, with_error
from tests.support.yields import FAMILIES, instance, whole_study

BUDGET, NEAR = 1500, 0.05


def run(case):
    problem = instance(*case)
    best = whole_study(problem, BUDGET, seed=case[1])["best"]
    pick = problem.design(best["variables"])
    true, (low, high) = problem.true_yield(pick), best["interval"]
    return problem.share_that_ever_pass(), problem.best_yield(pick), true, low <= true <= high


def measure():
    found = np.reshape(in_parallel(run, product(FAMILIES, INSTANCES)), (len(FAMILIES), len(INSTANCES), -1))
    rows = []
    for name, runs in [*zip(FAMILIES, found, strict=True), ("**all**", np.vstack(found))]:
        ever, best, true, held = runs.T
        near, inside = (f"{np.sum(each):.0f} of {len(runs)}" for each in (best - true <= NEAR, held))
        rows.append([name, f"{ever.max():.2%}", f"{best.mean():.2f}", with_error(best - true, 3), near, inside])
    headers = ["Family", "designs that ever pass, at most", "best yield", "the pick's loss", f"within {NEAR}"]
    return {"table": table([*headers, "its interval held"], rows), "near": rows[-1][4]}
