"""What `auto` itself costs, beside the replications that it steers."""

import tempfile
from pathlib import Path

from seeker.engine.running.meter import Meter
from seeker.search import method_named
from tests.benchmarks.running import in_parallel
from tests.benchmarks.tables import table
from tests.support.problems import instance
from tests.support.searching import search_problem
from tests.support.studies import query, seeker, write_files

MODEL = """
import random, time
def simulate(inputs):
    if inputs["nap"]: time.sleep(inputs["nap"])
    noise = random.Random(inputs["seed"] + inputs["a"]).gauss()
    return sum((inputs[name] - 40) ** 2 for name in "abcdef") / 100 + noise
"""


def milliseconds(case):
    family, budget = case
    return 1000 * search_problem(method_named("auto"), instance(family, 100), budget, 1).seconds / budget


def share_of_the_clock(nap):
    thoughts, end_round = [], Meter.end_round
    Meter.end_round = lambda meter: (thoughts.append(meter.thought), end_round(meter))[1]
    with tempfile.TemporaryDirectory() as folder:
        study = write_files(
            Path(folder),
            {"model.py": MODEL},
            variables={name: {"min": 0, "max": 100} for name in "abcdef"},
            parameters={"nap": nap},
            simulator={"python": "model.py:simulate"},
            objective={"minimize": "value"},
            search={"time": "15s"},
        )
        seeker("run", study, "--no-select")
        Meter.end_round = end_round
        [(replications,)] = query(study, "SELECT count(*) FROM replications")
        return [f"{1000 * nap:g} ms", f"{replications:,}", f"{sum(thoughts) / 15:.0%}"]


def measure():
    families = ["coupled bowl, 8 variables", "wide bowl, 30 variables"]
    costs = iter(in_parallel(milliseconds, [(family, budget) for family in families for budget in (2000, 20_000)]))
    rows = [[family, f"{next(costs):.1f}", f"{next(costs):.1f}"] for family in families]
    return {
        "computing": table(["Milliseconds for each replication", "at 2,000", "at 20,000"], rows),
        "share": table(
            ["Run time", "replications", "`auto`'s share of the clock"], map(share_of_the_clock, (0, 0.002))
        ),
    }
