"""Hundreds of systems that are cheaper than the best feasible one, and just over a bound."""

import math
from dataclasses import dataclass, replace

import numpy as np

from seeker.rounds import Reply
from seeker.selection.field import Field
from seeker.stats.common_seeds import Runs
from seeker.stats.feasibility import Limit
from seeker.stats.moments import positions

NOISES = {
    "normal": lambda rng, size: rng.normal(size=size),
    "exponential": lambda rng, size: rng.exponential(size=size) - 1,
    "lognormal": lambda rng, size: (rng.lognormal(-0.5, size=size) - 1) / math.sqrt(math.e - 1),
    "negative lognormal": lambda rng, size: -NOISES["lognormal"](rng, size),
}


@dataclass
class LimitedWorld:
    means: np.ndarray
    excess: np.ndarray  # the true ones: a column for each constraint
    limit: Limit
    noise: str = "normal"
    deviation: float = 0.0  # of the objective
    delta: float = 0.5

    def reply(self, rng, systems, count):
        owners = np.repeat(systems, count)
        excess = self.excess[owners]
        if self.limit.chance:
            excess = (rng.random(excess.shape) < excess + self.limit.chance) - self.limit.chance
        else:
            excess = excess + NOISES[self.noise](rng, excess.shape)
        values = self.means[owners] + self.deviation * rng.normal(size=len(owners))
        return Reply(values, count, np.zeros(len(count), bool), excess=excess)

    def run(self, procedure, rng, n0=10):
        """The verdict and the new replications."""
        systems = np.arange(len(self.means))
        searched = self.reply(rng, systems, np.full(len(systems), n0))
        runs = Runs(searched.count, searched.values, positions(0 * systems, searched.count), searched.excess)
        limits = (self.limit,) * self.excess.shape[1]
        steps, cost = procedure(Field(runs, systems, 0.05, self.delta, limits=limits, exact=not self.deviation)), 0
        try:
            request = next(steps)
            while True:
                cost += request.count.sum()
                request = steps.send(self.reply(rng, np.asarray(request.systems), request.count))
        except StopIteration as end:
            return end.value, cost

    def is_feasible(self, pick):
        return pick is not None and bool((self.excess[pick] <= 0).all())

    def is_good(self, pick):
        to_spare = (self.excess <= -self.limit.tolerance).all(axis=1)
        return self.is_feasible(pick) and self.means[pick] >= self.means[to_spare].max() - self.delta


def temptations(k, limit, over, constraints=1, **changes):
    """The best feasible system has just its tolerance to spare. Three in four are better, and infeasible."""
    bad, safe = 3 * k // 4, k - 3 * k // 4 - 1
    means = np.r_[np.linspace(1, 5, bad), 0, -np.linspace(0.501, 5, safe)]
    excess = np.full((k, constraints), -min(3 * limit.tolerance, 0.9 * (limit.chance or 9)))
    excess[np.arange(bad), np.arange(bad) % constraints] = over
    excess[bad] = -limit.tolerance
    return LimitedWorld(means, excess, limit, **changes)


def limited_worlds(k):
    mean, chance = Limit(0.4, 0.05), Limit(0.025, 0.05, chance=0.05)
    plain = temptations(k, mean, 0.01)
    return {
        "exact cost, normal output": plain,
        "noisy cost": replace(plain, deviation=1.0),
        "three constraints": temptations(k, mean, 0.01, constraints=3),
        **{f"{noise} output": replace(plain, noise=noise) for noise in list(NOISES)[1:]},
        "5% chance constraint": temptations(k, chance, 0.001),
    }
