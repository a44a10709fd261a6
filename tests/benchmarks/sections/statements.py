"""How often everything but the pick holds: intervals, stops, feasibility and tables."""

import numpy as np

from seeker.selection.procedures.race import race
from seeker.stats.student import half_width
from tests.benchmarks.running import in_parallel
from tests.benchmarks.tables import table, with_error
from tests.support.hard_worlds import hard_worlds, uneven_worlds
from tests.support.limited_worlds import jump_worlds, stock_worlds
from tests.support.reported_worlds import CHANCE_STOCKOUT, FIELDS, MEAN_STOCKOUT, intervals_and_warnings, least_stock
from tests.support.tabled_worlds import follow_the_table
from tests.support.worlds import DELTA, THIN


def intervals(name, runs):
    held = [intervals_and_warnings(name, seed) for seed in range(runs)]
    statements = ["the pick's interval", "all intervals together", "no warning"]
    return list(zip(statements if "lognormal" not in name else statements[:2], np.transpose(held), strict=False))


def limits(name, runs):
    held = [least_stock(seed, MEAN_STOCKOUT if "mean" in name else CHANCE_STOCKOUT) for seed in range(runs)]
    return list(zip(["meets the constraints", "the pick's `limit`"], np.transpose(held), strict=True))


def feasibility(name, runs):
    world, rng = (stock_worlds() | jump_worlds())[name], np.random.default_rng(1)
    verdicts = [world.run(race, rng, n0=1)[0] for _ in range(runs)]
    held = [world.is_good(verdict.pick) and world.labels_hold(verdict) for verdict in verdicts]
    return [("meets the constraints, within delta, and every `infeasible`", held)]


def stops(name, runs):
    world, rng, held = (hard_worlds() | uneven_worlds())[name], np.random.default_rng(1), []
    while len(held) < runs:
        trial, field = world.searched(rng, THIN, 0.05, DELTA)
        verdict = trial.run(race(field), cap=len(field) * rng.integers(10, 100))
        if verdict and verdict.pick is not None and not verdict.met:
            held.append(world.bears_out(verdict))
    return [("delta, contenders and gaps at a cap", held)]


def tables(case, runs):
    rng = np.random.default_rng(1)
    held = [follow_the_table(*case, rng) for _ in range(runs)]
    return list(zip(["a table's subset", "`next`"], np.transpose(held), strict=True))


def evaluation(_, runs):
    values = np.random.default_rng(1).normal(size=(runs, 20))
    return [("`evaluate`'s interval", [abs(own.mean()) <= half_width(own.std(ddof=1), 20, 0.95) for own in values])]


TABLES = [("normal", 10, 2), ("normal", 10, 5), *(("Poisson counts", 10, n) for n in (2, 3, 5))]
TABLES += [
    ("rare wins", 5, 3),
    ("exponential costs", 2, 10),
    ("exponential costs", 10, 5),
    ("exponential gains", 10, 5),
]
STOPPED = ["slippage, k = 15, correlation 0", "lognormal, k = 12, correlation 0", "best lognormal, sd 6, k = 30"]
CASES = [
    *((feasibility, name, 60) for name in stock_worlds() | jump_worlds()),
    *((limits, name, 40) for name in ("mean stock-outs", "chance of a stock-out")),
    *((intervals, name, 200) for name in FIELDS),
    *((stops, name, 300) for name in STOPPED),
    *((tables, case, 2000) for case in TABLES),
    (evaluation, "20 normal values", 10_000),
]


def row(case):
    measure, situation, runs = case
    name = situation if isinstance(situation, str) else "{}, k = {}, n = {}".format(*situation)
    found = measure(situation, runs)
    return [name, f"{runs:,}", "; ".join(f"{what}: {with_error(100 * np.array(held))}" for what, held in found)]


def measure():
    return {"table": table(["Situation", "runs", "how often it holds"], in_parallel(row, CASES))}
