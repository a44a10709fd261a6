"""Whole studies with several objectives under one budget, beside the peers' stored fronts."""

from itertools import product

import numpy as np

from tests.benchmarks.fronts.peers import PEERS
from tests.benchmarks.fronts.problems import NAMES, problem_named
from tests.benchmarks.fronts.stored import best_misses
from tests.benchmarks.peers.stored import INSTANCES
from tests.benchmarks.running import in_parallel
from tests.benchmarks.tables import table, with_error
from tests.support.searched_fronts import judge_front


def one_study(case):
    budget, name, instance = case
    judged = judge_front(problem_named(name, instance), budget, instance)
    return 100 * judged.missed, len(judged.result["front"]), judged.statement is True, judged.intervals


def _ratio(own, of_peers):
    """To the best peer, each compared on the instances that it has run."""
    return max(np.mean(own[..., : each.shape[-1]]) / np.mean(each) for each in of_peers)


def measure(budget):
    runs = np.reshape(in_parallel(one_study, list(product([budget], NAMES, INSTANCES))), (len(NAMES), -1, 4))
    own, sizes, statements, intervals = runs.transpose(2, 0, 1)
    of_peers = [100 * np.array([best_misses(peer, name, budget) for name in NAMES]) for peer in PEERS]
    rows = []
    for row, name in enumerate(NAMES):
        peers = [each[row] for each in of_peers]
        cells = [with_error(each, 2) for each in (own[row], *peers)]
        rows.append([name, *cells, f"{_ratio(own[row], peers):.2f}", f"{np.median(sizes[row]):.0f}"])
    cells = [with_error(each.mean(axis=0), 2) for each in (own, *of_peers)]
    rows.append([f"**{cell}**" for cell in ("mean", *cells, f"{_ratio(own, of_peers):.2f}", f"{np.median(sizes):.0f}")])
    return {
        "misses": table(["Problem", "Seeker", *PEERS, "Seeker / best peer", "systems on Seeker's front"], rows),
        "ratio": f"{_ratio(own, of_peers):.2f}",
        "held": f"Of these {own.size} studies, {statements.sum():.0f} made a true statement, and all the intervals "
        f"held in {intervals.sum():.0f}.",
    }
