"""How busy 64 workers are, over a search and a selection, with a simulator that sleeps 0.2 to 1 s."""

import tempfile
import time
from pathlib import Path

from tests.benchmarks.tables import table
from tests.support.cluster import Cluster
from tests.support.studies import query, start, write_study

SLEEPER = """BEGIN {
    srand(seed); shared = rand()
    srand((seed + 7919 * x + 104729 * y) % 2147483647)
    system("sleep " 0.2 + 0.8 * rand())
    print "cost =", ((x - 30) ^ 2 + (y - 70) ^ 2) / 50 + 6 * shared + 6 * rand()
}
"""


def busy(folder, batch, *flags):
    variables = {"x": {"min": 0, "max": 100}, "y": {"min": 0, "max": 100}}
    study = write_study(folder, variables=variables, search={"replications": 3000}, selection={"delta": 2}, batch=batch)
    (folder / "bowl.awk").write_text(SLEEPER)
    started = time.perf_counter()
    process = start("run", study, *flags)
    advice = "`batch:" in process.communicate()[1]
    seconds = time.perf_counter() - started
    assert process.returncode == 0
    [(replications, working)] = query(study, "SELECT count(*), sum(seconds) FROM replications")
    return [batch, f"{replications:,}", f"{seconds:.0f}", f"{working / seconds / 64:.0%}", "yes" if advice else "no"]


def measure():
    with tempfile.TemporaryDirectory() as name:
        rows = [["local", *busy(Path(name, f"local{batch}"), batch, "--workers", 64)] for batch in (64, 1024)]
        with Cluster(Path(name)) as cluster:
            cluster.add_workers(4, threads=16)
            rows.append(["Dask, 4 x 16 threads", *busy(Path(name, "dask"), 1024, "--scheduler", cluster.address)])
    headers = ["Workers", "`batch`", "replications", "seconds", "busy", "advice given"]
    return {"table": table(headers, rows), "busy": rows[1][headers.index("busy")]}
