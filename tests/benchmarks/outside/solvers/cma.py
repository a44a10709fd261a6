"""CMA-ES, with margin where there are integers."""

import numpy as np

_FIRST_STEP = 0.2  # of each range, as is usual on BBOB


def solve(run):
    """Under noise it recommends its mean, and otherwise its best point."""
    task, evaluated = run.task, []
    strategy, ask = (_with_margin if task.integers.any() else _plain)(task, run.seed)
    while run.used + strategy.population_size <= run.budget and not strategy.should_stop():
        generation = [(told, x, run.evaluate(x)) for x, told in (ask() for _ in range(strategy.population_size))]
        strategy.tell([(told, cost) for told, _, cost in generation])
        evaluated += generation
        run.recommend(_values(task, strategy.mean) if task.noisy else min(evaluated, key=lambda each: each[2])[1])


def _values(task, shares):
    return task.lower + shares * (task.upper - task.lower)


def _arguments(task, seed):
    """It works on shares of the ranges, so that its first steps suit each."""
    mean, bounds = (task.start - task.lower) / (task.upper - task.lower), np.tile([0.0, 1.0], (len(task.start), 1))
    return {"mean": mean, "sigma": _FIRST_STEP, "bounds": bounds, "seed": seed}


def _plain(task, seed):
    from cmaes import CMA

    def ask():
        shares = strategy.ask()
        return _values(task, shares), shares

    strategy = CMA(**_arguments(task, seed))
    return strategy, ask


def _with_margin(task, seed):
    from cmaes import CMAwM

    def ask():
        rounded, shares = strategy.ask()
        return _values(task, rounded), shares

    strategy = CMAwM(**_arguments(task, seed), steps=np.where(task.integers, 1 / (task.upper - task.lower), 0))
    return strategy, ask
