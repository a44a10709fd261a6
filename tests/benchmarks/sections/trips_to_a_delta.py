"""An external study's selection with three trips and no cap, beside the race that it stands in for."""

import numpy as np

from seeker.selection import PROCEDURES
from tests.benchmarks.running import in_parallel
from tests.benchmarks.tables import table, with_error
from tests.support.finals import by_trips, holds_under_limits
from tests.support.hard_worlds import Adversary, hard_worlds, uneven_worlds
from tests.support.limited_worlds import LimitedWorld, limited_worlds
from tests.support.worlds import THIN, World, trials

TRIPS, RUNS, RACE_RUNS, LIMITED_SYSTEMS = 3, 100, 5, 20
GROUPS = {
    "normal": {name: each for name, each in hard_worlds().items() if type(each) in (World, Adversary)},
    "skewed": {name: each for name, each in hard_worlds().items() if type(each) not in (World, Adversary)},
    "of unlike shapes": uneven_worlds(),
    "with constraints": limited_worlds(LIMITED_SYSTEMS),
}


def outcomes(procedure, world, runs):
    """For each run: whether it held, whether it was met, and its replications for each system."""
    if isinstance(world, LimitedWorld):
        rng = np.random.default_rng(1)
        found = (world.run(procedure, rng) for _ in range(runs))
        return [(holds_under_limits(world, verdict), verdict.met, cost / len(world.means)) for verdict, cost in found]
    found = trials(procedure, world, runs, seed=1, n0=5 if isinstance(world, Adversary) else THIN)
    return [(world.bears_out(verdict), verdict.met, cost / len(world.means)) for verdict, cost in found]


def one_world(case):
    world = GROUPS[case[0]][case[1]]
    return outcomes(by_trips(TRIPS), world, RUNS), outcomes(PROCEDURES["race"], world, RACE_RUNS)


def measure():
    rows = []
    for group, worlds in GROUPS.items():
        found = in_parallel(one_world, [(group, name) for name in worlds])
        own, race = (np.array(each, float) for each in zip(*found, strict=True))
        held, met, cost = own.transpose(2, 0, 1)
        ratios = cost.mean(axis=1) / race[:, :, 2].mean(axis=1)
        rows.append([
            group, len(own), with_error(100 * held.ravel()), with_error(100 * min(held, key=np.mean)),
            with_error(100 * met.ravel()), f"{np.median(ratios):.1f} ({ratios.min():.1f} to {ratios.max():.1f})",
        ])  # fmt: skip
    headers = ["Outputs", "configurations", "held", "in the worst", "delta reached", "replications, times the race's"]
    return {"table": table(headers, rows)}
