"""The share of a response's variance that each factor explains, from the harmonics of its sweep."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import brentq
from scipy.special import ncfdtr, stdtrit

from seeker.stats.effects.regression import ROUNDING, Effect, Effects, Fit, TooFewRuns, rounding_of
from seeker.stats.effects.stepwise import SHARE_FOR_PAIRS, Pairs, Term, crossed, needed_terms
from seeker.stats.moments import TINY, Floats

HARMONICS = 8  # they hold 95% of a step's variance, and nearly all of a smooth curve's
LOW_HARMONICS = 2  # a slope and a bend: tested on their own too, which is sharper, and crossed for interactions
_HARMONICS_OF_A_PAIR = 5  # once it has been found
_MOST_COLUMNS, _WORST_CONDITION = 0.25, 10  # the first is a share of the runs
_BELOW = 0.75  # of an interval's alpha: its lower end decides what matters
_LINE = 12  # a straight line's rise, squared, over its variance
_NEARLY_NORMAL = 1e4  # a noncentrality, beyond which the delta method alone will do


def variance_shares(columns: Sequence[Floats], low: Sequence[int], values: Floats, alpha: float) -> Effects:
    """The intervals hold together.

    A factor's `columns` are its harmonics, of which so many are `low`. The runs are independent.
    """
    if len(values) <= max(own.shape[1] for own in columns):
        raise TooFewRuns
    if np.ptp(values) <= (rounding := rounding_of(values)):
        return Effects([Effect((at,), 0.0, (0.0, 0.0), False, 0.0, 0.0) for at in range(len(columns))], 0 * values)
    each, values = (1 - SHARE_FOR_PAIRS) * alpha / len(columns), values - values.mean()
    singles = [
        Term((factor,), part, each / 2)
        for factor, own in enumerate(columns)
        for part in np.hsplit(own, [low[factor]])
        if part.size
    ]
    pairs = Pairs([own[:, :few] for own, few in zip(columns, low, strict=True)], SHARE_FOR_PAIRS * alpha)
    needed = needed_terms(values, np.ones((len(values), 1)), singles, pairs)
    needed = _with_finer_pairs(needed, columns, values)
    reported = [Term((factor,), own, each) for factor, own in enumerate(columns)]
    reported += [term for term in needed if len(term.factors) > 1]
    effects = []
    for term in reported:
        others = [other.columns for other in needed if other.factors != term.factors]
        fit = Fit(np.hstack([term.columns, np.ones((len(values), 1)), *others]), values)
        effects.append(_share(term, fit, values, low[term.factors[0]] if len(term.factors) == 1 else None))
    whole = Fit(np.hstack([np.ones((len(values), 1)), *(term.columns for term in needed)]), values)
    return Effects(effects, whole.scaled_residuals(rounding))


def _with_finer_pairs(terms: list[Term], columns: Sequence[Floats], values: Floats) -> list[Term]:
    """If there are runs to spare. What a pair leaves unexplained is noise to all the shares."""
    finer = [
        term._replace(columns=crossed(*(columns[at][:, :_HARMONICS_OF_A_PAIR] for at in term.factors)))
        if len(term.factors) > 1 and term.columns.shape[1] <= LOW_HARMONICS**2
        else term
        for term in terms
    ]
    whole = np.hstack([np.ones((len(values), 1)), *(term.columns for term in finer)])
    has_room = whole.shape[1] <= _MOST_COLUMNS * len(values) and np.linalg.cond(whole) < _WORST_CONDITION
    return finer if has_room else terms


def _share(term: Term, fit: Fit, values: Floats, low: int | None) -> Effect:
    """Its interval spans two: the noncentral F's, which suits a small share, and the delta method's."""
    (n, width), total = term.columns.shape, float(values.var(ddof=1))
    centred = term.columns - term.columns.mean(axis=0)
    fitted, below, above = centred @ fit.coefficients[:width], _BELOW * term.alpha, (1 - _BELOW) * term.alpha
    # The low harmonics' share is a part of the whole, so a lower bound on it is one on the whole.
    spectra = [_Spectrum(fit, centred[:, :few], total) for few in dict.fromkeys((width, low or width))]
    share = float(np.clip(fitted.var(ddof=1) / total - spectra[0].by_chance, 0, 1))
    influence = (fitted**2 + 2 * fitted * fit.residuals - share * values**2) / total
    error = float(influence.std(ddof=1) / np.sqrt(n))
    root = np.sqrt(max(share, *(each.share for each in spectra)) + TINY)  # on whose scale the error is about even
    least = max(root + stdtrit(fit.freedom, below) * error / (2 * root), 0) ** 2
    least = float(min(least, share, max(each.bound(1 - below / len(spectra)) for each in spectra)))
    most = float(min(max(share - stdtrit(fit.freedom, above) * error, spectra[0].bound(above)), 1))
    if low is None:  # a pair, whose higher harmonics are among the residuals
        most = min(most + float(fit.residuals.var()) / total, 1.0)
    change, largest = (float(np.sqrt(_LINE * total * each)) for each in (share, most))
    return Effect(term.factors, share, (least, most), least > ROUNDING, change, largest)


class _Spectrum:
    """Of the fit's first few columns."""

    def __init__(self, fit: Fit, columns: Floats, total: float) -> None:
        self._width, self._freedom = columns.shape[1], fit.freedom
        weights, coefficients = fit.weights[: self._width], fit.coefficients[: self._width]
        covariance = (fit.noise((weights**2).sum(axis=0)) + ROUNDING**2 * total) * (weights @ weights.T)
        self._statistic = float(coefficients @ np.linalg.solve(covariance, coefficients)) / self._width
        self.by_chance = float(np.trace(columns.T @ columns @ covariance)) / len(columns) / total  # of the share
        self.share = max(self._statistic - 1, 0) * self.by_chance

    def bound(self, chance: float) -> float:
        """The share under which the F statistic is what it was, or less, with this chance."""

        def beyond(noncentrality: float) -> float:
            return float(np.nan_to_num(ncfdtr(self._width, self._freedom, noncentrality, self._statistic))) - chance

        high = self._width * (self._statistic + 1)
        if high > _NEARLY_NORMAL:
            return self.share
        if beyond(0) <= 0:
            return 0.0
        while beyond(high) > 0:
            high *= 2
        return float(brentq(beyond, 0, high, rtol=1e-4) * self.by_chance / self._width)
