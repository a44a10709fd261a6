"""PyBADS. It has no integers, so they are rounded for it."""

import numpy as np

_FEWEST_FOR_A_RESTART = 4  # evaluations for each variable


def solve(run):
    if run.task.noisy:
        result = _optimize(run, run.evaluate, run.task.start, run.seed, output_fcn=lambda x, *_: run.recommend(x))
        run.recommend(result["x"])
    else:
        _with_restarts(run)


def _with_restarts(run):
    """Without noise it often converges early. It then starts again at random, and the best point is recommended."""
    least, start, rng = np.inf, run.task.start, np.random.default_rng(run.seed)

    def evaluate(x):
        nonlocal least
        if (cost := run.evaluate(x)) < least:
            least = cost
            run.recommend(x)
        return cost

    while run.budget - run.used >= _FEWEST_FOR_A_RESTART * len(start):
        _optimize(run, evaluate, start, rng)
        start = rng.uniform(*run.task.relaxed_bounds())


def _optimize(run, evaluate, start, seed, **options):
    from pybads import BADS

    options |= {
        "display": "off",
        "show_tips": False,
        "max_fun_evals": run.budget - run.used,  # its final samples are among them
        "uncertainty_handling": run.task.noisy,
        "noise_size": run.task.deviation,  # its default is 1, which is that of BBOB with noise
        "random_seed": seed,
    }
    lower, upper = run.task.relaxed_bounds()
    return BADS(evaluate, start, lower, upper, lower, upper, options=options).optimize()
