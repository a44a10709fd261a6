"""Whole studies under one budget, through the real engine: what they state, whether it holds, and what it costs."""

from collections import Counter
from functools import cache

import numpy as np

from seeker.search import method_named
from tests.benchmarks import banks
from tests.benchmarks.simopt_problems import NAMES, SIMOPT, Simulated, parameter_estimation
from tests.benchmarks.tables import in_parallel, print_table, with_error
from tests.support.budgeted import judge_budget
from tests.support.problems import FAMILIES, instance
from tests.support.searching import search_problem

FIRST_INSTANCE = 100  # those below are for tuning
RUNS = {100: 72, 300: 72, 2000: 14}  # of each problem
ALONE = {100: 60, 300: 30, 2000: 14}
VARIANTS = {"lognormal costs": {"skew": 1}, "lognormal savings": {"skew": -1}, "with a constraint": {"limited": True}}
RUNS_OF_A_VARIANT = {100: 14, 300: 6, 2000: 1}


class Resampled(Simulated):
    """It draws from the seeds whose mean is its truth, so that this is exact."""

    def simulate(self, point, seed):
        return self.replicate(point, -1 - seed % self.seeds), None


def _banked(sizes, bank, near_optimum, delta):
    bank = cache(bank)
    return Resampled(sizes, lambda point, seed: -bank(point)[seed], near_optimum, delta, banks.BANK)


@cache
def _model(name):
    if "inventory" in name:
        return _banked([100, 100], lambda point: banks.inventory(*(20 * (x + 1) for x in point)), (23, 5), 4)
    if "network" in name:
        near_optimum = (9, 18, 14, 14, 19, 13, 19, 15, 17, 16, 10, 17, 14)
        return _banked(
            [49] * 13, lambda point: banks.activity_network(*(0.2 + 0.1 * x for x in point)), near_optimum, 0.15
        )
    model = parameter_estimation()
    model.__class__ = Resampled
    return model


def problem_named(name, number):
    return _model(name) if name in SIMOPT else instance(name, number)


def one_run(case):
    """Every other run asks for the problem's delta."""
    name, number, budget, variant = case
    problem = problem_named(name, number)
    if variant == "alone":
        return problem.gap(search_problem(method_named("auto"), problem, budget, number).pick)
    judged = judge_budget(problem, budget, number, delta=number % 2, **VARIANTS.get(variant, {}))
    guarantee = judged.result["guarantee"]
    judged.result = guarantee | {"delta": guarantee["delta"] and guarantee["delta"] / problem.delta}
    return judged


def _held(runs, field):
    made = [100.0 * getattr(run, field) for run in runs if getattr(run, field) is not None]
    return with_error(made) + f" (of {len(made)})" * (len(made) < len(runs))


def _statements(title, budget, runs):
    stated = [run.result for run in runs if run.statement is not None]
    shown = Counter(each["feasibility"] for each in stated if "feasibility" in each)
    return [
        title, f"{budget:,}", f"{len(runs):,}", sum(run.spent > budget for run in runs), len(runs) - len(stated),
        *(_held(runs, field) for field in ("statement", "interval", "gain")),
        f"{np.median([each['systems'] for each in stated]):.0f}",
        f"{np.median([each['delta'] for each in stated]):.1f}",
        f"{shown['guaranteed']} of {shown.total()}",
    ]  # fmt: skip


def _ratio(own, alone):
    """Of the means over all problems, with its standard error from the spread within each."""
    means = [np.mean([np.mean(gaps) for gaps in each]) for each in (own, alone)]
    errors = [np.sqrt(sum(np.var(gaps, ddof=1) / len(gaps) for gaps in each)) / len(each) for each in (own, alone)]
    ratio = means[0] / means[1]
    return f"**{means[0]:.2f} / {means[1]:.2f} = {ratio:.2f} ± {ratio * np.hypot(*np.divide(errors, means)):.2f}**"


def main():
    plans = [(NAMES, RUNS, ""), (NAMES, ALONE, "alone"), *((FAMILIES, RUNS_OF_A_VARIANT, each) for each in VARIANTS)]
    cases = [
        (name, FIRST_INSTANCE + number, budget, variant)
        for names, sizes, variant in plans for budget in sizes for name in names for number in range(sizes[budget])
    ]  # fmt: skip
    found = dict(zip(cases, in_parallel(one_run, cases), strict=True))

    def runs(budget, variant, name=None):
        return [run for case, run in found.items() if case[2:] == (budget, variant) and name in (None, case[0])]

    headers = [
        "Outputs",
        "budget",
        "runs",
        "over it",
        "no statement",
        "statement",
        "pick's interval",
        "gain's interval",
    ]
    rows = [
        _statements(each or "as they are", budget, runs(budget, each)) for each in ("", *VARIANTS) for budget in RUNS
    ]
    print_table("What held, in percent", [*headers, "systems", "delta", "shown feasible"], rows)
    own = {budget: [[run.gap for run in runs(budget, "", name)] for name in NAMES] for budget in RUNS}
    alone = {budget: [runs(budget, "alone", name) for name in NAMES] for budget in RUNS}
    rows = [
        [name, *(f"{np.mean(own[budget][row]):.2f} / {np.mean(alone[budget][row]):.2f}" for budget in RUNS)]
        for row, name in enumerate(NAMES)
    ]
    rows.append(["**mean**", *(_ratio(own[budget], alone[budget]) for budget in RUNS)])
    print_table("The pick's true gap / that of a search alone", ["Problem", *(f"{each:,}" for each in RUNS)], rows)
