"""Confidence limits for constraints on outputs. An excess is a value less its bound; feasible means at most 0."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from seeker.stats.moments import Bools, Floats, Ints, SkewMoments
from seeker.stats.student import upper_quantile


@dataclass(frozen=True)
class Limit:
    """A constraint on an output, as the statistics see it."""

    tolerance: float
    risk: float
    chance: float | None = None  # for a probability: the most that is allowed, so the excess is 0 or 1 less this

    def events(self, excess: SkewMoments) -> Floats:
        return np.round((excess.mean + (self.chance or 0)) * excess.n)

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


def violations(limits: tuple[Limit, ...], excesses: list[SkewMoments], errors: float = 0.0) -> Floats:
    """The estimated excesses, plus so many standard errors, summed in units of their tolerances."""
    total = np.zeros(len(excesses[0]))
    for limit, excess in zip(limits, excesses, strict=True):
        doubt = errors * limit.deviations(excess) / np.sqrt(np.maximum(excess.n, 1))
        total += np.maximum(excess.mean + doubt, 0) / limit.tolerance
    return total


def skewed_multiple(multiple: Floats, skewness: Floats, n: Ints) -> Floats:
    """A one-sided t multiple, widened for a long tail on its side by the first Cornish-Fisher term."""
    finite = np.minimum(multiple, 10)  # the expansion means nothing further out
    return np.asarray(multiple + np.maximum(skewness, 0) * (2 * finite**2 + 1) / (6 * np.sqrt(np.maximum(n, 1))))


def log_binomial_evidence(events: Floats, n: Ints, null: float, alternatives: Floats) -> Floats:
    """The likelihood ratio against `null`, averaged over alternatives that all lie on one side of it.

    It is a supermartingale for every chance on the other side, so it ever reaches 1/alpha with chance alpha.
    """
    ratios = events[:, None] * np.log(alternatives / null) + (n - events)[:, None] * np.log(
        (1 - alternatives) / (1 - null)
    )
    return np.asarray(np.logaddexp.reduce(ratios, axis=1) - np.log(len(alternatives)))
