"""COCO's suites bbob-noisy and bbob-mixint, through `cocoex`."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from tests.benchmarks.outside.task import Task

NOISY_FUNCTIONS, MIXINT_FUNCTIONS = tuple(range(101, 131)), tuple(range(1, 25))
_VARIABLES = 5
_GAP_COLUMN = 2  # of COCO's log: "best noise-free fitness - Fopt"


def noisy_task(function, instance):
    """COCO's noise is one global stream, which ignores our seeds. Making a task restarts it.

    So a run can be repeated if its task is made just before it, and scored only after it.
    """
    return _task("bbob-noisy", NOISY_FUNCTIONS.index(function), instance, noisy=True, delta=0.3, increment=0.001)


def mixint_task(function, instance):
    return _task("bbob-mixint", MIXINT_FUNCTIONS.index(function), instance, noisy=False, delta=0.01, increment=0.0001)


def _task(name, index, instance, noisy, delta, increment):
    import cocoex

    cocoex.log_level("warning")
    suite = cocoex.Suite(name, f"instances: {instance}", f"dimensions: {_VARIABLES}")

    def true(x):
        """COCO tells the optimum and the noise-free value to its log alone."""
        with TemporaryDirectory() as folder:
            observer = cocoex.Observer("bbob", f"outer_folder: {folder} result_folder: log")
            with suite.get_problem(index, observer) as observed:
                observed(x)
            (log,) = Path(folder).rglob("*.dat")
            return float(log.read_text("utf-8").splitlines()[-1].split()[_GAP_COLUMN])

    problem = suite.get_problem(index)
    integers = np.arange(_VARIABLES) < problem.number_of_integer_variables
    return Task(
        lower=np.array(problem.lower_bounds),
        upper=np.array(problem.upper_bounds),
        start=np.array(problem.initial_solution, float),
        integers=integers,
        simulate=lambda x, _seed: float(problem(x)),
        true=true,
        noisy=noisy,
        delta=delta,
        increments=np.where(integers, 1, increment),
    )
