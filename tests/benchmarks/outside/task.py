"""A problem of an outside suite, in the one form that every solver is given."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np


@dataclass
class Task:
    """To minimize over a box."""

    lower: np.ndarray
    upper: np.ndarray
    start: np.ndarray
    integers: np.ndarray  # for each variable, whether it takes whole numbers only
    simulate: Callable  # one replication, of an array of values and a seed
    true: Callable  # the expected cost of an array of values
    noisy: bool
    delta: float  # for Seeker, as are the increments
    increments: np.ndarray
    deviation: float | None = None  # of a typical replication, where a user could know it
    original: object = None  # the suite's own form of the problem, for its own solver

    def nearest(self, x):
        x = np.clip(np.ravel(x).astype(float), self.lower, self.upper)
        return np.where(self.integers, np.round(x), x)

    def relaxed_bounds(self):
        """For a solver without integers. Rounding then gives each level the same width."""
        half = np.where(self.integers, 0.5, 0.0)
        return self.lower - half, self.upper + half

    def named(self, x):
        """For a solver that knows variables by name."""
        return {f"x{axis}": int(value) if self.integers[axis] else float(value) for axis, value in enumerate(x)}

    def from_named(self, values):
        return np.array([values[name] for name in self.named(self.start)], float)
