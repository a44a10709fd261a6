"""Search methods: each is a generator function of a `Search`, with its settings as keywords."""

from collections.abc import Callable
from importlib import import_module

from seeker.search.context import Steps

# Each by its file and its function. They are imported when used, since some need much of SciPy.
METHODS = {
    "auto": "auto.auto",
    "surrogate": "surrogate.surrogate",
    "evolution": "evolution.evolution",
    "response-surface": "response_surface.response_surface",
    "genetic": "genetic.genetic",
    "annealing": "annealing.annealing",
    "tabu": "tabu.tabu",
    "scatter": "scatter.scatter",
    "simplex": "simplex.simplex",
    "pattern": "pattern.pattern",
    "gradient": "gradient.gradient",
    "sample-path": "sample_path.sample_path",
    "exhaustive": "plain.exhaustive",
    "manual": "plain.manual",
    "random": "plain.random",
}
THINK_BETWEEN_ROUNDS = ("auto", "surrogate", "evolution", "response-surface")  # they fit a model to all the data
TAKE_FEW_ROUNDS = (*THINK_BETWEEN_ROUNDS, "genetic", "exhaustive", "manual", "random")  # if they must
TAKE_SEVERAL_OBJECTIVES = ("auto", "genetic", "random", "manual", "exhaustive")
NEED_ORDER = ("response-surface", "simplex", "pattern", "gradient")  # they cannot take `choices`


def method_named(name: str) -> Callable[..., Steps[None]]:
    module, function = METHODS[name].split(".")
    method: Callable[..., Steps[None]] = getattr(import_module(f"{__name__}.methods.{module}"), function)
    return method
