"""Whole studies under one budget, on problems whose true means are known, and what held of their results."""

import math
import tempfile
from dataclasses import dataclass
from pathlib import Path
from random import Random

import numpy as np
import yaml

from tests.support.in_process import run_whole

_LOGNORMAL_MEAN, _LOGNORMAL_DEVIATION = math.exp(0.5), math.sqrt(math.e**2 - math.e)
_SIZE_LIMIT, _SIZE_NOISE, _SIZE_TOLERANCE = 0.45, 0.05, 0.02


@dataclass
class Judged:
    result: dict
    spent: int
    gap: float | None  # of the pick from the optimum, in the problem's deltas
    statement: bool | None  # whether each held; None where none was made
    interval: bool | None
    gain: bool | None


def judge_budget(problem, budget, seed, delta=False, skew=0, limited=False, method="auto", run=run_whole):
    """`skew` of 1 or -1 makes the noise lognormal. `limited` adds a noisy limit on the system's mean position."""

    def point_of(variables):
        return tuple(int(str(variables[f"v{axis}"]).lstrip("c")) for axis in range(len(problem.sizes)))

    def true_load(point):
        return problem.load(np.array(point, float)) if problem.load else np.mean(np.divide(point, problem.sizes))

    def true_cost(point):
        return float(problem.true(np.array(point, float)))

    def simulate(inputs):
        point = point_of(inputs)
        cost, load = problem.simulate(point, inputs["seed"])
        if load is None:
            load = true_load(point) + _SIZE_NOISE * Random(f"{inputs['seed']}{point}").gauss()
        if skew:
            deviation = problem.deviation(np.array(point, float)) if callable(problem.deviation) else problem.deviation
            if problem.load:
                load = true_load(point) + deviation * lognormal((load - true_load(point)) / deviation, skew)
            else:
                cost = true_cost(point) + deviation * lognormal((cost - true_cost(point)) / deviation, skew)
        return {"cost": float(cost), "load": float(load)}

    rng, sections = Random(seed), problem.sections()
    today = [rng.randrange(size // 3 if problem.most_in_total else size) for size in problem.sizes]
    current = {f"v{axis}": f"c{x}" if axis in problem.categories else x for axis, x in enumerate(today)}
    limit, tolerance = (problem.limit, 0.02 * problem.limit) if problem.load else (_SIZE_LIMIT, _SIZE_TOLERANCE)
    if limited := limited or bool(problem.load):
        sections["constraints"].append({"mean": f"load <= {limit}", "tolerance": tolerance})
    sections |= {"objective": {"minimize": "cost"}, "budget": budget, "current": current, "seed": seed}
    sections |= {"search": {"method": method}, "selection": {"delta": problem.delta if delta else None}}
    with tempfile.TemporaryDirectory() as folder:
        systems = {}
        result, spent = run(yaml.safe_dump(sections, sort_keys=False), Path(folder, "x.db"), simulate, systems)
    best, guarantee, improvement = result["best"], result["guarantee"], result["improvement"]
    if not best or guarantee["delta"] is None:
        return Judged(result, spent, best and problem.gap(point_of(best["variables"])), None, None, None)
    pick = point_of(best["variables"])
    rivals = [point_of(systems[system]) for system in guarantee.get("finalists", systems)]
    costs = [true_cost(rival) for rival in rivals if not limited or true_load(rival) <= limit - tolerance]
    holds = true_cost(pick) - min(costs, default=math.inf) <= guarantee["delta"] + 1e-9
    if guarantee.get("feasibility") == "guaranteed":
        holds &= true_load(pick) <= limit
    gain = improvement and inside(true_cost(today) - true_cost(pick), improvement["interval"])
    return Judged(result, spent, problem.gap(pick), bool(holds), inside(true_cost(pick), best["interval"]), gain)


def lognormal(z, sign):
    return sign * (math.exp(z) - _LOGNORMAL_MEAN) / _LOGNORMAL_DEVIATION


def inside(value, interval):
    return bool(interval[0] - 1e-9 <= value <= interval[1] + 1e-9)
