"""A space of numbers and choices, some of which exist only under another's choice."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from tests.benchmarks.kinds.problem import Problem


class Choice(NamedTuple):
    choices: tuple
    when: tuple | None = None  # an earlier variable, and its choice

    def form(self):
        return {"choices": list(self.choices)}

    hand_form = form

    def at(self, share):
        return self.choices[int(share * len(self.choices))]


class Number(NamedTuple):
    low: float
    high: float
    log: bool = False
    integer: bool = False  # only on a log scale
    when: tuple | None = None

    def form(self):
        kind = {"scale": "log"} if self.log else {"continuous": True}
        return {"min": self.low, "max": self.high} | kind | ({"integer": True} if self.integer else {})

    def hand_form(self):
        if not self.log:
            return {"min": self.low, "max": self.high, "increment": round((self.high - self.low) / 20, 10)}
        grid = [float(f"{digit}e{power}") for power in range(-9, 9) for digit in (1, 2, 5)]
        return {"values": [int(value) if self.integer else value for value in grid if self.low <= value <= self.high]}

    def relaxed(self, share):
        return self.low * (self.high / self.low) ** share if self.log else self.low + (self.high - self.low) * share

    def at(self, share):
        return round(self.relaxed(share)) if self.integer else self.relaxed(share)


class Conditional(Problem):
    """The optimum is from a search: L-BFGS-B from three starts for each set of choices, then with integers rounded."""

    variables: dict

    def forms(self):
        return {
            name: variable.form() | ({"when": self._condition(name)} if variable.when else {})
            for name, variable in self.variables.items()
        }, []

    def _condition(self, name):
        parent, choice = self.variables[name].when
        own = f"{parent} == '{choice}'"
        return f"{self._condition(parent)} and {own}" if self.variables[parent].when else own

    def hand_forms(self):
        return {name: variable.hand_form() for name, variable in self.variables.items()}, []

    def from_hand(self, encoded):
        return self.asking(lambda name, _: encoded[name])

    def asking(self, value_of):
        """A system, for which `value_of(name, variable)` is asked only about the variables that exist in it."""
        values = {}
        for name, variable in self.variables.items():
            exists = not variable.when or values[variable.when[0]] == variable.when[1]
            values[name] = value_of(name, variable) if exists else None
        return values

    def sample(self, rng):
        return self.asking(lambda _, variable: variable.at(rng.random()))

    def solve(self):
        choices = {name: each.choices for name, each in self.variables.items() if isinstance(each, Choice)}
        systems = (
            dict.fromkeys(self.variables, 0) | dict(zip(choices, row, strict=True))
            for row in product(*choices.values())
        )
        branches = {str(branch): branch for branch in map(self.from_hand, systems)}
        return min(map(self._best_in, branches.values()), key=self.mean)

    def _best_in(self, branch):
        numbers = [
            name for name, each in self.variables.items() if isinstance(each, Number) and branch[name] is not None
        ]
        starts = [np.full(len(numbers), 0.5), *np.random.default_rng(0).uniform(0.1, 0.9, (2, len(numbers)))]
        shares, relaxed = min(
            (self._descend(branch, numbers, x) for x in starts), key=lambda found: self.mean(found[1])
        )
        free = [name for name in numbers if not self.variables[name].integer]
        roundings = [
            [(name, rounded(round(relaxed[name], 6))) for rounded in (math.floor, math.ceil)]
            for name in numbers
            if name not in free
        ]
        rounded = min((relaxed | dict(pairs) for pairs in product(*roundings)), key=self.mean)
        return self._descend(rounded, free, shares[np.isin(numbers, free)])[1]

    def _descend(self, system, names, start):
        def values(shares):
            return system | {n: self.variables[n].relaxed(x) for n, x in zip(names, shares.tolist(), strict=True)}

        # The logarithm, since costs span decades.
        found = minimize(lambda x: math.log(self.mean(values(x))), start, bounds=[(0, 1)] * len(names), tol=1e-7)
        return found.x, values(found.x)
