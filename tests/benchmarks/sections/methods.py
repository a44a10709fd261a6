"""Seeker's other methods on the same families, and what adaptive replications are worth to `genetic`."""

from dataclasses import replace
from functools import partial

import numpy as np

from seeker.search import NEED_ORDER, method_named
from tests.benchmarks.running import in_parallel
from tests.benchmarks.tables import table, with_error
from tests.support.problems import FAMILIES, instance
from tests.support.searching import search_problem

BUDGET = 1000
SUITS = {
    "surrogate": "Nearly everything",
    "evolution": "Categories, cliffs, constraints",
    "response-surface": "Smooth problems",
    "genetic": "Budgets of many thousands",
    "annealing": "Cliffs, constraints on variables",
    "tabu": "One basin",
    "scatter": "Peaks and cliffs",
    "simplex": "One basin",
    "pattern": "Peaks and cliffs along the axes",
    "gradient": "Smooth, with no constraints",
    "sample-path": "Smooth, with good common seeds",
    "random": "A baseline",
}
SLOW = ("surrogate", "evolution", "response-surface")
KINDS = [family for family in FAMILIES if not family.startswith(("wide", "curved", "8 hills"))]
CORRELATIONS = (0, 0.5, 0.9, 0.99)
BESIDE_PATHS = ("sample-path", "random", "genetic", "pattern", "gradient", "response-surface")
GENETIC = {
    "adaptive": {},
    "fixed at 3": {"max_replications": 3},
    "fixed at 30": {"replications": 30},
}


def gaps(method, problems, budget):
    return [problem.gap(search_problem(method, problem, budget, seed).pick) for seed, problem in enumerate(problems)]


def method_row(name):
    cells = [f"`{name}`", SUITS[name]]
    for family in KINDS:
        problems = [instance(family, number) for number in range(100, 103 if name in SLOW else 110)]
        unsuited = name in NEED_ORDER and problems[0].categories
        cells.append("" if unsuited else f"{np.mean(gaps(method_named(name), problems, BUDGET)):.1f}")
    return cells


def genetic_row(name):
    method, found = partial(method_named("genetic"), **GENETIC[name]), []
    for deviation in (0.5, 20.0):
        bowls = [replace(instance(KINDS[0], number), deviation=deviation, correlation=0) for number in range(100, 140)]
        found.append(gaps(method, bowls, 6000))
    return [name, *map(with_error, (*found, np.sum(found, axis=0)))]


def paths_row(name):
    bowls = [instance(KINDS[0], number) for number in range(100, 120)]
    shared = ([replace(bowl, correlation=correlation) for bowl in bowls] for correlation in CORRELATIONS)
    return [f"`{name}`", *(with_error(gaps(method_named(name), problems, BUDGET)) for problems in shared)]


def measure():
    return {
        "gaps": table(["Method", "Suits", *KINDS], in_parallel(method_row, SUITS)),
        "paths": table(
            ["Method", *(f"correlation {each}" for each in CORRELATIONS)], in_parallel(paths_row, BESIDE_PATHS)
        ),
        "genetic": table(["Replications", "low noise", "high noise", "sum"], in_parallel(genetic_row, GENETIC)),
    }
