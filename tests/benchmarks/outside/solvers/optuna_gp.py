"""Optuna's GPSampler."""

import numpy as np


def solve(run, replications=1, by_model=False):
    """A trial is the mean of so many replications. It recommends the best trial, as observed or else `by_model`."""
    import optuna
    import torch

    torch.set_num_threads(1)
    optuna.logging.disable_default_handler()
    task, space = run.task, _space(run.task)
    sampler = optuna.samplers.GPSampler(seed=run.seed, deterministic_objective=not task.noisy)
    study = optuna.create_study(sampler=sampler)
    study.enqueue_trial(task.named(task.start))
    for _ in range(run.budget // replications):
        trial = study.ask(space)
        study.tell(trial, run.evaluate(task.from_named(trial.params), replications))
        best = _best_by_model(study, space) if by_model else study.best_trial
        run.recommend(task.from_named(best.params))


def _space(task):
    from optuna.distributions import FloatDistribution, IntDistribution

    lower, upper = task.named(task.lower), task.named(task.upper)
    return {
        name: (IntDistribution if whole else FloatDistribution)(lower[name], upper[name])
        for name, whole in zip(lower, task.integers, strict=True)
    }


def _best_by_model(study, space):
    """The trial with the best mean in the sampler's own last model, which Optuna does not make public."""
    import torch
    from optuna._gp.search_space import SearchSpace

    if not (models := study.sampler._gprs_cache_list):
        return study.best_trial
    trials = study.get_trials(deepcopy=False)
    places = SearchSpace(dict(sorted(space.items()))).get_normalized_params(trials)
    with torch.no_grad():
        scores, _ = models[0].posterior(torch.from_numpy(places))
    return trials[int(np.argmax(scores.numpy()))]
