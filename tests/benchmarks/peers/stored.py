"""The peers take long and do not change with Seeker, so their gaps are kept, with their versions and seeds."""

import json
import sys
from pathlib import Path

import numpy as np

INSTANCES = range(100, 110)  # those below 100 are for tuning; each is also its run's seed


def fingerprint(suite, name):
    """It changes with the problem: one replication and the true gap, of one system of its first instance."""
    return [round(float(value), 6) for value in suite.probe(suite.problem_named(name, INSTANCES[0]))]


def save(suite, records):
    """In place of the earlier ones of the same peers."""
    peers = {record["peer"] for record in records}
    kept = [record for record in _records(suite) if record["peer"] not in peers]
    _path(suite).write_text("".join(json.dumps(record) + "\n" for record in kept + records))


def best_gaps(suite, names):
    """By peer, problem and budget, at the replication count that turned out best there."""
    now, best = {name: fingerprint(suite, name) for name in names}, {}
    for record in sorted(_records(suite), key=lambda record: -np.mean(record["gaps"])):
        name = record["problem"]
        if record["seeds"] == list(INSTANCES) and name in now and np.allclose(record["fingerprint"], now[name]):
            best[record["peer"], name, record["budget"]] = record["gaps"]
    if stale := now.keys() - {name for _, name, _ in best}:
        sys.exit(f'No peer has a result for today\'s `{min(stale)}`. Run `make bench ONLY="{suite.sections}"`.')
    return best


def _path(suite):
    return Path(__file__).with_name(suite.file)


def _records(suite):
    return list(map(json.loads, _path(suite).read_text("utf-8").splitlines())) if _path(suite).exists() else []
