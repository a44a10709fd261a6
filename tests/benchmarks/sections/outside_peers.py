"""The peers on one outside suite. It runs only the cases that are not stored yet."""

from importlib.metadata import version

import numpy as np

from tests.benchmarks.outside import plot, records
from tests.benchmarks.outside.peer_runs import missing_cases, peer_record
from tests.benchmarks.outside.solvers import PEERS
from tests.benchmarks.outside.suites import SUITES
from tests.benchmarks.running import in_parallel
from tests.benchmarks.tables import table


def store(case):
    suite, *_ = case
    records.add(suite, peer_record(*case))


def row(suite, peer):
    runs, package = records.stored(suite, peer).values(), PEERS[peer].package
    used, seconds = np.mean([run["used"] for run in runs]), sum(run["seconds"] for run in runs)
    failures = sum("failure" in run for run in runs)
    return [f"{peer} (`{package}` {version(package)})", len(runs), failures, f"{used:,.0f}", f"{seconds / 60:.1f}"]


def measure(name):
    suite = SUITES[name]
    in_parallel(store, [(suite, peer, *case) for peer in suite.peers for case in missing_cases(suite, peer)])
    plot.redraw()
    headers = [suite.title, "Runs", "Failed", "Mean replications used", "Core-minutes"]
    return {"stored": table(headers, [row(suite, peer) for peer in suite.peers])}
