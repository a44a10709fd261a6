"""Running a peer on one case of a suite."""

import warnings
from time import process_time

from tests.benchmarks.outside import records
from tests.benchmarks.outside.run import Run
from tests.benchmarks.outside.solvers import PEERS


def peer_record(suite, peer, function, instance):
    """A peer that fails is scored on its last recommendation, and the failure is kept."""
    run, failure = Run(suite.task(function, instance), suite.budget, suite.seed(function, instance)), {}
    started = process_time()
    try:
        with warnings.catch_warnings(action="ignore"):
            PEERS[peer].solve(run, **suite.peers[peer])
    except ImportError:
        raise
    except Exception as error:
        failure = {"failure": f"{type(error).__name__}: {error}"}
    outcome = records.outcome(run.task, run.history, run.budget, run.used, process_time() - started)
    return records.conditions(suite, peer, function, instance) | outcome | failure


def missing_cases(suite, peer):
    stored = records.stored(suite, peer)
    return [case for case in suite.cases() if case not in stored]
