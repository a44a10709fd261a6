"""How closely a time budget is kept, from the command's start to its end. The simulator sleeps."""

import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.benchmarks.running import timed
from tests.benchmarks.tables import table
from tests.support.studies import write_files

MODEL = """import random, time
def simulate(x, y, z, nap, seed):
    time.sleep(nap)
    noise = random.Random(f"{seed} {x} {y} {z}").gauss(0, 2)
    return {"cost": ((x - 30) ** 2 + (y - 70) ** 2 + (z - x) ** 2) / 50 + noise}
"""


def one_run(case):
    budget, nap = case
    sections = {
        "variables": {name: {"min": 0, "max": 100} for name in "xyz"},
        "parameters": {"nap": nap},
        "simulator": {"python": "model.py:simulate"},
        "current": {"x": 50, "y": 50, "z": 50},
    }
    with tempfile.TemporaryDirectory() as folder:
        study = write_files(Path(folder), {"model.py": MODEL}, **sections, budget=budget, search=None, selection=None)
        result, seconds = timed("run", study, "--workers", 2)
    counts, guarantee = result["replications"], result["guarantee"]
    statement = "none" if guarantee["delta"] is None else f"{guarantee['delta']:.2g} over {guarantee['systems']:,}"
    return [budget, f"{nap} s", f"{seconds:.1f}", f"{counts['search']:,}", f"{counts['selection']:,}", statement]


def measure():
    rows = []
    for budget in ("30s", "3m"):
        with ThreadPoolExecutor(3) as pool:
            rows += pool.map(one_run, [(budget, nap) for nap in (0.001, 0.2, 3)])
    return {"table": table(["Budget", "a replication", "seconds", "search", "selection", "delta"], rows)}
