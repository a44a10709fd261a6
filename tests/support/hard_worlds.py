"""Configurations that are made to break a guarantee."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from seeker.selection.field import Field
from seeker.stats.common_seeds import Runs
from tests.support.worlds import DELTA, Trial, World, ladder, slippage

JUST_OVER = 1.001 * DELTA


@dataclass
class Skewed(World):
    """Noise of mean 0 and variance 1, with its long tail on the side of `sign`."""

    kind: str = "exponential"
    sign: int = 1

    def shaped(self, systems, noise):
        if self.kind == "exponential":
            return super().shaped(systems, self.sign * (-np.log(ndtr(noise)) - 1))
        return super().shaped(systems, self.sign * (np.exp(noise - 0.5) - 1) / math.sqrt(math.e - 1))


@dataclass
class Events(World):
    """`sign` times 3 if an event of chance about 0.1 happens, else 0. Its variance is near 1."""

    sign: int = 1

    def shaped(self, systems, noise):
        rarest = self.means.min() if self.sign > 0 else self.means.max()
        chance = 0.1 + np.abs(self.means[systems] - rarest) / 3
        return 3.0 * self.sign * (noise < ndtri(chance))


class SharedLoss(World):
    """One seed in ten costs every system 10, except the last, which pays nearly 1 on every seed to be immune."""

    def outputs(self, systems, shared, rng):
        loss = np.where(systems == len(self.means) - 1, 0, 1 - 10 * (shared < ndtri(0.1)))
        return self.means[systems] + loss + 0.1 * rng.normal(size=len(systems))


class Adversary(World):
    """The search adds a better system whenever the best so far looks best, so the best always ends unlucky."""

    def searched(self, rng, n0, alpha, delta):
        samples = [rng.normal(0, 1, n0)]
        while np.argmax(np.mean(samples, axis=1)) == len(samples) - 1:
            samples.append(rng.normal(JUST_OVER * len(samples), 1, n0))
        k = len(samples)
        self.means = ladder(k, JUST_OVER)
        runs = Runs(np.full(k, n0), np.ravel(samples), np.arange(k * n0))
        return Trial(self, rng), Field(runs, np.arange(k), alpha, delta, common_seeds=False)


def hard_worlds():
    worlds = {}
    for correlation in (0.0, 0.9):
        for name, means, deviations in [
            ("slippage, k = 2", slippage(2, JUST_OVER), 1.0),
            ("slippage, k = 5", slippage(5, JUST_OVER), 1.0),
            ("slippage, k = 15", slippage(15, JUST_OVER), 1.0),
            ("ladder of near ties, k = 12", ladder(12, JUST_OVER / 3), 1.0),
            ("unequal variances, k = 5", slippage(5, JUST_OVER), np.array([0.3, 1.5, 0.7, 1, 2])),
        ]:
            worlds[f"{name}, correlation {correlation:g}"] = World(means, deviations, correlation)
    for k, correlation in [(3, 0.0), (12, 0.0), (5, 0.9)]:
        means, where = slippage(k, JUST_OVER), f"k = {k}, correlation {correlation:g}"
        for sign in (1, -1):
            for kind in ("exponential", "lognormal"):
                worlds[f"{'negative ' * (sign < 0)}{kind}, {where}"] = Skewed(means, 1.0, correlation, kind, sign)
            worlds[f"{'negative ' * (sign < 0)}0/1, {where}"] = Events(means, 1.0, correlation, sign)
    worlds["shared loss, k = 2"] = SharedLoss(slippage(2, JUST_OVER))
    worlds["shared loss, k = 10"] = SharedLoss(slippage(10, JUST_OVER))
    worlds["adversarial search"] = Adversary(np.zeros(1))
    return worlds
