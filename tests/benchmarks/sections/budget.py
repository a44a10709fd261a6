"""Whole studies under one budget, through the real engine: what they state, whether it holds, and what it costs."""

from collections import Counter
from functools import cache

import numpy as np

from seeker.search import method_named
from tests.benchmarks.models import banks
from tests.benchmarks.models.simopt import NAMES, SIMOPT, Simulated, parameter_estimation
from tests.benchmarks.running import in_parallel
from tests.benchmarks.tables import mean_in, table, with_error
from tests.support.budgeted import judge_budget
from tests.support.problems import FAMILIES, instance
from tests.support.searching import search_problem

FIRST_INSTANCE = 100  # those below are for tuning
# By budget, the runs of each problem: as it is, of `auto` alone, and of each variant.
RUNS = {100: (60, 50, 12), 300: (24, 14, 4), 2000: (10, 10, 1)}
VARIANTS = {"lognormal costs": {"skew": 1}, "lognormal savings": {"skew": -1}, "with a constraint": {"limited": True}}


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


def held(runs, field):
    made = [100.0 * getattr(run, field) for run in runs if getattr(run, field) is not None]
    return with_error(made) + f" (of {len(made)})" * (len(made) < len(runs))


def _statements(title, budget, runs):
    stated = [run.result for run in runs if run.statement is not None]
    shown = Counter(each["feasibility"] for each in stated if "feasibility" in each)
    return [
        title, f"{len(runs):,}", sum(run.spent > budget for run in runs), len(runs) - len(stated),
        *(held(runs, field) for field in ("statement", "interval", "gain")),
        f"{np.median([each['systems'] for each in stated]):.0f}",
        f"{np.median([each['delta'] for each in stated]):.1f}",
        f"{shown['guaranteed']} of {shown.total()}",
    ]  # fmt: skip


def ratio_of_gaps(own, others):
    """From each problem's gaps: their means, the ratio of all, and its standard error from the spread within each."""
    means = np.array([[np.mean(gaps) for gaps in each] for each in (own, others)])
    errors = [np.sqrt(sum(np.var(gaps, ddof=1) / len(gaps) for gaps in each)) / len(each) for each in (own, others)]
    overall = means.mean(axis=1)
    ratio = overall[0] / overall[1]
    return means, ratio, ratio * np.hypot(*errors / overall)


def _price(own, alone):
    means, ratio, error = ratio_of_gaps(own, alone)
    overall, worst = means.mean(axis=1), np.argmax(means[0] - means[1])
    return ratio, (
        f"The pick's true gap is {overall[0]:.2f} deltas, and that of `auto` alone {overall[1]:.2f}: a ratio of "
        f"{ratio:.2f} ± {error:.2f}. It loses most on “{NAMES[worst]}”, with "
        f"{means[0, worst]:.2f} against {means[1, worst]:.2f}."
    )


def measure(budget):
    as_it_is, alone, of_a_variant = RUNS[budget]
    plans = [(NAMES, as_it_is, ""), (NAMES, alone, "alone"), *((FAMILIES, of_a_variant, each) for each in VARIANTS)]
    cases = [
        (name, FIRST_INSTANCE + number, budget, variant)
        for names, size, variant in plans for name in names for number in range(size)
    ]  # fmt: skip
    found = dict(zip(cases, in_parallel(one_run, cases), strict=True))

    def runs(variant, name=None):
        return [run for case, run in found.items() if case[3] == variant and name in (None, case[0])]

    held = ["statement", "pick's interval", "gain's interval"]
    headers = ["Outputs", "runs", "over it", "no statement", *held, "systems", "delta", "shown feasible"]
    rows = [_statements(each or "as they are", budget, runs(each)) for each in ("", *VARIANTS)]
    ratio, price = _price(
        [[run.gap for run in runs("", name)] for name in NAMES], [runs("alone", name) for name in NAMES]
    )
    lowest = min(mean_in(rows[0][headers.index(header)]) for header in held)
    return {"table": table(headers, rows), "price": price, "lowest": f"{lowest:.1f}%", "ratio": f"{ratio:.2f}"}
