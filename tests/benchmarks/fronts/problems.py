"""PyMOSO's three test problems, simulated and scored by its own code, and the families by name."""

from functools import lru_cache
from importlib import import_module

import numpy as np
from pymoso.prng.mrg32k3a import MRG32k3a

from tests.benchmarks.fronts.families import Depot, HeldOut, Reactor, Spares
from tests.support.trade_off import Axis

_GRIDS = {"tpa": (Axis(51),) * 2, "tpb": (Axis(101),) * 2, "tpc": (Axis(21, -10),) * 3}
_FAMILIES = {"depot": Depot, "reactor": Reactor, "spares": Spares}
NAMES = [*_GRIDS, *_FAMILIES]


class OfPymoso(HeldOut):
    """Its instances differ only in their seeds."""

    def __init__(self, name):
        self.axes = _GRIDS[name]
        self._oracle = getattr(import_module(f"pymoso.problems.prob{name}"), f"Prob{name.upper()}")(MRG32k3a())
        true_g = import_module(f"pymoso.testers.{name}tester").true_g
        order = -1 if name == "tpb" else 1  # its tester has the objectives in the other order than its oracle
        self._means = np.vectorize(lambda *x: true_g(x)[::order], otypes=[float, float])

    def means(self, x):
        return self._means(*x)

    def replication(self, x, shared, own):
        return self._oracle.g(tuple(x), shared)[1]


@lru_cache(1)
def problem_named(name, instance):
    return OfPymoso(name) if name in _GRIDS else _FAMILIES[name](instance)
