"""Running `auto` on one case of a suite."""

import numpy as np

from seeker.search import method_named
from tests.benchmarks.outside import records
from tests.support.searching import search_problem


class OnGrid:
    """A task as `search_problem` wants it, where a system is a position on each variable's grid."""

    load = None

    def __init__(self, task):
        self.task, self.delta = task, task.delta

    def sections(self):
        lower, upper, increments = map(self.task.named, (self.task.lower, self.task.upper, self.task.increments))
        variables = {name: {"min": lower[name], "max": upper[name], "increment": increments[name]} for name in lower}
        return {"variables": variables, "simulator": {"command": "unused"}}

    def values(self, point):
        return self.task.nearest(self.task.lower + np.array(point) * self.task.increments)

    def point(self, x):
        return tuple(np.round((x - self.task.lower) / self.task.increments).astype(int).tolist())

    def simulate(self, point, seed):
        return self.task.simulate(self.values(point), seed), None


def search_task(task, budget, seed):
    """What `auto` found from the start that the peers have, and its history as values of the variables."""
    grid = OnGrid(task)

    def from_the_start(search):
        search.start = (grid.point(task.start),)
        return method_named("auto")(search)

    found = search_problem(from_the_start, grid, budget, seed)
    return found, [(used, grid.values(point)) for used, point in found.history]


def auto_record(suite, function, instance):
    task = suite.task(function, instance)
    found, history = search_task(task, suite.budget, suite.seed(function, instance))
    outcome = records.outcome(task, history, suite.budget, found.replications, found.seconds)
    return records.conditions(suite, records.AUTO, function, instance) | outcome
