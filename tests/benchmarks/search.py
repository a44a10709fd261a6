"""The true gap of each search's own pick, in units of delta, on instances that nothing was tuned on.

The peers take most of an hour, so their gaps are kept in .bench_cache until their code or the problems change.
"""

import hashlib
import json
from pathlib import Path

import numpy as np

from seeker.search import method_named
from tests.benchmarks import peers, simopt_problems
from tests.benchmarks.peers import COUNTS, PEERS, peer_gap
from tests.benchmarks.simopt_problems import NAMES, problem_named
from tests.benchmarks.tables import in_parallel, print_table, with_error
from tests.support import problems
from tests.support.searching import search_problem
from tests.support.studies import ROOT

INSTANCES = range(100, 110)  # those below 100 are for tuning
SOURCES = b"".join(Path(module.__file__).read_bytes() for module in (peers, problems, simopt_problems))
CACHE = ROOT / ".bench_cache" / f"peers-{hashlib.sha256(SOURCES).hexdigest()[:12]}.jsonl"


def gap_of_peer(case):
    name, number, peer, budget, count = case
    return peer_gap(peer, problem_named(name, number), budget, count, number)


def peer_gaps():
    CACHE.parent.mkdir(exist_ok=True)
    CACHE.touch()
    known = {tuple(case): gap for case, gap in map(json.loads, CACHE.read_text().splitlines())}
    settings = [(peer, budget, count) for peer in PEERS for budget in COUNTS for count in COUNTS[budget]]
    cases = [(name, number, *setting) for name in NAMES for number in INSTANCES for setting in settings]
    cases = [case for case in cases if case not in known]
    for case, gap in zip(cases, in_parallel(gap_of_peer, cases), strict=True):
        known[case] = gap
        with CACHE.open("a") as file:
            print(json.dumps([case, gap]), file=file)
    return known


def runs_of_auto(case):
    name, budget = case
    runs = [(problem_named(name, number), number) for number in INSTANCES]
    searches = [(problem, search_problem(method_named("auto"), problem, budget, number)) for problem, number in runs]
    return [problem.gap(found.pick) for problem, found in searches], np.mean([found.seconds for _, found in searches])


def main():
    known = peer_gaps()
    cases = [(name, budget) for budget in COUNTS for name in NAMES]
    results = iter(in_parallel(runs_of_auto, cases))
    for budget, counts in COUNTS.items():
        rows, means = [], []
        for name in NAMES:
            gaps, seconds = next(results)
            # Each peer gets, for each problem, the replication count that turned out best.
            best = [
                min(([known[name, n, peer, budget, count] for n in INSTANCES] for count in counts), key=np.mean)
                for peer in PEERS
            ]
            rows.append([name, *(with_error(each, 2) for each in (gaps, *best)), f"{1000 * seconds / budget:.1f}"])
            means.append(np.mean([gaps, *best], axis=1))
        rows.append(["**mean**", *(f"**{mean:.2f}**" for mean in np.mean(means, axis=0)), ""])
        print_table(f"{budget:,} replications", ["Problem", "`auto`", *PEERS, "`auto`'s ms for each replication"], rows)
