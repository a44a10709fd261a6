"""The peers' misses, kept with their versions and seeds."""

import json
import sys
from pathlib import Path

import numpy as np

from tests.benchmarks.fronts.problems import problem_named
from tests.benchmarks.peers.stored import INSTANCES

_PATH = Path(__file__).with_name("misses.jsonl")


def fingerprint(name):
    """It changes with the problem: one replication and the miss, of one system of its first instance."""
    problem = problem_named(name, INSTANCES[0])
    middle = [axis.value(axis.size // 2) for axis in problem.axes]
    return [round(value, 6) for value in (*problem.simulate(middle, 1), problem.missed([middle]))]


def save(records):
    """In place of the earlier ones of the same peers and budgets."""
    new = {(record["peer"], record["budget"]) for record in records}
    kept = [record for record in _records() if (record["peer"], record["budget"]) not in new]
    _PATH.write_text("".join(json.dumps(record) + "\n" for record in kept + records))


def best_misses(peer, name, budget):
    """For the first so many instances, at the replication count that turned out best there."""
    now = fingerprint(name)
    own = [each for each in _records() if (each["peer"], each["problem"], each["budget"]) == (peer, name, budget)]
    if not own or not all(np.allclose(record["fingerprint"], now) for record in own):
        sys.exit(f"{peer} has no result for today's `{name}`. Run the sections named `peer_fronts...`.")
    return min((record["misses"] for record in own), key=np.mean)


def _records():
    return list(map(json.loads, _PATH.read_text("utf-8").splitlines())) if _PATH.exists() else []
