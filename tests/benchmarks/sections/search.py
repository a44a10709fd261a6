"""The true gap of each search's own pick, in units of delta, on instances that nothing was tuned on."""

import numpy as np

from seeker.search import method_named
from tests.benchmarks.models.simopt import NAMES, problem_named
from tests.benchmarks.peers.optimizers import COUNTS, PEERS
from tests.benchmarks.peers.stored import INSTANCES, best_gaps
from tests.benchmarks.peers.suites import SUITES
from tests.benchmarks.running import in_parallel
from tests.benchmarks.tables import table, with_error
from tests.support.searching import search_problem


def runs_of_auto(case):
    name, budget = case
    runs = [(problem_named(name, number), number) for number in INSTANCES]
    searches = [(problem, search_problem(method_named("auto"), problem, budget, number)) for problem, number in runs]
    return [problem.gap(found.pick) for problem, found in searches], np.mean([found.seconds for _, found in searches])


def measure():
    of_peers, cases = best_gaps(SUITES["grids"], NAMES), [(name, budget) for budget in COUNTS for name in NAMES]
    of_auto, blocks, means = dict(zip(cases, in_parallel(runs_of_auto, cases), strict=True)), {}, {}
    for budget in COUNTS:
        gaps = [[of_auto[name, budget][0], *(of_peers[peer, name, budget] for peer in PEERS)] for name in NAMES]
        rows = [
            [name, *(with_error(each, 2) for each in row), f"{1000 * of_auto[name, budget][1] / budget:.1f}"]
            for name, row in zip(NAMES, gaps, strict=True)
        ]
        means[budget] = np.mean(gaps, axis=(0, 2))
        rows.append(["**mean**", *(f"**{mean:.2f}**" for mean in means[budget]), ""])
        blocks[f"at_{budget}"] = table(["Problem", "`auto`", *PEERS, "`auto`'s ms for each replication"], rows)
    own, *others = means[max(COUNTS)]
    rivals = ", ".join(f"{peer} {mean:.1f}" for mean, peer in sorted(zip(others, PEERS, strict=True)))
    opening = f"Over {len(NAMES)} noisy problems, the pick is {own:.2f} deltas from the optimum"
    return blocks | {"headline": f"{opening} after {max(COUNTS):,} replications. Others: {rivals}."}
