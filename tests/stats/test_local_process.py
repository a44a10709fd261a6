"""The process of one neighbourhood."""

import numpy as np
import pytest
from scipy.optimize import approx_fprime

from seeker.stats.gaussian_process import GaussianProcess
from seeker.stats.kernels import Observations
from seeker.stats.local_process import NARROW, WIDE, LocalProcess, best_predictor
from tests.support.problems import rotation


def fitted(features, values, fits, overlap=None, extent=NARROW):
    n, process = len(values), LocalProcess(features.shape[1], extent)
    data = Observations(
        features, values, np.ones(n, int), np.eye(n) if overlap is None else overlap, 0 * values, 1e-4, 4
    )
    for _ in range(fits):
        process.fit(data, features[values.argmax()])
    return process


@pytest.mark.parametrize("extent", [NARROW, WIDE])
def test_the_gradient_is_right(extent):
    rng = np.random.default_rng(0)
    features = rng.random((40, 3))
    process = fitted(features, -np.exp(3 * features.sum(axis=1)), 1, (np.eye(40) + 1) / 2, extent)
    at = np.r_[rng.uniform(-3, 0, len(process._parameters)), 0.2 * rng.normal(size=9)]
    assert np.allclose(approx_fprime(at, lambda x: process._loss(x)[0], 1e-6), process._loss(at)[1], atol=1e-3)


def test_the_frame_makes_a_rotated_valley_round():
    rng = np.random.default_rng(1)
    axes = rotation(rng, 3) * [1, 3, 10]
    features = 0.5 + rng.normal(size=(50, 3)) @ np.linalg.inv(axes) / 10
    features[0] = 0.5
    process = fitted(features, -(((features - 0.5) @ axes) ** 2).sum(axis=1) * 1000, 10)
    assert np.linalg.cond(np.linalg.solve(process.frame, axes)) < 1.5


def test_the_wide_process_predicts_a_bending_valley_best_and_the_narrow_one_a_kink():
    rng = np.random.default_rng(5)
    x = rng.normal(size=(110, 3)) * np.geomspace(0.02, 1, 110)[:, None]
    valley = 100 * ((x[:, 1:] - x[:, :-1] ** 2) ** 2).sum(axis=1) + ((x - 1) ** 2).sum(axis=1)
    for costs, best in ((valley, 1), (100 * np.abs(x).sum(axis=1) + 50 * (np.abs(x).max(axis=1) > 0.5), 0)):
        processes = [fitted(x / 10, costs.min() - costs, 15, extent=extent) for extent in (NARROW, WIDE)]
        assert best_predictor(processes, -costs) is processes[best]


def test_values_over_many_orders_of_magnitude_are_warped_and_a_bowl_is_not():
    features = np.random.default_rng(2).random((50, 2))
    bowl = ((features - 0.5) ** 2).sum(axis=1)
    plain, steep = (fitted(features, values.min() - values, 10) for values in (100 * bowl, np.exp(60 * bowl)))
    assert steep.linear_range < steep.scale / 10 and plain.linear_range > plain.scale


def test_one_odd_value_is_named_and_kept_out_of_the_surface():
    features = np.random.default_rng(3).random((40, 2))
    values = -100 * ((features - 0.5) ** 2).sum(axis=1)
    odd = np.argsort(-values)[10]
    process = fitted(features, values - 5 * (np.arange(40) == odd), 10)
    assert process.outliers()[0] == odd
    means, variances = process.forecast(features)
    assert np.allclose(variances, np.diag(process.covariance(features)), atol=1e-6)
    assert process.mean(features[[odd]])[0] < means[odd] - 2


def test_it_learns_from_a_farther_system_that_it_would_think_the_best():
    features = np.r_[np.linspace(0.4, 0.6, 27), 0.6 + 0.002 * np.arange(1, 9)][:, None]
    values = np.r_[100 * (features[:27, 0] - 0.5), np.full(8, -20)]
    data = Observations(features, values, np.ones(35, int), np.eye(35), 0 * values, 1e-4, 4)
    process = LocalProcess(1)
    process.fit(data, features[13])
    assert process.mean(features[20:21]) > 0 > process.mean(np.array([[0.611]]))


def test_the_broad_process_forecasts_the_diagonal_of_its_covariance():
    rng = np.random.default_rng(4)
    features, others = rng.random((2, 30, 3))
    values = np.sin(5 * features).sum(axis=1)
    process = GaussianProcess(np.arange(3), np.full(3, np.nan))
    process.fit(Observations(features, values, np.ones(30, int), np.eye(30), 0 * values, 0.01, 4), features[0], 5)
    assert np.allclose(process.forecast(others), [process.mean(others), np.diag(process.covariance(others))])
