"""Other optimizers on the search's problems. `search` and `kinds` read what this stores."""

from importlib.metadata import version
from itertools import product

from tests.benchmarks.peers import stored
from tests.benchmarks.peers.optimizers import COUNTS, PACKAGES
from tests.benchmarks.peers.suites import SUITES
from tests.benchmarks.running import in_parallel


def record(case):
    suite, name, peer, (budget, count) = case
    gaps = [suite.peer_gap(peer, suite.problem_named(name, seed), budget, count, seed) for seed in stored.INSTANCES]
    return {
        "peer": peer,
        "versions": {package: version(package) for package in (PACKAGES[peer], suite.models)},
        "problem": name,
        "fingerprint": stored.fingerprint(suite, name),
        "budget": budget,
        "replications": count,
        "seeds": list(stored.INSTANCES),
        "gaps": [round(gap, 4) for gap in gaps],
    }


def measure(suite_name, *peers):
    suite = SUITES[suite_name]
    settings = [(budget, count) for budget in COUNTS for count in COUNTS[budget]]
    stored.save(suite, in_parallel(record, product([suite], suite.names, peers, settings)))
    return {"versions": ", ".join(f"{peer} (`{PACKAGES[peer]}` {version(PACKAGES[peer])})" for peer in peers)}
