"""Other optimizers on the search's problems. `search` reads what this stores."""

from importlib.metadata import version
from itertools import product

from tests.benchmarks.models.simopt import NAMES, problem_named
from tests.benchmarks.peers import stored
from tests.benchmarks.peers.optimizers import COUNTS, PACKAGES, peer_gap
from tests.benchmarks.running import in_parallel


def record(case):
    name, peer, (budget, count) = case
    gaps = [peer_gap(peer, problem_named(name, seed), budget, count, seed) for seed in stored.INSTANCES]
    return {
        "peer": peer,
        "versions": {package: version(package) for package in (PACKAGES[peer], "simoptlib")},
        "problem": name,
        "fingerprint": stored.fingerprint(name),
        "budget": budget,
        "replications": count,
        "seeds": list(stored.INSTANCES),
        "gaps": [round(gap, 4) for gap in gaps],
    }


def measure(*peers):
    settings = [(budget, count) for budget in COUNTS for count in COUNTS[budget]]
    stored.save(in_parallel(record, product(NAMES, peers, settings)))
    return {"versions": ", ".join(f"{peer} (`{PACKAGES[peer]}` {version(PACKAGES[peer])})" for peer in peers)}
