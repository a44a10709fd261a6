"""How often each procedure's statements hold, at a stated 95%, on configurations made to break them."""

import numpy as np

from seeker.selection import PROCEDURES
from tests.benchmarks.running import in_parallel
from tests.benchmarks.tables import mean_in, table, with_error
from tests.support.hard_worlds import Adversary, distant_jump_worlds, hard_worlds, rare_loss_worlds, uneven_worlds
from tests.support.worlds import DELTA, THIN, World, trials

RUNS, RACE_RUNS, THIN_RUNS, RARE_LOSS_RUNS = 1000, 500, 300, 100
OTHERS = ["restart", "sort", "continue", "rinott", "kn"]
WORLDS = hard_worlds() | uneven_worlds() | rare_loss_worlds() | distant_jump_worlds()
NORMAL = [name for name, world in hard_worlds().items() if type(world) in (World, Adversary)]
GROUPS = {
    "normal": NORMAL,
    "skewed": [name for name in hard_worlds() if name not in NORMAL],
    "uneven": list(uneven_worlds()),
    "jumps": [*rare_loss_worlds(), *distant_jump_worlds()],
}


def cell(case):
    """For the race, the pick, the contenders and the gaps must all hold; for the others, the pick."""
    name, procedure, runs, n0 = case
    world = WORLDS[name]
    if n0 == THIN and isinstance(world, Adversary):  # it is a search of its own
        return ""
    holds = world.bears_out if procedure == "race" else lambda verdict: world.is_good(verdict.pick, DELTA)
    found = trials(PROCEDURES[procedure], world, runs, seed=1, n0=n0)
    good, costs = np.transpose([(holds(verdict), cost / len(world.means)) for verdict, cost in found])
    return f"{with_error(100 * good)} ({costs.mean():.0f})"


def measure(group):
    others = OTHERS if group in ("normal", "skewed") else []
    runs = RARE_LOSS_RUNS if group == "jumps" else THIN_RUNS
    columns = [
        ("race", RACE_RUNS if others else runs, 5),
        ("race", runs, THIN),
        *((other, RUNS, 5) for other in others),
    ]
    names = GROUPS[group]
    cells = np.reshape(in_parallel(cell, [(name, *column) for name in names for column in columns]), (len(names), -1))
    headers = ["Configuration", "`race`", "`race`, thin search", *(f"`{name}`" for name in others)]
    lowest = min(mean_in(each) for each in cells[:, :2].ravel() if each)
    return {
        "table": table(headers, ([name, *row] for name, row in zip(names, cells, strict=True))),
        "lowest": f"{lowest:.1f}%",
    }
