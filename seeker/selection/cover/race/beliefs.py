"""Where each system seems to lie, in deltas, on all the data. It steers the race, and proves nothing."""

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import spsolve

from seeker.selection.cover.race.claims import Wanted
from seeker.stats.fronts import FrontAppraisal
from seeker.stats.moments import TINY, Bools, Floats, Ints, Moments, positions

NEGLIGIBLE = 1e-8  # a variance, in place of no noise at all
_LENT_FREEDOM = 2
_MOST_WORTH = 30  # paired replications, that the search's appraisal of a system counts for
_SURPRISING = 9.0  # a squared distance, in variances, beyond which fresh data overrule that appraisal
_FEWEST_FOR_A_VARIANCE = 4
_MEDIAN_OF_A_FEW = 0.85  # a small sample's variance is usually so much of the true one


class Beliefs:
    def __init__(self, prior: FrontAppraisal, deltas: Floats, exact: Bools) -> None:
        self.exact = exact
        self._prior, self._prior_noise = prior.means / deltas, prior.noise / deltas**2 + NEGLIGIBLE
        self._prior_doubt = (prior.errors / deltas) ** 2 / 2 + self._prior_noise / _MOST_WORTH / 2
        self.fresh = np.zeros(len(prior.means), np.int64)
        self._own = [Moments.empty(len(self.fresh)) for _ in deltas]
        self._paired = [Moments.empty(0) for _ in deltas]  # by claim
        self.means, self.errors = self._prior, np.sqrt(self._prior_doubt) * ~exact
        self.noise = self._prior_noise  # the variance of one difference from a system nearby
        self.correlations = np.ones(len(deltas))

    @property
    def pairs(self) -> Ints:
        return self._paired[0].n

    def add(self, systems: Ints, count: Ints, values: Floats, claims: Wanted, compared: Ints) -> None:
        """One heat, in which every system starts from the same new seed, and these of the claims were compared."""
        starts, counts = np.zeros((2, len(self.fresh)), np.int64)
        starts[systems], counts[systems] = np.cumsum(count) - count, count
        self.fresh = self.fresh + counts
        rivals, members = claims.rivals[compared], claims.members[compared]
        n = np.minimum(counts[rivals], counts[members])
        differences = values[positions(starts[rivals], n)] - values[positions(starts[members], n)]
        for column, (own, paired) in enumerate(zip(self._own, self._paired, strict=True)):
            own.add(systems, Moments.of(values[:, column], count))
            self._paired[column] = grown = Moments.empty(len(claims.rivals))
            grown.add(np.arange(len(paired)), paired)
            grown.add(compared, Moments.of(differences[:, column], n))
        self.means, self.errors, self.noise = self.means.copy(), self.errors.copy(), self.noise.copy()
        for column in np.flatnonzero(~self.exact).tolist():
            self._learn_noise(column, claims)
            self._locate(column, claims)

    def noise_of(self, claims: Wanted, index: Ints) -> Floats:
        """Of their differences, in each objective. The index is negative for one that has not been opened."""
        usual = (self.noise[claims.rivals] + self.noise[claims.members]) / 2
        known = np.flatnonzero((index >= 0) & (index < len(self.pairs)))
        freedom = np.maximum(self.pairs[index[known], None] - 1, 0)
        squares = np.column_stack([paired.squares[index[known]] for paired in self._paired])
        usual[known] = (squares + _LENT_FREEDOM * usual[known]) / (freedom + _LENT_FREEDOM)
        return usual

    def _learn_noise(self, column: int, claims: Wanted) -> None:
        own, paired, prior, k = self._own[column], self._paired[column], self._prior_noise[:, column], len(self.fresh)
        told = np.flatnonzero(paired.n >= _FEWEST_FOR_A_VARIANCE)
        if not len(told):
            return
        rivals, members, variance = claims.rivals[told], claims.members[told], paired.variance[told]
        apart = own.variance[rivals] + own.variance[members]
        self.correlations[column] = np.clip(1 - np.median(variance / (apart + TINY)) / _MEDIAN_OF_A_FEW**0.5, 0, 1)
        expected = prior * np.median(variance / prior[rivals]) / _MEDIAN_OF_A_FEW
        ends, freedom = np.r_[rivals, members], np.tile(paired.n[told] - 1, 2)
        squares = np.bincount(ends, np.tile(variance, 2) * freedom, k) + _LENT_FREEDOM * expected
        self.noise[:, column] = squares / (np.bincount(ends, freedom, k) + _LENT_FREEDOM) + NEGLIGIBLE

    def _locate(self, column: int, claims: Wanted) -> None:
        """Weighted least squares on the appraisal, the plain means and the paired differences."""
        own, paired, prior, k = self._own[column], self._paired[column], self._prior[:, column], len(self.fresh)
        noise, rivals, members = self.noise[:, column], claims.rivals, claims.members
        lent = noise / 2 / max(1 - self.correlations[column], 1 / _MOST_WORTH)
        of_means = own.n * (own.n + 1) / (own.squares + _LENT_FREEDOM * lent)
        surprise = np.where(own.n > 0, own.mean - prior, 0)
        doubt = self._prior_doubt[:, column]
        of_prior = 1 / (doubt + np.maximum(surprise**2 - _SURPRISING * (doubt + 1 / (of_means + TINY)), 0))
        # Two members are compared in both directions, on the same values.
        of_pairs = paired.n * (paired.n + 1) / (paired.squares + noise[rivals] + noise[members]) / (2 - claims.is_cover)
        pulls = of_pairs * (paired.mean - prior[rivals] + prior[members])
        linked, every = np.bincount(np.r_[rivals, members], np.tile(of_pairs, 2), k), np.arange(k)
        weights = np.r_[of_prior + of_means + linked, -of_pairs, -of_pairs]
        normal = csc_array((weights, (np.r_[every, rivals, members], np.r_[every, members, rivals])), shape=(k, k))
        totals = of_means * surprise + np.bincount(rivals, pulls, k) - np.bincount(members, pulls, k)
        self.means[:, column] = prior + spsolve(normal, totals)
        self.errors[:, column] = 1 / np.sqrt(of_prior + np.maximum(of_means, linked))
