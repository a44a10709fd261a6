"""A field as the search's data show it: good for planning and forecasts, never for a promise."""

import math

import numpy as np

from seeker.stats.common_seeds import Runs
from seeker.stats.feasibility import Limit, violations
from seeker.stats.moments import Moments

NEAREST = 10
LEADERS = 30  # whose mean variance lends each system a few degrees of freedom
LENT_FREEDOM = 5
_CLOSE, _LUCK = 4, 1.2  # the best of k within so many standard errors leads by about sqrt(_LUCK log k) of them
_WEAK, _BY_CHANCE, _FEWEST_FREEDOM = 0.3, 1.5, 3  # a correlation counts beyond the first, and so many standard errors


class SearchEstimates:
    def __init__(self, runs: Runs, limits: tuple[Limit, ...] = (), favourite: int | None = None) -> None:
        self.moments = moments = runs.moments
        means, shared = runs.levelled()
        # Under constraints, those that look feasible come first, and those that clearly are not come last.
        doubtful, hopeless = (violations(limits, runs, errors) for errors in (1, -2))
        leaders = np.lexsort((-moments.cautious_means(), hopeless))[:LEADERS]
        self.leading_variance = mean_variance(moments.take(leaders))
        self.variance = (moments.squares + LENT_FREEDOM * self.leading_variance) / (moments.n - 1 + LENT_FREEDOM)
        errors = np.sqrt(self.variance * (1 - shared) / moments.n)
        scores = means - errors
        if favourite is not None:  # a model has judged it on more than its own replications
            scores[favourite] = np.inf
        self.baseline = baseline = int(np.lexsort((-scores, doubtful))[0])  # the apparent best
        self.order = np.lexsort((-scores, doubtful > 0, hopeless > 0, np.arange(len(means)) != baseline))
        self.lead, doubt = means[baseline] - means, np.hypot(errors, errors[baseline])
        # The leader of a noisy field is lucky, the more so the more systems are close behind it.
        self.luck = doubt * math.sqrt(max(1, _LUCK * math.log(np.count_nonzero(self.lead <= _CLOSE * doubt))))
        self.pairs, self._own, self._baselines = runs.paired_with(baseline)
        self.correlation = self._correlation()

    def _correlation(self) -> float:
        """Of the nearest rivals with the baseline; 0 if it is weak."""
        rivals = self.order[1:NEAREST]
        samples = (Moments.of(each, self.pairs) for each in (self._own, self._baselines, self._own - self._baselines))
        own, baselines, differences = (float(sample.squares[rivals].sum()) for sample in samples)
        freedom = int(np.maximum(self.pairs[rivals] - 1, 0).sum())
        if freedom < _FEWEST_FREEDOM or own <= 0 or baselines <= 0:
            return 0.0
        covariance = (own + baselines - differences) / 2
        correlation = min(covariance / math.sqrt(own) / math.sqrt(baselines), 1.0)
        return correlation if correlation >= max(_WEAK, _BY_CHANCE / math.sqrt(freedom)) else 0.0


def mean_variance(moments: Moments) -> float:
    known = moments.variance[moments.n > 1]
    return float(known.mean()) if len(known) else 0.0
