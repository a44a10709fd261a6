"""Three models of SimOpt (`simoptlib`) on grids. True values are means over many seeds that no search uses."""

from functools import cache
from itertools import product
from random import Random

import numpy as np

from tests.support.problems import FAMILIES, Problem, instance


class Simulated(Problem):
    def __init__(self, sizes, replicate, near_optimum, delta, seeds):
        self.replicate, self.seeds = replicate, seeds
        mean = cache(lambda point: np.mean([replicate(point, -seed) for seed in range(1, seeds + 1)]))
        super().__init__(sizes, lambda x: mean(tuple(map(int, x))), _descend(mean, near_optimum, sizes), delta)

    def simulate(self, point, seed):
        return self.replicate(point, seed), None


def _descend(mean, point, sizes):
    while True:
        before = point
        for axis, step in product(range(len(point)), (1, -1)):
            while 0 <= point[axis] + step < sizes[axis]:
                other = (*point[:axis], point[axis] + step, *point[axis + 1 :])
                if mean(other) >= mean(point):
                    break
                point = other
        if point == before:
            return mean(point)


def _responses(model, seed):
    model.before_replicate([Random(f"{seed}/{stream}") for stream in range(model.n_rngs)])
    return model.replicate()[0]


def inventory_cost(s, S, seed):
    from simopt.models.sscont import SSCont

    responses = _responses(SSCont({"s": float(s), "S": float(S)}), seed)
    return float(sum(responses[f"avg_{kind}_costs"] for kind in ("backorder", "order", "holding")))


def network_cost(means, seed):
    from simopt.models.san import SAN

    length = float(_responses(SAN({"arc_means": list(means)}), seed)["longest_path_length"])
    return length + sum(1 / mean for mean in means)


def inventory():
    def replicate(point, seed):
        return inventory_cost(20 * (point[0] + 1), 20 * (point[0] + point[1] + 2), seed)

    return Simulated([100, 100], replicate, (23, 5), delta=4, seeds=500)


def activity_network():
    def replicate(point, seed):
        return network_cost([0.2 + 0.1 * position for position in point], seed)

    return Simulated([49] * 13, replicate, (9, 18, 14, 14, 19, 13, 19, 15, 17, 16, 10, 17, 14), delta=0.15, seeds=1000)


def parameter_estimation():
    from simopt.models.paramesti import ParameterEstimation

    def replicate(point, seed):
        return -float(
            _responses(ParameterEstimation({"x": [0.1 * (position + 1) for position in point]}), seed)["loglik"]
        )

    return Simulated([100, 100], replicate, (19, 49), delta=0.01, seeds=5000)


SIMOPT = {
    "SimOpt (s, S) inventory, 2": cache(inventory),
    "SimOpt activity network, 13": cache(activity_network),
    "SimOpt parameter estimation, 2": cache(parameter_estimation),
}
NAMES = [*FAMILIES, *SIMOPT]


def problem_named(name, number):
    return SIMOPT[name]() if name in SIMOPT else instance(name, number)
