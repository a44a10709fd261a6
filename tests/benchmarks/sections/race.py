"""New replications for each system: variance 1, delta 1/sqrt(10), 95%, ten from the search."""

import numpy as np

from seeker.selection import PROCEDURES
from tests.benchmarks.running import in_parallel
from tests.benchmarks.tables import table, with_error
from tests.support.worlds import DELTA, THIN, World, ladder, slippage, trials

THIRDS = ladder(500, DELTA / 3)
ROWS = [
    ("slippage, k = 2", slippage(2), 1.0),
    ("all equal, k = 5", np.zeros(5), 1.0),
    ("slippage, k = 25", slippage(25), 1.0),
    ("slippage, k = 500", slippage(500), 1.0),
    ("all equal, k = 500", np.zeros(500), 1.0),
    ("means delta apart, k = 500", ladder(500), 1.0),
    ("means delta/3 apart, variance 1 + gap, k = 500", THIRDS, np.sqrt(1 + THIRDS.max() - THIRDS)),
]
COLUMNS = [
    ("race", 0),
    ("race", 0.9),
    ("kn", 0),
    ("kn", 0.9),
    ("restart", 0),
    ("sort", 0),
    ("continue", 0),
    ("rinott", 0),
]


def row(case):
    name, means, deviations = case
    cells = [name]
    for procedure, correlation in COLUMNS:
        runs = 400 if len(means) < 100 else 100 if procedure == "race" else 10
        costs = trials(PROCEDURES[procedure], World(means, deviations, correlation), runs, seed=1)
        cells.append(with_error([cost / len(means) for _, cost in costs]))
    return cells


def calm_row(case):
    name, means = case
    worlds = [World(means, 0.0), World(means, 0.1 * DELTA), World(means, 50.0, 1.0), World(means, 50.0, 1 - 1e-6)]
    return [
        name,
        *(with_error([cost for _, cost in trials(PROCEDURES["race"], world, 100, 1, THIN)], 0) for world in worlds),
    ]


def measure():
    headers = [f"`{name}`" + f", correlation {correlation}" * bool(correlation) for name, correlation in COLUMNS]
    costs = table(["Configuration", *headers], in_parallel(row, ROWS))
    headers = ["Means", "deterministic", "sd 0.1 delta", "the same noise for all, sd 50", "and sd 0.05 of their own"]
    calm = [("20 ties", np.zeros(20)), ("slippage, k = 5", slippage(5)), ("30, delta/2 apart", ladder(30, DELTA / 2))]
    return {"costs": costs, "calm": table(headers, in_parallel(calm_row, calm))}
