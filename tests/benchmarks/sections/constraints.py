"""300 systems, 225 of them better than the best feasible one and just over a bound."""

from functools import partial

import numpy as np

from seeker.selection import PROCEDURES
from seeker.selection.tools.by_rule import among_those_that_pass
from tests.benchmarks.running import in_parallel
from tests.benchmarks.tables import table, with_error
from tests.support.limited_worlds import limited_worlds

RUNS, SYSTEMS = 200, 300


def row(name):
    world, cells = limited_worlds(SYSTEMS)[name], [name]
    for procedure in (PROCEDURES["race"], partial(among_those_that_pass, PROCEDURES["restart"])):
        rng = np.random.default_rng(1)
        runs = [world.run(procedure, rng) for _ in range(RUNS)]
        cells += [
            with_error([100 * test(verdict.pick) for verdict, _ in runs]) for test in (world.is_feasible, world.is_good)
        ]
        cells.append(with_error([cost / SYSTEMS for _, cost in runs]))
    return cells


def measure():
    headers = [f"{who}: {what}" for who in ("`race`", "rule") for what in ("feasible", "and good", "replications")]
    return {"table": table(["Configuration", *headers], in_parallel(row, limited_worlds(SYSTEMS)))}
