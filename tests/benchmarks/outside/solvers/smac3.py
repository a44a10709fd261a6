"""SMAC3 with its random forest. Under noise it races challengers against its incumbent on common seeds."""

from pathlib import Path
from tempfile import TemporaryDirectory


def solve(run, replications=1):
    """A trial is the mean of so many replications."""
    from smac import HyperparameterOptimizationFacade, Scenario
    from smac.runhistory import TrialValue

    task, trials = run.task, run.budget // replications
    with TemporaryDirectory() as folder:
        scenario = Scenario(
            _space(task, run.seed),
            output_directory=Path(folder),
            deterministic=not task.noisy,
            n_trials=trials,
            use_default_config=True,  # the start
            seed=run.seed,
        )
        optimizer = HyperparameterOptimizationFacade(scenario, _unused, logging_level=False, overwrite=True)
        for _ in range(trials):
            trial = optimizer.ask()
            cost = run.evaluate(task.from_named(trial.config), replications, common_seed=trial.seed)
            optimizer.tell(trial, TrialValue(cost), save=False)
            run.recommend(task.from_named(optimizer.intensifier.get_incumbent()))


def _unused(config, seed=0):
    """SMAC wants a target function even where it is asked and told."""
    raise NotImplementedError


def _space(task, seed):
    from ConfigSpace import ConfigurationSpace, Float, Integer

    lower, upper, start = map(task.named, (task.lower, task.upper, task.start))
    space = ConfigurationSpace(seed=seed)
    for name, whole in zip(lower, task.integers, strict=True):
        space.add((Integer if whole else Float)(name, (lower[name], upper[name]), default=start[name]))
    return space
