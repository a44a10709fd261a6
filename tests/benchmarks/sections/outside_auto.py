"""`auto` on one outside suite, beside the stored results of the peers."""

import sys

from tests.benchmarks.outside import plot, records, summary
from tests.benchmarks.outside.auto_runs import auto_record
from tests.benchmarks.outside.peer_runs import missing_cases
from tests.benchmarks.outside.scores import gaps_of
from tests.benchmarks.outside.suites import SUITES
from tests.benchmarks.running import in_parallel


def record(case):
    return auto_record(*case)


def measure(name):
    suite = SUITES[name]
    if lacking := [peer for peer in suite.peers if missing_cases(suite, peer)]:
        sys.exit(f"{lacking[0]} lacks results for today's `{name}`. Run `make bench ONLY=peer_{name}`.")
    runs = in_parallel(record, [(suite, *case) for case in suite.cases()])
    records.replace_auto(suite, runs)
    plot.redraw()
    picks = {solver: gaps[..., -1] for solver, gaps in gaps_of(suite).items()}
    milliseconds = 1000 * sum(run["seconds"] for run in runs) / sum(run["used"] for run in runs)
    return {
        "table": summary.result_table(suite, picks),
        "losses": summary.losses(suite, picks, milliseconds),
        "headline": summary.headline(suite, picks),
    }
