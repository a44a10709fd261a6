import numpy as np
import pytest
from scipy import stats

from seeker.stats.independence import factor_p_value, serial_p_value


def test_with_one_system_the_factor_test_is_the_analysis_of_variance():
    values, cells = np.random.default_rng(1).normal(size=30), np.arange(30) % 3
    expected = stats.f_oneway(*(values[cells == cell] for cell in range(3))).pvalue
    assert factor_p_value(values, 0 * cells, cells) == pytest.approx(expected)


def test_independent_values_are_seldom_doubted_and_a_series_is():
    rng, systems, runs = np.random.default_rng(2), np.repeat(np.arange(4), 25), 2000
    noise = rng.exponential(size=(runs, 100)) * (1 + systems) + 50 * systems
    doubted = np.mean([serial_p_value(values, systems) < 0.05 for values in noise])
    assert doubted < 0.05 + 3 * (0.05 * 0.95 / runs) ** 0.5
    assert serial_p_value(np.cumsum(rng.normal(size=100)), systems) < 1e-6
