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


@dataclass
class PartlyLognormal(Skewed):
    """Only the systems in `skewed` have lognormal noise."""

    skewed: np.ndarray | None = None

    def shaped(self, systems, noise):
        return np.where(self.skewed[systems], super().shaped(systems, noise), World.shaped(self, systems, noise))


@dataclass
class RareLosses(World):
    """The systems in `prone` lose 3 delta on average, all at once with the given chance: on the same seeds, or not."""

    prone: np.ndarray | None = None
    chance: float = 0.05
    together: bool = False

    def outputs(self, systems, shared, rng):
        struck = (shared if self.together else rng.normal(size=len(shared))) < ndtri(self.chance)
        loss = 3 * DELTA * self.prone[systems] * (struck / self.chance - 1)
        return self.shaped(systems, rng.normal(size=len(shared))) - loss


@dataclass
class Jumps(World):
    """Each system moves by `jump` with a chance of its own."""

    jump: float = 0.0
    chances: np.ndarray | None = None

    def outputs(self, systems, shared, rng):
        chances = self.chances[systems]
        return super().outputs(systems, shared, rng) + self.jump * ((rng.random(len(systems)) < chances) - chances)


@dataclass
class MostlyZero(World):
    """An exponential gain or loss in one run of ten, and else 0. The means all have its sign."""

    def shaped(self, systems, noise):
        return 10 * self.means[systems] * np.maximum(-np.log(10 * ndtr(noise)), 0)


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


def uneven_worlds():
    """Systems whose noise differs in size and in shape. Standard deviations are in deltas."""
    worlds = {}
    for k in (30, 3):
        means, best = slippage(k, JUST_OVER), np.arange(k) == k - 1
        for name, skewed, sign, deviation in [
            ("best lognormal, sd 3", best, 1, 3),
            ("best lognormal, sd 6", best, 1, 6),
            ("others' cost lognormal, sd 6", ~best, -1, 6),
        ]:
            deviations = DELTA * np.where(skewed, deviation, 0.3)
            worlds[f"{name}, k = {k}"] = PartlyLognormal(means, deviations, 0.0, "lognormal", sign, skewed)
    for others in (2, 6):
        best = np.arange(30) == 29
        worlds[f"best lognormal, sd 6, others' sd {others}, k = 30"] = PartlyLognormal(
            slippage(30, JUST_OVER), DELTA * np.where(best, 6, others), 0.0, "lognormal", 1, best
        )
    for name, level in [("gains", DELTA), ("losses", -2 * JUST_OVER)]:
        for correlation in (0.0, 0.9):
            worlds[f"mostly-zero {name}, k = 10, correlation {correlation:g}"] = MostlyZero(
                level + slippage(10, JUST_OVER), correlation=correlation
            )
    return worlds


def rare_loss_worlds():
    """Half of 100 systems look 0.5 to 1 delta better than the rest, and are 2 to 2.5 worse."""
    prone = np.arange(100) < 50
    means = DELTA * np.r_[np.linspace(-2.5, -2, 50), np.zeros(50)]
    return {
        f"rare losses, 1 in {runs}, on {'the same' if together else 'separate'} seeds": RareLosses(
            means, 0.3 * DELTA, 0.0, prone, 1 / runs, together
        )
        for runs, together in [(20, False), (50, False), (20, True)]
    }


def distant_jump_worlds():
    """The first system has rare jumps, and so have 20 poor ones that are usually far from the champion."""

    def world(means, jump, chances):
        return Jumps(DELTA * means, DELTA, 0.0, DELTA * jump, chances)

    return {
        "rare gains of 200, the best's among them": world(
            np.r_[3, np.zeros(4), np.full(20, -13)], 200, np.r_[0.1, np.zeros(4), np.full(20, 0.02)]
        ),
        **{
            f"rare losses of 100, also in systems {behind} behind": world(
                np.r_[-1.1, 0, np.full(20, -4.1 - behind)], -100, np.r_[0.02, 0, np.full(20, 0.05)]
            )
            for behind in (8, 36)
        },
    }
