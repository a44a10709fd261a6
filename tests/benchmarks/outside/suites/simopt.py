"""Problems of SimOpt (`simoptlib`) whose models took no part in tuning. An instance is a macro-replication."""

from collections.abc import Callable
from functools import cache
from random import Random
from typing import NamedTuple

import numpy as np

from tests.benchmarks.outside.task import Task

_DELTA_OF_DEVIATION = 0.1
_PILOT_POINTS, _PILOT_REPLICATIONS = 15, 10  # by which a problem's typical deviation is found
_FEWEST_STEPS = 1000  # of a continuous variable, as in a study that gives no increment


def _as_it_is(_problem, x):
    return x


def _within_installation_budget(problem, x):
    return x * _share_that_fits(x, problem.factors["installation_costs"], problem.factors["installation_budget"])


def _within_seats(problem, x):
    return np.floor(x * _share_that_fits(x, problem.model.factors["table_cap"], problem.model.factors["capacity"]))


def _summing_to_one(_problem, x):
    return x / x.sum()


def _never_rising(_problem, x):
    return np.minimum.accumulate(x)


def _share_that_fits(x, weights, most):
    return most / max(most, np.dot(weights, x))


class Setting(NamedTuple):
    lower: float
    upper: float | tuple[float, ...]
    scoring_seeds: int  # fewer where a replication is slow
    repair: Callable = _as_it_is  # into the deterministic constraint, so that every solver sees a box


SETTINGS = {
    "AMBULANCE-1": Setting(0, 20, 200),
    "CNTNEWS-1": Setting(0, 2, 5000),
    "DUALSOURCING-1": Setting(0, 150, 100),
    "FACSIZE-2": Setting(0, 300, 5000, _within_installation_budget),
    "IRONORECONT-1": Setting(0, 200, 500),
    "MM1-1": Setting(1, 10, 100),
    "NETWORK-1": Setting(0.001, 1, 100, _summing_to_one),
    "RMITD-1": Setting(0, 200, 10_000, _never_rising),
    "TABLEALLOCATION-1": Setting(0, (40, 20, 13, 10), 1000, _within_seats),
}
PROBLEMS = tuple(SETTINGS)
# Continuous and with bounds alone, which is what ASTRO-DF is made for.
CONTINUOUS_BOXES = ("AMBULANCE-1", "CNTNEWS-1", "IRONORECONT-1", "MM1-1")


def boxed_problem(name, setting):
    """SimOpt's own problem, with our bounds. It rounds and repairs what it is asked to simulate."""
    from simopt.directory import problem_directory

    original = problem_directory[name]

    class Boxed(original):
        lower_bounds = property(lambda self: tuple(np.full(self.dim, setting.lower, float)))
        upper_bounds = property(lambda self: tuple(np.full(self.dim, setting.upper, float)))
        whole = original.variable_type.name == "DISCRETE"

        def allowed(self, x):
            repaired = setting.repair(self, np.round(x) if self.whole else np.array(x, float))
            return tuple(repaired.astype(int if self.whole else float).tolist())

        def vector_to_factor_dict(self, vector):
            return super().vector_to_factor_dict(self.allowed(vector))

        def replicate(self, x):
            return super().replicate(self.allowed(x))

    return Boxed()


def boxed_task(name, setting):
    problem = boxed_problem(name, setting)
    lower, upper = np.array(problem.lower_bounds), np.array(problem.upper_bounds)

    def simulate(x, seed):
        streams = [Random(f"{seed}/{stream}") for stream in range(problem.model.n_rngs)]
        problem.model.factors.update(problem.vector_to_factor_dict(x))
        problem.model.before_replicate(streams)
        problem.before_replicate(streams)
        return -problem.minmax[0] * float(problem.replicate(x).objectives[0].value())

    @cache
    def mean(x):
        """On negative seeds, which no solver has."""
        return np.mean([simulate(x, -seed) for seed in range(1, setting.scoring_seeds + 1)])

    pilots = np.random.default_rng(0).uniform(lower, upper, (_PILOT_POINTS, problem.dim))
    deviations = [np.std([simulate(x, f"pilot {n}") for n in range(_PILOT_REPLICATIONS)], ddof=1) for x in pilots]
    delta = _DELTA_OF_DEVIATION * float(np.median([each for each in deviations if each > 0]))
    return Task(
        lower=lower,
        upper=upper,
        start=np.array(problem.factors["initial_solution"], float),
        integers=np.full(problem.dim, problem.whole),
        simulate=simulate,
        true=lambda x: mean(problem.allowed(x)) / delta,
        noisy=True,
        delta=delta,
        increments=np.where(problem.whole, 1, 10 ** np.floor(np.log10((upper - lower) / _FEWEST_STEPS))),
        deviation=delta / _DELTA_OF_DEVIATION,
        original=problem,
    )


@cache
def _reported(name):
    return boxed_task(name, SETTINGS[name])


def task(name, _instance):
    """Its true costs are in units of its delta."""
    return _reported(name)
