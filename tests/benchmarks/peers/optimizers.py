"""Other optimizers on the benchmark's problems. Each trial is the mean over the same few seeds.

They are helped where they lack a feature: a system that breaks a constraint is moved to the nearest allowed
one, and a limit on an output becomes the very fine by which the pick is scored.
"""

import warnings
from random import Random

import numpy as np

from tests.support.studies import study_of

COUNTS = {300: (2, 10), 2000: (5, 20)}  # replications for each trial, by budget


class Trials:
    def __init__(self, problem, count, seed):
        self.problem, self.rng = problem, Random(seed)
        self.space = study_of(**problem.sections()).space
        self.seeds = [self.rng.randrange(1, 2**31) for _ in range(count)]

    def allowed(self, positions):
        point = tuple(int(np.clip(p, 0, size - 1)) for p, size in zip(positions, self.problem.sizes, strict=True))
        return self.space.nearest(point, Random(0))

    def __call__(self, positions):
        point = self.allowed(positions)
        costs, loads = zip(*(self.problem.simulate(point, seed) for seed in self.seeds), strict=True)
        return float(self.problem.fined(np.mean(costs), self.problem.load and np.mean(loads)))


def optuna_tpe(trial_of, trials, seed):
    import optuna

    problem = trial_of.problem

    def objective(trial):
        return trial_of(
            [
                trial.suggest_categorical(str(axis), range(size))
                if axis in problem.categories
                else trial.suggest_int(str(axis), 0, size - 1)
                for axis, size in enumerate(problem.sizes)
            ]
        )

    optuna.logging.disable_default_handler()
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed))
    study.optimize(objective, n_trials=trials)
    return [study.best_params[str(axis)] for axis in range(len(problem.sizes))]


def nevergrad_ngopt(trial_of, trials, seed):
    import nevergrad as ng

    problem = trial_of.problem
    upper = np.array([size - 1 for axis, size in enumerate(problem.sizes) if axis not in problem.categories])
    numbers = ng.p.Array(init=upper / 2, lower=0 * upper, upper=upper).set_integer_casting()
    choices = [ng.p.Choice(range(problem.sizes[axis])) for axis in problem.categories]  # they come last
    parametrization = ng.p.Tuple(numbers, *choices) if choices else numbers
    parametrization.random_state = np.random.RandomState(seed)
    np.random.seed(seed)

    def positions(value):
        return [*value[0], *value[1:]] if choices else value

    optimizer = ng.optimizers.NGOpt(parametrization, budget=trials)
    return positions(optimizer.minimize(lambda value: trial_of(positions(value))).value)


def cma_es(trial_of, trials, seed):
    """Its pick is the final mean, which under noise is better than its best trial."""
    from cmaes import CMA

    sizes = np.array(trial_of.problem.sizes)
    strategy = CMA(np.full(len(sizes), 0.5), 0.25, bounds=np.tile([0.0, 1.0], (len(sizes), 1)), seed=seed)
    for _ in range(trials // strategy.population_size):
        generation = [strategy.ask() for _ in range(strategy.population_size)]
        strategy.tell([(x, trial_of(x * sizes)) for x in generation])
        if strategy.should_stop():
            break
    return strategy.mean * sizes


def random_search(trial_of, trials, seed):
    return min((trial_of.space.sample(trial_of.rng) for _ in range(trials)), key=trial_of)


PEERS = {"Optuna TPE": optuna_tpe, "NGOpt": nevergrad_ngopt, "CMA-ES": cma_es, "random": random_search}
PACKAGES = {"Optuna TPE": "optuna", "NGOpt": "nevergrad", "CMA-ES": "cmaes", "random": "numpy"}


def peer_gap(peer, problem, budget, count, seed):
    trial_of = Trials(problem, count, seed)
    with warnings.catch_warnings(action="ignore"):
        return problem.gap(trial_of.allowed(PEERS[peer](trial_of, budget // count, seed)))
