"""Statements from one long run of each system, and the bias of `steady`."""

import numpy as np

from seeker.study.expressions.lists import steady
from tests.benchmarks.running import in_parallel
from tests.benchmarks.tables import table, with_error
from tests.support.long_runs import FIELDS, OVERFULL, waits

RUNS = {2000: 600, 10_000: 600, 20_000: 600, 50_000: 600, 200_000: 300}  # by their length
LENGTHS, REPLICATIONS = (1000, 5000, 20_000, 100_000), 1000
STARTS = {"empty": 0, f"{OVERFULL} customers": OVERFULL}


def cell(case):
    name, length = case
    found = FIELDS[name].outcomes(length, range(10_000, 10_000 + RUNS[length]))
    errors = 100 * (1 - found[:, :3]).sum(axis=0) / RUNS[length]
    return f"{100 - 100 * len(found) / RUNS[length]:.0f}: {' / '.join(f'{error:.1f}' for error in errors)}"


def means(case):
    start, length = case
    runs = (waits(np.random.default_rng(seed), length, ahead=STARTS[start]) for seed in range(REPLICATIONS))
    found = np.array([(steady(run.tolist()), run.mean()) for run in runs])
    return f"{with_error(found[:, 0], 2)} ({found[:, 1].mean():.2f})"


def grid(title, names, lengths, function):
    cells = np.reshape(in_parallel(function, [(name, n) for name in names for n in lengths]), (len(names), -1))
    return table(
        [title, *(f"{n:,} each" for n in lengths)], [[name, *row] for name, row in zip(names, cells, strict=True)]
    )


def measure():
    return {"table": grid("Systems", FIELDS, RUNS, cell), "steady": grid("Start", STARTS, LENGTHS, means)}
