"""How often each procedure picks a good system, at a stated 95%, on configurations made to break it."""

import numpy as np

from seeker.selection import PROCEDURES
from tests.benchmarks.tables import in_parallel, print_table, with_error
from tests.support.hard_worlds import hard_worlds
from tests.support.worlds import DELTA, trials

RUNS = 1000
NAMES = ["race", "restart", "sort", "continue", "rinott", "kn"]


def row(name):
    world, cells = hard_worlds()[name], [name]
    for procedure in NAMES:
        runs = trials(PROCEDURES[procedure], world, RUNS, seed=1, n0=5)
        good, costs = np.transpose([(world.is_good(v.pick, DELTA), cost / len(world.means)) for v, cost in runs])
        cells.append(f"{with_error(100 * good)} ({costs.mean():.0f})")
    return cells


def main():
    title = f"Good picks in percent over {RUNS:,} runs (new replications for each system in brackets)"
    print_table(title, ["Configuration", *(f"`{name}`" for name in NAMES)], in_parallel(row, hard_worlds()))
