"""Whole studies through `ask` and `tell`: what six trips cost in the pick's gap, and whether the statements hold."""

from functools import partial

import numpy as np

from tests.benchmarks.models.simopt import NAMES
from tests.benchmarks.running import in_parallel
from tests.benchmarks.sections.budget import FIRST_INSTANCE, held, problem_named, ratio_of_gaps
from tests.benchmarks.tables import mean_in, table, with_error
from tests.support.budgeted import judge_budget
from tests.support.in_process import run_whole
from tests.support.trips import at_once, run_by_trips, slow_ones_late

BUDGET, TRIPS = 400, 6
INSTANCES, LATE_INSTANCES = FIRST_INSTANCE + np.arange(16), FIRST_INSTANCE + np.arange(16, 52)  # of each problem
AT_ONCE, LATE = "at once", "slow ones late"
TELLINGS = {AT_ONCE: at_once, LATE: slow_ones_late}


def one_run(case):
    """Every other run asks for the problem's delta. With no way of telling, it is an ordinary run."""
    name, number, telling = case
    trips = []
    run = partial(run_by_trips, rounds=TRIPS, telling=TELLINGS[telling], trips=trips) if telling else run_whole
    judged = judge_budget(problem_named(name, number), BUDGET, number, delta=number % 2, run=run)
    judged.result = {"trips": len(trips)}
    return judged


def _runs(instances, telling):
    """For each problem."""
    cases = [(name, number, telling) for name in NAMES for number in instances.tolist()]
    return np.reshape(np.array(in_parallel(one_run, cases), object), (len(NAMES), -1))


def _statements(telling, runs):
    shares = [held(runs, field) for field in ("statement", "interval", "gain")]
    row = [
        telling, len(runs), sum(run.spent > BUDGET for run in runs), max(run.result["trips"] for run in runs),
        sum(run.statement is None for run in runs), *shares, with_error([run.gap for run in runs], 2),
    ]  # fmt: skip
    headers = ["Told", "runs", "over it", "most trips", "no statement", "statement", "pick's interval"]
    return table([*headers, "gain's interval", "gap"], [row]), f"{min(map(mean_in, shares)):.1f}%"


def measure(late=False):
    if late:
        statements, lowest = _statements(LATE, _runs(LATE_INSTANCES, LATE).ravel())
        return {"statements": statements, "lowest": lowest}
    by_trips = _runs(INSTANCES, AT_ONCE)
    own, ordinary = ([[run.gap for run in runs] for runs in each] for each in (by_trips, _runs(INSTANCES, None)))
    means, ratio, error = ratio_of_gaps(own, ordinary)
    rows = [[name, with_error(a, 2), with_error(b, 2)] for name, a, b in zip(NAMES, own, ordinary, strict=True)]
    rows.append(["**mean**", *(f"**{mean:.2f}**" for mean in means.mean(axis=1))])
    return {
        "gaps": table(["Problem", "six trips", "ordinary run"], rows),
        "ratio": f"{ratio:.2f} ± {error:.2f}",
        "statements": _statements(AT_ONCE, by_trips.ravel())[0],
    }
