"""Other optimizers on the problems with several objectives. `fronts` reads what this stores."""

from importlib.metadata import version
from itertools import product

from tests.benchmarks.fronts import stored
from tests.benchmarks.fronts.peers import PEERS, peer_miss
from tests.benchmarks.fronts.problems import NAMES, problem_named
from tests.benchmarks.peers.optimizers import COUNTS
from tests.benchmarks.peers.stored import INSTANCES
from tests.benchmarks.running import in_parallel

# GPSampler thinks for about half a second a trial, and longer as they grow.
SLOW, COUNTS_IF_SLOW, INSTANCES_IF_SLOW = "Optuna GP", {300: (4, 10), 2000: (20, 50)}, INSTANCES[:3]


def misses(case):
    name, instance, settings = case
    problem = problem_named(name, instance)
    return [round(peer_miss(peer, problem, budget, count, instance), 5) for peer, budget, count in settings]


def measure(slow_budget=None):
    """The slow peer at that budget; or else the others at both."""
    if slow_budget:
        settings, instances = [(SLOW, slow_budget, count) for count in COUNTS_IF_SLOW[slow_budget]], INSTANCES_IF_SLOW
    else:
        settings = [(peer, budget, n) for peer in PEERS if peer != SLOW for budget in COUNTS for n in COUNTS[budget]]
        instances = INSTANCES
    cases = list(product(NAMES, instances))
    found = dict(zip(cases, in_parallel(misses, [(*case, settings) for case in cases]), strict=True))
    fingerprints = {name: stored.fingerprint(name) for name in NAMES}
    records = [
        {
            "peer": peer,
            "versions": {package: version(package) for package in ("optuna", "pymoo", "pymoso")},
            "problem": name,
            "fingerprint": fingerprints[name],
            "budget": budget,
            "replications": count,
            "seeds": list(instances),
            "misses": [found[name, instance][index] for instance in instances],
        }
        for (index, (peer, budget, count)), name in product(enumerate(settings), NAMES)
    ]
    stored.save(records)
    return {}
