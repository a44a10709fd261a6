"""Confidence limits for constraints on outputs. An excess is a value less its bound; feasible means at most 0."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import betaincinv

from seeker.stats.common_seeds import Runs
from seeker.stats.moments import TINY, Bools, Floats, Ints, SkewMoments
from seeker.stats.student import upper_quantile

_NEAREST_VARYING = 10


@dataclass
class Excesses(SkewMoments):
    """With what it takes to tell an output that mostly rests at one value, such as a shortage at 0."""

    lowest: Floats
    at_lowest: Floats  # how many values are

    @classmethod
    def of(cls, values: Floats, count: Ints) -> Self:
        moments = super().of(values, count)
        owners = np.repeat(np.arange(len(count)), count)
        moments.lowest[:] = np.inf
        np.minimum.at(moments.lowest, owners, values)
        moments.at_lowest += np.bincount(owners, values == moments.lowest[owners], len(count))
        return moments

    def add(self, index: Ints, more: Self) -> None:
        before = np.where(self.n[index] > 0, self.lowest[index], np.inf)
        self.lowest[index] = lowest = np.minimum(before, more.lowest)
        self.at_lowest[index] = self.at_lowest[index] * (before == lowest) + more.at_lowest * (more.lowest == lowest)
        super().add(index, more)

    def jumps_to_fear(self) -> Floats:
        """For a system that mostly rests at its lowest value: how far those near the bound rise from theirs.

        That is the mean rise weighted by size, so 1 for a 0/1 output. For the others it is 0.
        """
        rise = np.where(self.n > 0, self.mean - self.lowest, 0)
        sums, squares = self.n * rise, self.squares + self.n * rise**2
        varying = np.flatnonzero(self.squares > 0)
        nearest = varying[np.argsort(np.abs(self.mean[varying]), kind="stable")[:_NEAREST_VARYING]]
        borrowed = squares[nearest].sum() / (sums[nearest].sum() + TINY)
        return np.where(2 * self.at_lowest > self.n, np.maximum(borrowed, squares / (sums + TINY)), 0)


@dataclass(frozen=True)
class Limit:
    """A constraint on an output, as the statistics see it."""

    tolerance: float
    risk: float
    chance: float | None = None  # for a probability: the most that is allowed, so the excess is 0 or 1 less this

    def events(self, excess: SkewMoments) -> Floats:
        return np.round(np.minimum(excess.mean + (self.chance or 0), 1) * excess.n)  # a search's guidance exceeds 1

    def upper_limit(self, excess: SkewMoments) -> Floats:
        """One-sided, at the risk: Student's t with Johnson's (1978) shift for skew, or Clopper and Pearson's."""
        n = np.maximum(excess.n, 1)
        if self.chance is not None:
            events = self.events(excess)
            limit = betaincinv(events + 1, np.maximum(excess.n - events, 1), 1 - self.risk)
            return np.asarray(np.where(events < excess.n, limit, 1) - self.chance)
        deviation = np.sqrt(np.where(excess.n > 1, excess.variance, 1))
        shift = excess.skewness * deviation / (6 * n)  # m3 / (6 s^2 n)
        return np.asarray(excess.mean + shift + upper_quantile(self.risk, excess.n) * deviation / np.sqrt(n))

    def fewest_to_pass(self) -> int:
        """Twice what it takes for a run without one event to pass."""
        return 2 if self.chance is None else 2 * int(np.ceil(np.log(self.risk) / np.log1p(-self.chance)))

    def deviations(self, excess: SkewMoments) -> Floats:
        """A guess at each system's standard deviation that a few equal values do not bring to zero."""
        if self.chance is not None:
            chance = (self.events(excess) + 4 * self.chance) / (excess.n + 4)
            return np.sqrt(chance * (1 - chance))
        variance: Floats = (excess.squares + 2 * variance_near_bound(excess)) / (np.maximum(excess.n - 1, 0) + 2)
        return np.sqrt(variance)


def variance_near_bound(excess: SkewMoments) -> float:
    known = np.flatnonzero(excess.n > 1)
    nearest = known[np.argsort(np.abs(excess.mean[known]), kind="stable")[:30]]
    return float(np.median(excess.variance[nearest])) if len(nearest) else 0.0


def passes_rule(limits: tuple[Limit, ...], excesses: list[SkewMoments]) -> Bools:
    """Each constraint's limit is inside its bound. Among hundreds of systems, this passes an infeasible one."""
    inside = [limit.upper_limit(excess) <= 0 for limit, excess in zip(limits, excesses, strict=True)]
    return np.asarray(np.all(inside, axis=0))


def violations(limits: tuple[Limit, ...], runs: Runs, errors: float = 0.0) -> Floats:
    """The estimated excesses, plus so many standard errors, summed in units of their tolerances."""
    total = np.zeros(len(runs.count))
    for limit, excess in zip(limits, runs.excesses if limits else (), strict=True):
        doubt = errors * limit.deviations(excess) / np.sqrt(np.maximum(excess.n, 1))
        total += np.maximum(excess.mean + doubt, 0) / limit.tolerance
    return total


def log_binomial_evidence(events: Floats, n: Ints, null: float, alternatives: Floats) -> Floats:
    """The likelihood ratio against `null`, averaged over alternatives that all lie on one side of it.

    It is a supermartingale for every chance on the other side, so it ever reaches 1/alpha with chance alpha.
    """
    ratios = events[:, None] * np.log(alternatives / null) + (n - events)[:, None] * np.log(
        (1 - alternatives) / (1 - null)
    )
    return np.asarray(np.logaddexp.reduce(ratios, axis=1) - np.log(len(alternatives)))
