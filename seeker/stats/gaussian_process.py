"""A Gaussian process for means of noisy replications on partly shared seeds.

The signal is a Matern kernel plus a quadratic, and any further terms that the caller expects. The noise has a part
that systems on one seed share, a part of their own, and a part that grows with a value's distance from those that
matter, so that poor regions cannot dictate the fit in good ones.
"""

from copy import copy

import numpy as np
from scipy.linalg import solve_triangular
from scipy.optimize import minimize

from seeker.stats.kernels import Likelihood, Observations, distances, left_out, matern, solved
from seeker.stats.moments import Floats, Ints
from seeker.stats.regressors import Regressors, Terms, no_terms

# The order of the variances among the parameters; those of further terms follow them, and then the length scales.
_MATERN, _LINEAR, _SQUARES, _CROSS, _BOWL, _SHARED, _SHARED_NEARBY, _OWN, _REMOTE = range(9)
_VARIANCES = 9
_PRIOR_MEANS = np.array([-1.0, -2, -3, -3, -3, -4, -5, -3, -5])
_PRIOR_SPREAD = 3.0
_PRIOR_OF_A_TERM = -3.0


class GaussianProcess:
    def __init__(self, axes: Ints, origins: Floats, dimension: int = 0, terms: Terms = no_terms) -> None:
        """`axes` gives the variable of each feature; the features of one variable share a length scale.

        `dimension` counts the values in a system, if some variables have several.

        Costs often go with one over a capacity, which is far smoother on a log scale. The fit may choose that
        scale for the features that have an origin: how far their 0 is above the true zero.
        """
        self._axes, self._origins, variables = axes, origins, int(axes.max()) + 1
        self._usual_length = np.log(0.25 * np.sqrt(dimension or variables))
        self._terms, further = terms, len(terms(np.zeros((1, len(axes))), np.zeros(len(axes))))
        self._prior = np.r_[_PRIOR_MEANS, np.full(further, _PRIOR_OF_A_TERM)]
        self._variances = len(self._prior)
        self._parameters = np.r_[self._prior, np.full(variables, self._usual_length)]
        self._logarithmic = False
        self._scale: float | None = None

    def fit(self, data: Observations, centre: Floats, steps: int, afresh: bool = False) -> float:
        """It goes on from the last fit for so many steps; `afresh` also tries other readings of the data.

        After any steps, it returns the loss in the values' own units.
        """
        scale = float(data.values.std()) or 1.0
        if self._scale:
            self._parameters[np.r_[:_REMOTE, _VARIANCES : self._variances]] += 2 * np.log(self._scale / scale)
        self._data, self._scale, self._level = data, scale, float(data.values.mean())
        self._targets = (data.values - self._level) / scale
        self._regressors = Regressors(self._terms, data.features, centre)
        bounds = [(-16.0, 7.0)] * self._variances + [(-5.0, 4.0)] * len(self.lengths)
        bounds[_REMOTE] = -12.0, 0.0
        starts = [(self._logarithmic, self._parameters)]
        if afresh:
            # A fit can settle on calling every wiggle noise, so it gets a rival that calls them signal.
            wiggly = np.r_[0.0, self._prior[1:] - 1, np.full(len(self.lengths), self._usual_length - 1.6)]
            starts += [(False, wiggly), (not self._logarithmic, self._parameters)]
        fits = []
        for logarithmic, start in starts:
            self._look_from(centre, logarithmic)
            loss, parameters = 0.0, np.clip(start, *np.transpose(bounds))
            if steps:
                options = {"maxfun": steps, "maxiter": steps, "maxls": 4, "ftol": 1e-4}
                found = minimize(self._loss, parameters, jac=True, bounds=bounds, options=options)
                loss, parameters = found.fun, found.x
            fits.append((loss, logarithmic, parameters))
        loss, logarithmic, self._parameters = min(fits, key=lambda fit: fit[0])
        if afresh:
            self._look_from(centre, logarithmic)
        self._factor, self._weights = solved(self._covariance(self._parameters)[0], self._targets)
        self._regressors.solve(np.exp(self._parameters[_VARIANCES : self._variances]), self._weights)
        return float(loss + len(data.values) * np.log(scale))

    def copy(self) -> "GaussianProcess":
        """To be fitted in another way."""
        other = copy(self)
        other._parameters = self._parameters.copy()
        return other

    def _look_from(self, centre: Floats, logarithmic: bool) -> None:
        self._logarithmic, self._centre = logarithmic, centre
        self._inputs = self._placed(self._data.features)
        self._radius = float(np.sqrt((self._inputs**2).sum(axis=1).mean())) or 1.0
        self._polynomials = self._polynomial_kernels(self._inputs, self._inputs)

    def _placed(self, features: Floats) -> Floats:
        """On the chosen scale, from the centre."""
        both = np.vstack((features, self._centre))
        if self._logarithmic:
            both = np.where(np.isnan(self._origins), both, np.log1p(both / self._origins) / np.log1p(1 / self._origins))
        return np.asarray(both[:-1] - both[-1])

    @property
    def lengths(self) -> Floats:
        return np.asarray(np.exp(self._parameters[self._variances :]))

    @property
    def noise(self) -> float:
        """The variance of one replication."""
        return float(np.exp(self._parameters[_SHARED:_REMOTE]).sum()) * (self._scale or 1) ** 2

    @property
    def own_noise(self) -> float:
        """The variance of one replication that common seeds do not cancel."""
        return float(np.exp(self._parameters[[_OWN, _SHARED_NEARBY]]).sum()) * (self._scale or 1) ** 2

    def mean(self, features: Floats) -> Floats:
        signal = self._signal(self._placed(features), self._inputs) @ self._weights + self._regressors.mean(features)
        return np.asarray(self._level + (self._scale or 1) * signal)

    def forecast(self, features: Floats) -> tuple[Floats, Floats]:
        """Means and variances, faster than through `covariance`, for a process without further terms."""
        placed, variances, scale = self._placed(features), np.exp(self._parameters), self._scale or 1
        cross, squares = self._signal(self._inputs, placed), (placed / self._radius) ** 2
        linear, fourths = squares.sum(axis=1), (squares**2).sum(axis=1)
        prior = 4 + variances[_MATERN] + variances[_LINEAR:_SHARED] @ [linear, fourths, linear**2 - fourths, linear**2]
        explained = (solve_triangular(self._factor, cross, lower=True, check_finite=False) ** 2).sum(axis=0)
        return self._level + scale * self._weights @ cross, scale**2 * np.maximum(prior - explained, 0)

    def residuals(self) -> Floats:
        """Each observation less what all the others predict for it."""
        return left_out(self._factor, self._weights)[0] * (self._scale or 1)

    def covariance(self, features: Floats) -> Floats:
        placed = self._placed(features)
        cross, prior = self._signal(self._inputs, placed), self._signal(placed, placed)
        self._regressors.add_covariances(features, cross, prior)
        explained = solve_triangular(self._factor, cross, lower=True, check_finite=False)
        return np.asarray((prior - explained.T @ explained) * (self._scale or 1) ** 2)

    def noise_covariance(self, features: Floats, remoteness: Floats, n: int) -> Floats:
        """Of the means that a new round would give, with n common seeds."""
        variances = np.exp(self._parameters[:_VARIANCES])
        nearby = self._matern(self._placed(features), self._placed(features), self.lengths)[0]
        noise = (variances[_SHARED] + variances[_SHARED_NEARBY] * nearby + variances[_OWN] * np.eye(len(features))) / n
        return np.asarray(noise * (self._scale or 1) ** 2 + np.diag(variances[_REMOTE] * remoteness**2))

    def _matern(self, a: Floats, b: Floats, lengths: Floats) -> tuple[Floats, Floats]:
        return matern(distances(a / lengths[self._axes], b / lengths[self._axes]))

    def _polynomial_kernels(self, a: Floats, b: Floats) -> list[Floats]:
        a, b = a / self._radius, b / self._radius
        linear, squares = a @ b.T, a**2 @ (b**2).T
        return [linear, squares, linear**2 - squares, np.outer((a**2).sum(axis=1), (b**2).sum(axis=1))]

    def _signal(self, a: Floats, b: Floats) -> Floats:
        variances = np.exp(self._parameters[:_VARIANCES])
        signal = 4 + variances[_MATERN] * self._matern(a, b, self.lengths)[0]
        for variance, kernel in zip(variances[_LINEAR:], self._polynomial_kernels(a, b), strict=False):
            signal += variance * kernel
        return np.asarray(signal)

    def _covariance(self, parameters: Floats) -> tuple[Floats, list[Floats], Floats]:
        """Of the observations; its parts, two of them as diagonals; and the Matern kernel's slope."""
        data, variances = self._data, np.exp(parameters[: self._variances])
        smooth, slope = self._matern(self._inputs, self._inputs, np.exp(parameters[self._variances :]))
        remote = (data.remoteness / (self._scale or 1)) ** 2
        parts = [smooth, *self._polynomials, data.overlap, data.overlap * smooth, 1 / data.n, remote]
        parts += self._regressors.kernels
        total = np.diag(variances[_OWN] * parts[_OWN] + variances[_REMOTE] * remote + 1e-8) + 4
        for variance, part in zip(variances, parts, strict=True):
            if part.ndim > 1:
                total += variance * part
        return total, parts, slope * (variances[_MATERN] + variances[_SHARED_NEARBY] * data.overlap)

    def _loss(self, parameters: Floats) -> tuple[float, Floats]:
        """The negative log posterior, and its gradient."""
        data, variances, lengths = self._data, np.exp(parameters[: self._variances]), parameters[self._variances :]
        total, parts, slope = self._covariance(parameters)
        loss, _, pull = Likelihood.of(total, self._targets)
        by_variance = variances * [np.vdot(pull if part.ndim > 1 else np.diag(pull), part) / 2 for part in parts]
        scaled, pull = self._inputs / np.exp(lengths)[self._axes], pull * slope
        by_length = np.bincount(self._axes, pull.sum(axis=1) @ scaled**2 - ((pull @ scaled) * scaled).sum(axis=0))
        # What the replications of single systems say about the noise as a whole.
        noise, seen = variances[_SHARED:_REMOTE].sum(), data.noise / (self._scale or 1) ** 2
        loss += data.freedom / 2 * (np.log(noise) + seen / noise)
        by_variance[_SHARED:_REMOTE] += data.freedom / 2 * (1 - seen / noise) * variances[_SHARED:_REMOTE] / noise
        # Length scales resemble each other, and together they resemble the usual one.
        off, apart, together = (
            parameters[: self._variances] - self._prior,
            lengths - lengths.mean(),
            lengths.mean() - self._usual_length,
        )
        loss += off @ off / (2 * _PRIOR_SPREAD**2) + apart @ apart / (2 * 0.6**2) + together**2 / (2 * 0.8**2)
        by_length += apart / 0.6**2 + together / 0.8**2 / len(lengths)
        return float(loss), np.r_[by_variance + off / _PRIOR_SPREAD**2, by_length]
