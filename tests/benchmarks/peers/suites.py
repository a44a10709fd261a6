"""The sets of problems on which the peers' gaps are stored."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tests.benchmarks import kinds
from tests.benchmarks.models import simopt
from tests.benchmarks.peers import on_values, optimizers


class Suite(NamedTuple):
    file: str
    sections: str  # those that write the file
    names: list[str]
    problem_named: Callable
    probe: Callable  # a problem's fingerprint
    peer_gap: Callable
    models: str  # the package that the problems depend on


def _in_the_middle(problem):
    middle = tuple(size // 2 for size in problem.sizes)
    return problem.simulate(middle, 1)[0], problem.gap(middle)


def _at_a_sample(problem):
    values = problem.sample(np.random.default_rng(0))
    return problem.cost(values, 1), problem.gap(values)


SUITES = {
    "grids": Suite(
        file="gaps.jsonl",
        sections="peer_optuna peer_others",
        names=simopt.NAMES,
        problem_named=simopt.problem_named,
        probe=_in_the_middle,
        peer_gap=optimizers.peer_gap,
        models="simoptlib",
    ),
    "kinds": Suite(
        file="kinds_gaps.jsonl",
        sections="peer_kinds",
        names=kinds.NAMES,
        problem_named=kinds.problem_named,
        probe=_at_a_sample,
        peer_gap=on_values.peer_gap,
        models="scipy",
    ),
}
