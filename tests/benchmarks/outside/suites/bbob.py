"""The 24 BBOB functions, through `ioh`, with added normal noise or none."""

from random import Random

import numpy as np

from tests.benchmarks.outside.task import Task

FUNCTIONS = tuple(range(1, 25))


def task(function, instance, variables, deviation):
    import ioh

    problem = ioh.get_problem(function, instance, variables, ioh.ProblemClass.BBOB)

    def true(x):
        return problem(x) - problem.optimum.y

    def simulate(x, seed):
        return problem(x) + deviation * Random(hash((seed, *x.tolist()))).gauss()

    return Task(
        lower=np.full(variables, -5.0),
        upper=np.full(variables, 5.0),
        start=np.zeros(variables),
        integers=np.zeros(variables, bool),
        simulate=simulate,
        true=true,
        noisy=deviation > 0,
        delta=0.3 if deviation else 0.01,
        increments=np.full(variables, 0.001 if deviation else 0.0001),
    )
