"""Other optimizers on the held-out kinds, set up as their users would. Each trial is the mean over the same few seeds.

An order is sorted from random keys, and a roster's total is shared out in proportion to such keys, so every trial is
allowed. Log scales and conditions are declared in each optimizer's own way.
"""

import warnings
from random import Random

import numpy as np

from tests.benchmarks.kinds.conditional import Choice, Conditional


def optuna_tpe(problem, cost_of, trials, seed):
    import optuna

    def values(trial):
        def suggested(name, variable):
            if isinstance(variable, Choice):
                return trial.suggest_categorical(name, variable.choices)
            suggest = trial.suggest_int if variable.integer else trial.suggest_float
            return suggest(name, variable.low, variable.high, log=variable.log)

        if isinstance(problem, Conditional):
            return problem.asking(suggested)
        return problem.from_keys([trial.suggest_float(str(key), 0, 1) for key in range(problem.size)])

    optuna.logging.disable_default_handler()
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed))
    study.optimize(lambda trial: cost_of(values(trial)), n_trials=trials)
    return values(study.best_trial)


def nevergrad_ngopt(problem, cost_of, trials, seed):
    import nevergrad as ng

    def parameter(variable):
        if isinstance(variable, Choice):
            return ng.p.Choice(variable.choices)
        number = (ng.p.Log if variable.log else ng.p.Scalar)(lower=variable.low, upper=variable.high)
        return number.set_integer_casting() if variable.integer else number

    if isinstance(problem, Conditional):
        # A nested `Choice` would give it the same coordinates: it keeps those of the branches not taken.
        parametrization = ng.p.Dict(**{name: parameter(variable) for name, variable in problem.variables.items()})
        values = problem.from_hand
    else:
        parametrization, values = ng.p.Array(init=np.full(problem.size, 0.5), lower=0, upper=1), problem.from_keys
    parametrization.random_state = np.random.RandomState(seed)
    np.random.seed(seed)
    optimizer = ng.optimizers.NGOpt(parametrization, budget=trials)
    return values(optimizer.minimize(lambda value: cost_of(values(value))).value)


PEERS = {"Optuna TPE": optuna_tpe, "NGOpt": nevergrad_ngopt}


def peer_gap(peer, problem, budget, count, seed):
    rng = Random(seed)
    seeds = [rng.randrange(1, 2**31) for _ in range(count)]

    def cost_of(values):
        return float(np.mean([problem.cost(values, each) for each in seeds]))

    with warnings.catch_warnings(action="ignore"):
        return problem.gap(PEERS[peer](problem, cost_of, budget // count, seed))
