"""`auto` on orders, rosters and mixed spaces, beside the peers and beside itself on a hand encoding."""

from itertools import product

import numpy as np

from seeker.search import method_named
from tests.benchmarks.kinds import KINDS, problem_named
from tests.benchmarks.kinds.adapter import OnPoints
from tests.benchmarks.peers.on_values import PEERS
from tests.benchmarks.peers.optimizers import COUNTS
from tests.benchmarks.peers.stored import INSTANCES, best_gaps
from tests.benchmarks.peers.suites import SUITES
from tests.benchmarks.running import in_parallel
from tests.benchmarks.tables import table, with_error
from tests.support.searching import search_problem

HEADERS = ["Problem", "Replications", "`auto`", "hand encoding", *PEERS, "`auto` / best rival"]


def run_of_auto(case):
    """The gap, and the milliseconds of thinking for each replication."""
    budget, name, by_hand, number = case
    problem = OnPoints(problem_named(name, number), by_hand)
    found = search_problem(method_named("auto"), problem, budget, number)
    return problem.gap(found.pick), 1000 * found.seconds / found.replications


def cells(gaps, milliseconds):
    """`gaps` has a row of runs for `auto`, and one for each rival."""
    own, *rivals = np.mean(gaps, axis=1)
    ratio = f"{own / min(rivals):.2f}" if min(rivals) else ""
    return [*(with_error(each, 2) for each in gaps), ratio, f"{np.mean(milliseconds):.1f}"]


def measure(kind):
    names = KINDS[kind]
    of_peers, cases = best_gaps(SUITES["kinds"], names), list(product(COUNTS, names, (False, True), INSTANCES))
    runs, rows = np.reshape(in_parallel(run_of_auto, cases), (len(COUNTS), len(names), 2, len(INSTANCES), 2)), []
    for budget, own in zip(COUNTS, runs, strict=True):
        stored = [[of_peers[peer, name, budget] for peer in PEERS] for name in names]
        gaps, milliseconds = np.concatenate([own[..., 0], stored], axis=1), own[:, 0, :, 1]
        rows += [[name, f"{budget:,}", *cells(*each)] for name, *each in zip(names, gaps, milliseconds, strict=True)]
        rows.append([f"**{cell}**" for cell in ("mean", f"{budget:,}", *cells(gaps.mean(axis=0), milliseconds))])
    return {"gaps": table([*HEADERS, "`auto`'s ms for each replication"], rows)}
