"""`seeker select` on 10,000 and on 100,000 systems, through the real engine and store."""

import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from random import Random

from tests.benchmarks.tables import table
from tests.support.in_process import searched
from tests.support.studies import study_text

RNG = Random(1)


def one_selection(k, procedure):
    text = study_text(
        variables={"x": {"min": 1, "max": k}},
        simulator={"command": "unused"},
        search={"replications": 3 * k, "method": {"name": "exhaustive", "replications": 3}},
        selection={"delta": 0.5},
    )

    def simulate(inputs):
        return {"cost": RNG.gauss(40 * (inputs["x"] / k) ** 0.5, 1)}

    empty = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    with tempfile.TemporaryDirectory() as folder, searched(text, Path(folder, "x.db"), simulate) as study:
        started = time.perf_counter()
        _, replications = study.select(procedure)
        seconds = time.perf_counter() - started
    return seconds, (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - empty) / 1024, replications


def measure():
    rows = []
    for procedure in ("screen", "race"):
        with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
            small, large = pool.map(one_selection, (10_000, 100_000), (procedure, procedure))
        cells = [
            f"{b / a:.1f}x ({a:,.{d}f} to {b:,.{d}f})" if a else "0"
            for a, b, d in zip(small, large, (2, 0, 0), strict=True)
        ]
        rows.append([f"`{procedure}`", *cells])
    return {"table": table(["Procedure", "seconds", "MB above the imports", "replications"], rows)}
