"""What the kinds share: the noise, delta and the gap."""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from random import Random

import numpy as np

TYPICAL_GAP = 50  # in deltas, of the median random system, so that the problems weigh alike


class Problem(ABC):
    """A cost to minimize. `values` are a system as a simulator gets it: lists, and None for what is absent."""

    deviation: float  # of a replication at the optimum, in deltas; it is up to twice that for poor systems
    correlation: float  # of two systems' noise on a common seed

    @abstractmethod
    def forms(self):
        """The study's variables and constraints."""

    @abstractmethod
    def hand_forms(self):
        """The same without vectors, permutations, log scales, continuous ranges or conditions."""

    @abstractmethod
    def from_hand(self, encoded):
        """The values that a system of `hand_forms` stands for."""

    @abstractmethod
    def sample(self, rng):
        """The values of a random allowed system."""

    @abstractmethod
    def mean(self, values):
        """The true cost."""

    @abstractmethod
    def solve(self):
        """The values of the best system."""

    def sections(self, by_hand=False):
        variables, constraints = self.hand_forms() if by_hand else self.forms()
        return {"variables": variables, "constraints": constraints, "simulator": {"command": "unused"}}

    @cached_property
    def optimum(self):
        return self.mean(self.solve())

    @cached_property
    def delta(self):
        rng = np.random.default_rng(0)
        return float(np.median([self.mean(self.sample(rng)) for _ in range(1001)]) - self.optimum) / TYPICAL_GAP

    def gap(self, values):
        """From the optimum, in units of delta."""
        return max(0.0, self.mean(values) - self.optimum) / self.delta

    def cost(self, values, seed):
        """One replication: the true cost and normal noise."""
        mean = self.mean(values)
        growth = min(2.0, math.sqrt(1 + abs(mean - self.optimum) / self.delta / TYPICAL_GAP))
        # Rounded, or a float's last digit, which differs between machines, would change the fingerprints.
        system = [f"{value:.9g}" if isinstance(value, int | float) else value for _, value in sorted(values.items())]
        shared, own = Random(seed).gauss(), Random(f"{seed}/{system}").gauss()
        noise = math.sqrt(self.correlation) * shared + math.sqrt(1 - self.correlation) * own
        return mean + self.delta * self.deviation * growth * noise
