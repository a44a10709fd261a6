import numpy as np
import pytest
from scipy import stats

from seeker.stats.independence import dependence_p_value, factor_p_value


def test_with_one_system_the_factor_test_is_the_analysis_of_variance():
    values, cells = np.random.default_rng(1).normal(size=30), np.arange(30) % 3
    expected = stats.f_oneway(*(values[cells == cell] for cell in range(3))).pvalue
    assert factor_p_value(values, [(0, cell) for cell in cells]) == pytest.approx(expected)


@pytest.mark.parametrize("shared", [0, 0.99], ids=["own seeds", "common seeds"])
@pytest.mark.parametrize("shape", [np.exp, lambda noise: 1.0 * (noise > 1.5)], ids=["skewed", "rare"])
def test_independent_values_are_doubted_no_more_often_than_stated(shared, shape):
    rng, runs, doubted = np.random.default_rng(2), 600, 0
    for _ in range(runs):
        noise = shared**0.5 * rng.normal(size=30) + (1 - shared) ** 0.5 * rng.normal(size=(8, 30))
        doubted += (
            dependence_p_value([shape(each[:n]) for each, n in zip(noise, [30] * 6 + [20, 9], strict=True)]) <= 0.1
        )
    assert doubted / runs < 0.1 + 3 * (0.1 * 0.9 / runs) ** 0.5


def test_a_walk_and_a_running_mean_are_doubted():
    noise = np.random.default_rng(3).normal(size=(2, 20))
    assert dependence_p_value(list(noise.cumsum(axis=1))) < 0.002
    assert dependence_p_value(list(noise.cumsum(axis=1) / np.arange(1, 21))) < 0.002
