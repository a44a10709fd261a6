"""SimOpt's ASTRO-DF with its defaults: common random numbers, and a model's own gradients where it has them."""

_SOLVER_STREAMS = 3


def solve(run):
    """It simulates SimOpt's problem by itself, and SimOpt holds it to the budget."""
    from mrg32k3a.mrg32k3a import MRG32k3a
    from simopt.solvers.astrodf import ASTRODF

    problem, solver = run.task.original, ASTRODF()
    problem.factors["budget"], of_model = run.budget, problem.model.n_rngs
    streams = [MRG32k3a(s_ss_sss_index=[run.seed, index, 0]) for index in range(of_model + _SOLVER_STREAMS)]
    solver.solution_progenitor_rngs = streams[:of_model]
    solver.attach_rngs(streams[of_model:])
    steps = solver.run(problem)
    for used, x in zip(steps["budget"], steps["solution"], strict=True):
        run.used = used
        run.recommend(x)
    run.used = solver.budget.used
