"""How often each procedure's statements hold, at a stated 95%, on configurations made to break them."""

import numpy as np

from seeker.selection import PROCEDURES
from tests.benchmarks import statements
from tests.benchmarks.tables import in_parallel, print_table, with_error
from tests.support.hard_worlds import distant_jump_worlds, hard_worlds, rare_loss_worlds, uneven_worlds
from tests.support.worlds import DELTA, THIN, trials

RUNS, RACE_RUNS, THIN_RUNS, RARE_LOSS_RUNS = 1000, 500, 300, 100
OTHERS = ["restart", "sort", "continue", "rinott", "kn"]
UNEVEN = uneven_worlds() | rare_loss_worlds() | distant_jump_worlds()


def cell(world, procedure, runs, n0):
    """For the race, the pick, the contenders and the gaps must all hold; for the others, the pick."""
    holds = world.bears_out if procedure == "race" else lambda verdict: world.is_good(verdict.pick, DELTA)
    found = trials(PROCEDURES[procedure], world, runs, seed=1, n0=n0)
    good, costs = np.transpose([(holds(verdict), cost / len(world.means)) for verdict, cost in found])
    return f"{with_error(100 * good)} ({costs.mean():.0f})"


def row(name):
    world = hard_worlds()[name]
    thin = "" if "adversarial" in name else cell(world, "race", THIN_RUNS, THIN)
    return [name, cell(world, "race", RACE_RUNS, 5), thin, *(cell(world, other, RUNS, 5) for other in OTHERS)]


def uneven_row(name):
    world, runs = UNEVEN[name], RARE_LOSS_RUNS if "rare" in name else THIN_RUNS
    return [name, runs, *(cell(world, "race", runs, n0) for n0 in (5, THIN))]


def main():
    title, race = "Percent of runs (new replications for each system in brackets)", ["`race`", "`race`, thin search"]
    print_table(title, ["Configuration", *race, *(f"`{name}`" for name in OTHERS)], in_parallel(row, hard_worlds()))
    print_table(title, ["Configuration", "runs", *race], in_parallel(uneven_row, UNEVEN))
    statements.main()
