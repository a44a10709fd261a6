"""Other optimizers' fronts. Each trial is the mean over the same few seeds, and each returns its undominated trials."""

import warnings
from functools import partial
from random import Random

import numpy as np

_FEWEST_IN_A_POPULATION = 10


def _population(trials):
    """The defaults, 50 and 100, would leave a short run one or two generations."""
    return max(_FEWEST_IN_A_POPULATION, round(1.5 * trials**0.5))


def _optuna(sampler, problem, trial_of, trials, seed):
    import optuna
    import torch

    def suggested(trial, name, axis):
        if axis.is_choice:
            return trial.suggest_categorical(name, range(axis.size))
        return trial.suggest_int(name, 0, axis.size - 1)

    torch.set_num_threads(1)
    optuna.logging.disable_default_handler()
    settings = {"population_size": _population(trials)} if sampler == "NSGAIISampler" else {}
    sampler = getattr(optuna.samplers, sampler)(seed=seed, **settings)
    study = optuna.create_study(sampler=sampler, directions=["minimize"] * problem.objectives)
    study.optimize(lambda trial: trial_of([suggested(trial, str(i), a) for i, a in enumerate(problem.axes)]), trials)


def _pymoo(problem, trial_of, trials, seed):
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core import mixed
    from pymoo.core.problem import ElementwiseProblem
    from pymoo.core.variable import Choice, Integer
    from pymoo.optimize import minimize

    variables = {
        str(index): Choice(options=list(range(axis.size))) if axis.is_choice else Integer(bounds=(0, axis.size - 1))
        for index, axis in enumerate(problem.axes)
    }

    class Problem(ElementwiseProblem):
        def _evaluate(self, positions, out, *_, **__):
            out["F"] = trial_of([int(positions[name]) for name in variables])

    unique = mixed.MixedVariableDuplicateElimination()
    mating = mixed.MixedVariableMating(eliminate_duplicates=unique)
    algorithm = NSGA2(_population(trials), mixed.MixedVariableSampling(), mating=mating, eliminate_duplicates=unique)
    minimize(Problem(vars=variables, n_obj=problem.objectives), algorithm, ("n_eval", trials), seed=seed)


PEERS = {
    "Optuna NSGA-II": partial(_optuna, "NSGAIISampler"),
    "Optuna TPE": partial(_optuna, "TPESampler"),
    "Optuna GP": partial(_optuna, "GPSampler"),
    "pymoo NSGA-II": _pymoo,
}


def peer_miss(peer, problem, budget, count, seed):
    rng, designs, means = Random(seed), [], []
    seeds, trials = [rng.randrange(1, 2**31) for _ in range(count)], budget // count

    def trial_of(positions):
        designs.append([axis.value(position) for axis, position in zip(problem.axes, positions, strict=True)])
        means.append(np.mean([problem.simulate(designs[-1], each) for each in seeds], axis=0).tolist())
        return means[-1]

    with warnings.catch_warnings(action="ignore"):
        PEERS[peer](problem, trial_of, trials, seed)
    # A last generation may run beyond the budget.
    return problem.missed([designs[index] for index in np.flatnonzero(problem.unbeaten(np.array(means[:trials])))])
