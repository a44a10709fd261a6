"""Held-out problems with orders, rosters, and log and conditional variables. Nothing may be tuned on any of them."""

from functools import cache

import numpy as np

from tests.benchmarks.kinds.mixed import Maintenance, Replenishment
from tests.benchmarks.kinds.orders import AssemblyLine, Inspection
from tests.benchmarks.kinds.rosters import Patrol, Shifts

_FAMILIES = {
    "orders": {
        "fault finding, 10 tests": (Inspection, 10),
        "fault finding, 20 tests": (Inspection, 20),
        "assembly line, 20 units": (AssemblyLine, 20),
    },
    "rosters": {
        "patrols, 12 periods": (Patrol, 12),
        "patrols, 48 periods": (Patrol, 48),
        "shift starts, 48 periods": (Shifts, 48),
    },
    "mixed": {
        "maintenance, 11 variables": (Maintenance,),
        "replenishment, 11 variables": (Replenishment,),
    },
}
KINDS = {kind: list(families) for kind, families in _FAMILIES.items()}
NAMES = [name for names in KINDS.values() for name in names]


@cache
def problem_named(name, number):
    family, *size = next(families[name] for families in _FAMILIES.values() if name in families)
    return family(np.random.default_rng([number, *name.encode()]), *size)
