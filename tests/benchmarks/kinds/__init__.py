"""Held-out problems with orders, rosters, and log and conditional variables. Nothing may be tuned on any of them."""

from functools import cache

import numpy as np

from tests.benchmarks.kinds.mixed import Replenishment, Training
from tests.benchmarks.kinds.orders import Changeovers, Tardiness
from tests.benchmarks.kinds.rosters import Abandonment, Backlog

_FAMILIES = {
    "orders": {
        "weighted tardiness, 10 jobs": (Tardiness, 10),
        "weighted tardiness, 20 jobs": (Tardiness, 20),
        "changeovers, 20 jobs": (Changeovers, 20),
    },
    "rosters": {
        "call centre, 12 periods": (Abandonment, 12),
        "call centre, 48 periods": (Abandonment, 48),
        "back office, 48 periods": (Backlog, 48),
    },
    "mixed": {
        "network training, 11 variables": (Training,),
        "replenishment, 11 variables": (Replenishment,),
    },
}
KINDS = {kind: list(families) for kind, families in _FAMILIES.items()}
NAMES = [name for names in KINDS.values() for name in names]


@cache
def problem_named(name, number):
    family, *size = next(families[name] for families in _FAMILIES.values() if name in families)
    return family(np.random.default_rng([number, *name.encode()]), *size)
