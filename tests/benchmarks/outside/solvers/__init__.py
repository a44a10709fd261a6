"""The peers. Each module has a function `solve`, which spends a `Run` and tells it what it recommends."""

from collections.abc import Callable
from typing import NamedTuple

from tests.benchmarks.outside.solvers import astro_df, bads, cma, optuna_gp, smac3


class Peer(NamedTuple):
    solve: Callable
    package: str


PEERS = {
    "PyBADS": Peer(bads.solve, "pybads"),
    "CMA-ES": Peer(cma.solve, "cmaes"),
    "GPSampler": Peer(optuna_gp.solve, "optuna"),
    "SMAC3": Peer(smac3.solve, "smac"),
    "ASTRO-DF": Peer(astro_df.solve, "simoptlib"),
}
