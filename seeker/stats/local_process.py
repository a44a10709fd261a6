"""A Gaussian process of one neighbourhood, which learns the neighbourhood's shape and the scale of its values.

Distances are measured after a linear map, the frame. Each fit moves the frame a little towards a higher likelihood, so
that in time a narrow valley looks round, however it is rotated. The data are the observations nearest to the centre in
that frame, and their median distance is the unit, so the process looks closer as they gather. Values are given from
the level that matters, and pass through an inverse hyperbolic sine whose linear range is fitted too (Snelson,
Rasmussen and Ghahramani, "Warped Gaussian processes", 2003).
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular
from scipy.optimize import minimize

from seeker.stats.kernels import (
    Kernel,
    Likelihood,
    Observations,
    distances,
    left_out,
    matern,
    rational_quadratic,
    solved,
    variance_allowance,
)
from seeker.stats.moments import Bools, Floats, Ints, ranking

# The logarithms that are fitted. `_ROUGH` is a system's own departure from the smooth surface, which replications do
# not average out, and `_REMOTE` is another that grows with the value.
_SMOOTH, _LINEAR, _QUADRATIC, _BOWL, _ROUGH, _REMOTE, _SHARED, _OWN, _LENGTH, _LINEAR_RANGE = range(10)
_PRIOR_MEANS = np.array([-1.0, -1, -2, -1, -6, -6, -6, -5, 0, 1])
_PRIOR_SPREADS = np.array([5.0, 3, 3, 3, 6, 6, 8, 8, 1, 3])
_LOWEST = np.array([-14.0, -14, -14, -14, -24, -24, -80, -80, -3, -5])
_HIGHEST = np.array([14.0, 8, 8, 8, 0, -3, 2, 2, 3, 7])  # with more of `_REMOTE`, it would explain everything
_NOISE = slice(_SHARED, _LENGTH)
_LEVEL = 4.0  # the prior variance of a constant
_JITTER, _SAME_SYSTEM, _NUDGE = 1e-13, 1e-12, 1e-5
_OUTLYING = 3.5  # times the usual departure from the surface
_RISK_OF_MORE_NOISE = 0.01  # than the fit allows
_LINEAR_DEVIATIONS = 3  # of one replication: the least linear range

# How far one fit moves an entry of the frame: typically, and at most. More learns sooner, and follows noise.
_DRIFT, _MOST_DRIFT = 0.15, 0.45
_FRAME_UNIT = 0.3  # of the optimizer, so that its steps suit the frame and the logarithms alike
_STEPS = 10  # of the optimizer in a fit
_MOST_CONDITION = 1e6  # of the frame

# The neighbourhood.
_FEWEST, _MOST = 20, 200  # observations
_CLEAR_OF_NOISE = 25  # standard errors: it grows until it holds enough observations that far from the level
TRUSTED = 2.25  # how far predictions mean something, in units of the median distance
_MOST_CONTRARY = 30  # farther observations that may be added
_JUDGES = 30  # observations, by which extents are compared
_MOST_VALUE = 1e3  # times a typical one: how much higher a wall is says nothing of the valley


class Extent(NamedTuple):
    for_a_feature: int  # observations, beyond the fewest
    kernel: Kernel


NARROW = Extent(7, matern)  # it follows kinks, and goes down between ripples
WIDE = Extent(30, rational_quadratic)  # on a smooth surface, it sees how a valley bends beyond its data


class LocalProcess:
    def __init__(self, features: int, extent: Extent = NARROW) -> None:
        self.frame, self._kernel = np.eye(features), extent.kernel
        self._size = min(_FEWEST + extent.for_a_feature * features, _MOST)
        self._parameters = _PRIOR_MEANS.copy()
        self.scale = 0.0  # a typical value in the neighbourhood
        self._rows: Ints = np.empty(0, np.int64)  # of the observations in it

    def fit(self, data: Observations, centre: Floats) -> None:
        """It goes on from the last fit. `data.noise` must be above 0."""
        self._centre, before = centre, self.scale
        self._look_closely(data)
        noise = np.log(data.noise / self.scale**2)
        start = self._parameters.copy()
        start[_NOISE] = start[_NOISE] + 2 * np.log(before / self.scale) if before else noise - np.array([2, 0])
        lowest = _LOWEST.copy()
        lowest[_LINEAR_RANGE] = np.clip(np.log(_LINEAR_DEVIATIONS) + noise / 2, lowest[-1], _HIGHEST[-1])
        highest, most = _HIGHEST.copy(), _MOST_DRIFT / _FRAME_UNIT
        # Or else ripples may be taken for noise, and what was seen of a system be disbelieved.
        most_noise = noise + np.log(variance_allowance(data.freedom, _RISK_OF_MORE_NOISE))
        highest[_NOISE] = np.clip(most_noise, _LOWEST[_NOISE], _HIGHEST[_NOISE])
        found = minimize(
            self._loss,
            np.r_[np.clip(start, lowest, highest), np.zeros(self.frame.size)],
            jac=True,
            bounds=[*zip(lowest, highest, strict=True)] + [(-most, most)] * self.frame.size,
            options={"maxfun": _STEPS, "maxiter": _STEPS, "maxls": 4},
        )
        self._parameters, drift = self._split(found.x)
        directions, sizes, turn = np.linalg.svd(self.frame + self.frame @ drift)
        self.frame = directions * np.maximum(sizes, sizes[0] / _MOST_CONDITION) @ turn
        self._solve(data)
        if len(contrary := self._contrary(data)):
            self._rows = np.r_[self._rows, contrary]
            self._solve(data)

    def _solve(self, data: Observations) -> None:
        self._take(data)
        targets, slopes = self._warped(self._parameters[_LINEAR_RANGE])
        noise_parts = self._noise_parts(slopes)
        covariance = self._signal(self._inputs, self._inputs) + _total(self._variances[_ROUGH:], noise_parts)
        self._factor, self._weights = solved(covariance, targets)
        self._own_parts = _total(self._variances[_ROUGH:], noise_parts[:2]).diagonal() * self._weights

    def _contrary(self, data: Observations) -> Ints:
        """Observations beyond the nearest that it puts on the wrong side of the level, and would go on proposing."""
        is_candidate = _is_clear(data) & (np.linalg.norm(self.placed(data.features), axis=1) < TRUSTED)
        others: Ints = np.setdiff1d(np.flatnonzero(is_candidate), self._rows)
        misses = -self.mean(data.features[others]) * np.sign(data.values[others])
        return others[ranking(misses)[: min(np.count_nonzero(misses > 0), _MOST_CONTRARY)]]

    def surprises(self) -> dict[int, float]:
        """By row of the data: the negative log density of its value, given the others, less a constant."""
        residuals, variances = left_out(self._factor, self._weights)
        slopes = self._warped(self._parameters[_LINEAR_RANGE])[1] / self.scale
        losses = (residuals**2 / variances + np.log(variances)) / 2 - np.log(slopes)
        return dict(zip(self._rows.tolist(), losses.tolist(), strict=True))

    def outliers(self) -> Ints:
        """The observations that depart from the surface far more than most do, and than noise would; farthest first."""
        departures = np.abs(self._own_parts) * self._unit
        usual = max(float(np.median(departures)), self.noise**0.5)
        return self._rows[ranking(departures)[: np.count_nonzero(departures > _OUTLYING * usual)]]

    def _look_closely(self, data: Observations) -> None:
        """Choose the observations, and the units of distance and of value."""
        radii = np.linalg.norm(self.placed(data.features), axis=1)
        order = np.argsort(radii, kind="stable")
        clear = np.cumsum(_is_clear(data)[order])
        self._rows = order[: np.clip(np.searchsorted(clear, self._size / 2) + 1, self._size, _MOST)]
        # The median, but for those that were added because of noise.
        typical = 1 - min(self._size / len(self._rows), 1) / 2
        self.frame = self.frame / (np.quantile(radii[self._rows], typical) or 1)
        self.scale = float(np.quantile(np.abs(data.values[self._rows]), typical) + data.noise**0.5)
        self._take(data)

    def _take(self, data: Observations) -> None:
        own, most = data.take(self._rows), _MOST_VALUE * self.scale
        self._data = replace(own, values=own.values.clip(-most, most))
        self._inputs: Floats = self.placed(self._data.features)

    def placed(self, features: Floats) -> Floats:
        return (features - self._centre) @ self.frame

    @property
    def _variances(self) -> Floats:
        return np.asarray(np.exp(self._parameters[:_LENGTH]))

    @property
    def linear_range(self) -> float:
        """Predictions are of this times arcsinh(value / this)."""
        return float(self.scale * np.exp(self._parameters[_LINEAR_RANGE]))

    @property
    def _unit(self) -> float:
        """A prediction's size for a target of 1."""
        return float(self.linear_range * np.arcsinh(self.scale / self.linear_range))

    @property
    def noise(self) -> float:
        """The variance of one replication."""
        return float(self._variances[_NOISE].sum() * self.scale**2)

    @property
    def own_noise(self) -> float:
        """The variance of one replication that common seeds do not cancel."""
        return float(self._variances[_OWN] * self.scale**2)

    def mean(self, features: Floats) -> Floats:
        """For a system that was observed, with its own departure from the surface."""
        placed = self.placed(features)
        is_observed = distances(placed, self._inputs) < _SAME_SYSTEM
        own = is_observed @ self._own_parts / np.maximum(is_observed.sum(axis=1), 1)
        return np.asarray(self._unit * (self._signal(placed, self._inputs) @ self._weights + own))

    def forecast(self, features: Floats) -> tuple[Floats, Floats]:
        """The surface's means and variances."""
        placed = self.placed(features)
        links, squares = self._signal(self._inputs, placed), (placed**2).sum(axis=1)
        explained = (solve_triangular(self._factor, links, lower=True, check_finite=False) ** 2).sum(axis=0)
        prior = _LEVEL + _total(self._variances, [np.ones(len(placed)), squares, squares**2, squares**2])
        return self._unit * self._weights @ links, self._unit**2 * np.maximum(prior - explained, 0)

    def covariance(self, features: Floats) -> Floats:
        placed = self.placed(features)
        explained = solve_triangular(self._factor, self._signal(self._inputs, placed), lower=True, check_finite=False)
        return np.asarray((self._signal(placed, placed) - explained.T @ explained) * self._unit**2)

    def noise_covariance(self, features: Floats, remoteness: Floats, n: int) -> Floats:
        """Of the means that a new round would give about the surface, with n common seeds."""
        variances = self._variances
        own = (variances[_ROUGH] + _JITTER) * self._unit**2 + variances[_REMOTE] * remoteness**2 + self.own_noise / n
        return np.asarray(np.diag(own) + variances[_SHARED] * self.scale**2 / n)

    def _signal(self, a: Floats, b: Floats) -> Floats:
        return _LEVEL + _total(self._variances, _kernels(self._kernel, a, b, self._parameters[_LENGTH])[0])

    def _warped(self, log_range: float) -> tuple[Floats, Floats]:
        """The targets, scaled so that a typical one is 1, and their slopes by the values."""
        linear_range = np.exp(log_range)
        values, typical = self._data.values / (self.scale * linear_range), np.arcsinh(1 / linear_range)
        return np.arcsinh(values) / typical, 1 / (np.hypot(1, values) * linear_range * typical)

    def _noise_parts(self, slopes: Floats) -> list[Floats]:
        """From `_ROUGH` to `_OWN`. All but the first are warped with the values."""
        data = self._data
        remote, own = (slopes * data.values / self.scale) ** 2, slopes**2 / data.n
        return [np.eye(len(slopes)), np.diag(remote), data.overlap * np.outer(slopes, slopes), np.diag(own)]

    def _split(self, both: Floats) -> tuple[Floats, Floats]:
        """The logarithms, and the frame's drift."""
        return both[: len(_PRIOR_MEANS)], _FRAME_UNIT * both[len(_PRIOR_MEANS) :].reshape(self.frame.shape)

    def _loss(self, both: Floats) -> tuple[float, Floats]:
        """The negative log posterior, and its gradient."""
        (parameters, drift), data = self._split(both), self._data
        variances, inputs = np.exp(parameters[:_LENGTH]), self._inputs + self._inputs @ drift
        targets, slopes = self._warped(parameters[_LINEAR_RANGE])
        kernels, slope = _kernels(self._kernel, inputs, inputs, parameters[_LENGTH])
        parts = kernels + self._noise_parts(slopes)
        loss, weights, pull = Likelihood.of(_LEVEL + _total(variances, parts) + _JITTER * parts[_ROUGH], targets)
        by_variance = variances * [np.vdot(pull, part) / 2 for part in parts]

        # By each input, and so by the length and by the frame.
        links = pull * slope * variances[_SMOOTH] * np.exp(-2 * parameters[_LENGTH])
        by_smooth = links @ inputs - links.sum(axis=1)[:, None] * inputs
        by_quadratic = (pull * (variances[_LINEAR] + 2 * variances[_QUADRATIC] * kernels[_LINEAR])) @ inputs
        by_bowl = 2 * variances[_BOWL] * (pull @ (inputs**2).sum(axis=1))[:, None] * inputs
        by_length, by_drift = -np.vdot(by_smooth, inputs), self._inputs.T @ (by_smooth + by_quadratic + by_bowl)

        # The warp moves the targets, their noise, and its own Jacobian.
        moved, steeper = self._warped(parameters[_LINEAR_RANGE] + _NUDGE)
        by_slope = (pull * _total(variances[_REMOTE:], parts[_REMOTE:])).sum(axis=1) - 1
        by_range = (weights @ (moved - targets) + by_slope @ np.log(steeper / slopes)) / _NUDGE
        loss -= np.log(slopes).sum()

        # What the replications of single systems say about the noise as a whole.
        noise, seen = variances[_NOISE].sum(), data.noise / self.scale**2
        loss += data.freedom / 2 * (np.log(noise) + seen / noise)
        by_variance[_NOISE] += data.freedom / 2 * (1 - seen / noise) * variances[_NOISE] / noise

        off = (parameters - _PRIOR_MEANS) / _PRIOR_SPREADS
        loss += off @ off / 2 + (drift**2).sum() / (2 * _DRIFT**2)
        by_parameter = np.r_[by_variance, by_length, by_range] + off / _PRIOR_SPREADS
        return float(loss), np.r_[by_parameter, _FRAME_UNIT * (by_drift + drift / _DRIFT**2).ravel()]


def best_predictor(processes: Sequence[LocalProcess], values: Floats) -> LocalProcess:
    """Of those that were fitted to these values: the one that best predicts each of the highest from the others."""
    surprises = [process.surprises() for process in processes]
    judges = [row for row in ranking(values).tolist() if all(row in each for each in surprises)][:_JUDGES]
    return processes[int(np.argmin([sum(each[row] for row in judges) for each in surprises]))]


def _is_clear(data: Observations) -> Bools:
    return np.asarray(np.abs(data.values) > _CLEAR_OF_NOISE * np.sqrt(data.noise / data.n))


def _kernels(kernel: Kernel, a: Floats, b: Floats, log_length: float) -> tuple[list[Floats], Floats]:
    """From `_SMOOTH` to `_BOWL`; and the first one's slope."""
    smooth, slope = kernel(distances(a, b) * np.exp(-2 * log_length))
    linear = a @ b.T
    return [smooth, linear, linear**2, np.outer((a**2).sum(axis=1), (b**2).sum(axis=1))], slope


def _total(variances: Floats, parts: list[Floats]) -> Floats:
    """Of as many as there are parts."""
    return np.asarray(sum(variance * part for variance, part in zip(variances, parts, strict=False)))
