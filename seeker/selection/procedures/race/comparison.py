"""Every system against the champion, on all the data. It steers the race and its safeguards, and proves nothing."""

import numpy as np

from seeker.selection.procedures.race.history import History
from seeker.stats.moments import TINY, Floats, Ints, ranking

_LEADERS = 30  # the most replicated rivals, which lend the others their slope and their variance
_REACH_IN_DEVIATIONS, _REACH_IN_DELTAS = 3.0, 10.0  # together: most of a leader's values are so near the champion's
_FEWEST_FOR_A_SPREAD = 5
_LENT_FREEDOM = 2
_MOST_FREEDOM_LENT_BY_ONE = 10
_WILD, _UPPER_QUARTILE = 10, 0.75  # no variance counts for more than so many times that quantile
_SLOPE_DOUBT = 0.25  # how far a system's slope may be from the leaders'


class Comparison:
    """Each system's values are regressed on the champion's, over the seeds that they share."""

    def __init__(self, history: History, delta: float) -> None:
        champion, moments = history.champion, history.moments
        self.n, self.champions_size = moments.n.copy(), int(moments.n[champion])
        self.leaders = _leaders(history, delta)
        self._leaders_variance = _pooled(moments.squares[self.leaders], moments.n[self.leaders] - 1)
        lent = _LENT_FREEDOM * self._leaders_variance
        self.champions_variance = float(moments.squares[champion] + lent) / (self.champions_size - 1 + _LENT_FREEDOM)

        partners = history.partners
        shared = ~np.isnan(partners)
        self._owners = history.owners[shared]
        self.pairs: Ints = np.bincount(self._owners, minlength=len(moments))
        luck, champions = self._centred(partners[shared] - moments.mean[champion])
        difference, differences = self._centred(history.values[shared] - partners[shared])
        self.slope, self.residual_variance, self.residual_tail = self._regression(champions, differences)
        # What is left of the champion's noise in a difference, and a system's variance as the regression has it.
        self.leftover_variance = (1 - self.slope) ** 2 * self.champions_variance
        self.variance = self.residual_variance + self.slope**2 * self.champions_variance

        alone = moments.n - self.pairs
        total_alone = (moments.mean - moments.mean[champion]) * moments.n - (difference + luck) * self.pairs
        self.lead, self.error = self._combined(difference + (1 - self.slope) * luck, total_alone / np.maximum(alone, 1))
        self.lead[champion] = self.error[champion] = 0

    @property
    def noise(self) -> Floats:
        """The variance of one difference from the champion."""
        return self.residual_variance + self.leftover_variance

    @property
    def usual_noise(self) -> float:
        return float(np.median(self.noise[self.leaders]))

    def _sums(self, values: Floats) -> Floats:
        return np.bincount(self._owners, values, len(self.n)).astype(float)

    def _centred(self, values: Floats) -> tuple[Floats, Floats]:
        means = self._sums(values) / np.maximum(self.pairs, 1)
        return means, values - means[self._owners]

    def _regression(self, x: Floats, d: Floats) -> tuple[Floats, Floats, Floats]:
        """Ridge regression of the differences d on the champion's x, toward the leaders' slope.

        It gives the slope of the values, and the residuals' variance and third moment over their second.
        """
        xx, xd, dd = self._sums(x * x), self._sums(x * d), self._sums(d * d)
        leaders, freedom = self.leaders, np.maximum(self.pairs - 1, 0)
        usual_slope, usual_variance = -1.0, self._leaders_variance  # as for independent systems
        if freedom[leaders].sum() > 2 and xx[leaders].sum() > 0:
            usual_slope = float(xd[leaders].sum() / xx[leaders].sum())
            unexplained = np.maximum(dd - 2 * usual_slope * xd + usual_slope**2 * xx, 0)
            usual_variance = _pooled(unexplained[leaders], freedom[leaders])
        ridge = usual_variance / _SLOPE_DOUBT**2 + TINY
        slope = np.where(xx > 0, (xd + ridge * usual_slope) / (xx + ridge), usual_slope)
        residuals = d - slope[self._owners] * x
        squares, freedom_left = self._sums(residuals**2), np.maximum(freedom - xx / (xx + ridge), 0)
        variance = (squares + _LENT_FREEDOM * usual_variance) / (freedom_left + _LENT_FREEDOM)
        return slope + 1, variance, self._sums(residuals**2 * residuals) / (squares + TINY)

    def _combined(self, paired: Floats, unpaired: Floats) -> tuple[Floats, Floats]:
        """The champion's lead and its standard error, from the differences on shared seeds and on the others."""
        alone = self.n - self.pairs
        of_paired = self.residual_variance / np.maximum(self.pairs, 1) + self.leftover_variance / self.champions_size
        of_unpaired = self.variance / np.maximum(alone, 1) + self.champions_variance / self.champions_size
        weight = np.where(self.pairs > 0, (alone > 0) * of_paired / (of_paired + of_unpaired + TINY), 1)
        error = np.sqrt(np.where(self.pairs > 0, (1 - weight) * of_paired, of_unpaired))
        return -((1 - weight) * paired + weight * unpaired), error


def _leaders(history: History, delta: float) -> Ints:
    """A system whose values are nowhere near the champion's, such as an overloaded queue, has noise of its own kind."""
    champion, moments = history.champion, history.moments
    by_size = ranking(moments.n.astype(float))
    rivals = by_size[by_size != champion] if len(moments) > 1 else by_size
    if moments.n[champion] >= _FEWEST_FOR_A_SPREAD:
        reach = _REACH_IN_DEVIATIONS * np.sqrt(moments.variance[champion]) + _REACH_IN_DELTAS * delta
        close = np.abs(history.values - np.median(history.values[history.owners == champion])) <= reach
        near = rivals[(2 * np.bincount(history.owners, close) >= moments.n)[rivals]]
        if (moments.n[near] - 1).sum() >= _FEWEST_FOR_A_SPREAD:
            rivals = near
    return rivals[:_LEADERS]


def _pooled(squares: Floats, freedom: Ints) -> float:
    """A variance to which one large sample, or one wild system, adds only so much."""
    known = freedom > 0
    if not known.any():
        return 0.0
    variance, weights = squares[known] / freedom[known], np.minimum(freedom[known], _MOST_FREEDOM_LENT_BY_ONE)
    wild = _WILD * np.sort(variance)[int(_UPPER_QUARTILE * len(variance))]
    return float(np.minimum(variance, wild) @ weights / weights.sum())
