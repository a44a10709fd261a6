"""The peers take long and do not change with Seeker, so their gaps are kept, with their versions and seeds."""

import json
import sys
from pathlib import Path

import numpy as np

from tests.benchmarks.models.simopt import NAMES, problem_named

INSTANCES = range(100, 110)  # those below 100 are for tuning; each is also its run's seed
_FILE = Path(__file__).with_name("gaps.jsonl")


def fingerprint(name):
    """It changes with the problem: one replication and the true gap, in the middle of its first instance."""
    problem = problem_named(name, INSTANCES[0])
    middle = tuple(size // 2 for size in problem.sizes)
    return [round(float(value), 6) for value in (problem.simulate(middle, 1)[0], problem.gap(middle))]


def save(records):
    """In place of the earlier ones of the same peers."""
    peers = {record["peer"] for record in records}
    kept = [record for record in _records() if record["peer"] not in peers]
    _FILE.write_text("".join(json.dumps(record) + "\n" for record in kept + records))


def best_gaps():
    """By peer, problem and budget, at the replication count that turned out best there."""
    now, best = {name: fingerprint(name) for name in NAMES}, {}
    for record in sorted(_records(), key=lambda record: -np.mean(record["gaps"])):
        name = record["problem"]
        if record["seeds"] == list(INSTANCES) and name in now and np.allclose(record["fingerprint"], now[name]):
            best[record["peer"], name, record["budget"]] = record["gaps"]
    if stale := now.keys() - {name for _, name, _ in best}:
        sys.exit(f"No peer has a result for today's `{min(stale)}`. Run the sections `peer_optuna` and `peer_others`.")
    return best


def _records():
    return list(map(json.loads, _FILE.read_text().splitlines())) if _FILE.exists() else []
