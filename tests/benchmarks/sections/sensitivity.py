"""How often `sensitivity` is right, and its shares beside SALib's."""

import numpy as np

from tests.benchmarks.running import in_parallel
from tests.benchmarks.tables import table
from tests.support.effect_worlds import WORLDS, World, exact, ishigami

REPLICATIONS, RUNS = 256, {"factorial": 1000, "frequency": 200}
SIZES, RUNS_OF_A_SIZE, CLOSE = (256, 512, 1024), 100, 0.05
PARTS = 8  # of the runs, for the cores


def outcomes(case):
    """Seed by seed, so that all worlds share the making of a frequency design."""
    design, seeds = case
    return [[world.outcome(design, REPLICATIONS, seed) for world in WORLDS.values()] for seed in seeds]


def rates(design):
    seeds = np.array_split(1000 + np.arange(RUNS[design]), PARTS)
    return 100 * np.concatenate(in_parallel(outcomes, [(design, part.tolist()) for part in seeds])).mean(axis=0)


def shares(case):
    world = World(ishigami, observed=exact, size=3, levels=1001)
    return [effect.estimate for effect in world.findings("frequency", *case).responses[0].effects[:3]]


def salibs_shares():
    from SALib.analyze.sobol import analyze
    from SALib.sample.sobol import sample
    from SALib.test_functions import Ishigami

    problem = {"num_vars": 3, "names": ["x1", "x2", "x3"], "bounds": [[-np.pi, np.pi]] * 3}
    values = Ishigami.evaluate(sample(problem, 2**14, calc_second_order=False, seed=1))
    return analyze(problem, values, calc_second_order=False, seed=1)["S1"]


def measure():
    factorial, frequency = map(rates, RUNS)
    rows = [
        [
            name,
            *(" / ".join(f"{rate:.1f}" for rate in each[:3]) for each in both),
            f"{both[0][3]:.1f} / {both[1][3]:.1f}",
        ]
        for name, *both in zip(WORLDS, factorial, frequency, strict=True)
    ]
    theirs, agreement = salibs_shares(), []
    for size in SIZES:
        found = np.abs(in_parallel(shares, [(size, 1000 + seed) for seed in range(RUNS_OF_A_SIZE)]) - theirs).max(1)
        agreement.append([f"{size:,}", f"{np.median(found):.3f}", f"{found.max():.3f}", f"{np.sum(found <= CLOSE)}"])
    return {
        "table": table(["Model", "`factorial`", "`frequency`", "a wrong one to fix, by each"], rows),
        "found": f"{factorial[0][0]:.1f}%",
        "false": f"{factorial[0][1]:.1f}%",
        "ishigami": table(["Replications", "median", "worst", f"of {RUNS_OF_A_SIZE} runs, within {CLOSE}"], agreement),
    }
