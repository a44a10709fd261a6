"""Hundreds of systems that are cheaper than the best feasible one, and just over a bound."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import stats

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

    def labels_hold(self, verdict):
        """Whether every system that is called infeasible is so."""
        return not any(map(self.is_feasible, verdict.infeasible))

    def is_good(self, pick):
        to_spare = (self.excess <= -self.limit.tolerance).all(axis=1)
        return self.is_feasible(pick) and self.means[pick] >= self.means[to_spare].max() - self.delta


@dataclass
class StockWorld(LimitedWorld):
    """The least stock for which a mostly-zero output stays under its bound. Each round has seeds of its own."""

    demand: object = None
    shortage: bool = False  # the output is the unmet demand; or else 1 for a stock-out
    bound: float = 0.05
    common: bool = True  # whether all systems meet the same demands

    def reply(self, rng, systems, count):
        owners = np.repeat(systems, count)
        at = positions(0 * count, count) if self.common else np.arange(len(owners))
        unmet = np.maximum(self.demand.ppf(rng.random(at.max(initial=0) + 1))[at] + self.means[owners], 0)
        excess = (unmet if self.shortage else unmet > 0) - self.bound
        return Reply(self.means[owners], count, np.zeros(len(count), bool), excess=excess[:, None])


def stock_worlds():
    """Demand has mean 100 and standard deviation 20."""
    stocks, worlds = np.arange(100.0, 171), {}
    for kind, demand, shortages in [
        (
            "normal",
            stats.norm(100, 20),
            400 * stats.norm.pdf(stocks, 100, 20) - (stocks - 100) * stats.norm.sf(stocks, 100, 20),
        ),
        ("exponential", stats.expon(80, 20), 20 * stats.expon.sf(stocks, 80, 20)),
    ]:
        for output, means, bound, tolerance in [
            ("stock-outs", demand.sf(stocks), 0.05, 0.02),
            ("shortage", shortages, 0.5, 0.2),
        ]:
            for seeds in ("common", "separate"):
                worlds[f"mean {output}, {kind} demand, {seeds} seeds"] = StockWorld(
                    -stocks, (means - bound)[:, None], Limit(tolerance, 0.05), delta=2.0,
                    demand=demand, shortage=output == "shortage", bound=bound, common=seeds == "common",
                )  # fmt: skip
    return worlds


@dataclass
class JumpWorld(LimitedWorld):
    """Each system's excess has a little noise, and moves by `jump` with the system's chance."""

    chances: np.ndarray | None = None
    jump: float = 1.0
    spread: float = 0.0

    def reply(self, rng, systems, count):
        owners = np.repeat(systems, count)
        calm = (self.excess[:, 0] - self.jump * self.chances).round(9)[owners]
        excess = (
            calm
            + self.jump * (rng.random(len(owners)) < self.chances[owners])
            + rng.normal(0, self.spread, len(owners))
        )
        return Reply(self.means[owners], count, np.zeros(len(count), bool), excess=excess[:, None])


def jump_worlds():
    """The first systems are the cheapest."""
    hits, prone = np.array([0.01, 0.02, 0.1, 0.12]), np.arange(10) < 5
    return {
        "a mean of at least 0.05 for a 0/1 output": JumpWorld(
            -np.arange(4.0), 0.05 - hits[:, None], Limit(0.02, 0.05), chances=hits, jump=-1.0
        ),
        "a noisy output that jumps in 1 run of 10": JumpWorld(
            -np.arange(10.0),
            np.where(prone, 0.3, -1)[:, None],
            Limit(0.3, 0.05),
            chances=0.1 * prone,
            jump=10.0,
            spread=0.2,
        ),
    }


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
