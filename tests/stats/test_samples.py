import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from seeker.stats.moments import Moments
from seeker.stats.screening import screening_widths, survivors
from seeker.stats.student import half_width


@given(st.lists(st.floats(-1e3, 1e3), min_size=2, max_size=30), st.integers(0, 30))
def test_pooling_equals_one_pass(values, cut):
    values, cut = np.array(values), min(cut, len(values))
    moments = Moments.of(values[:cut], np.array([cut]))
    moments.add(np.array([0]), Moments.of(values[cut:], np.array([len(values) - cut])))
    assert moments.mean[0] == pytest.approx(values.mean(), abs=1e-9)
    assert moments.variance[0] == pytest.approx(values.var(ddof=1), abs=1e-6)


@pytest.mark.parametrize(("level", "scale"), [(1e12, 1.0), (0, 1e-15)])
def test_variance_survives_extreme_scales(level, scale):
    noise = np.random.default_rng(1).normal(size=200)
    moments = Moments.of(level + scale * noise, np.array([200]))
    assert moments.variance[0] / scale**2 == pytest.approx(noise.var(ddof=1), rel=1e-3)


def test_equal_constants_tie_exactly():
    moments = Moments.of(np.full(10, 0.1), np.array([3, 7]))
    assert moments.mean.tolist() == [0.1, 0.1]
    assert moments.variance.tolist() == [0, 0]


def test_half_width_is_students():
    assert half_width(2.0, 16, 0.95) == pytest.approx(2.131 * 2 / 4, abs=1e-3)


@pytest.mark.parametrize("slack", [0.0, 0.3])
@pytest.mark.parametrize("long_front", [False, True])
def test_screening_equals_the_formula_on_all_pairs(slack, long_front):
    rng = np.random.default_rng(2)
    k = 1500
    n = np.full(k, 20) if long_front else rng.integers(2, 30, k)
    mean = rng.uniform(0, 6, k)
    variance = 0.1 + mean**2 / 4 + rng.uniform(0, 0.002, k) if long_front else rng.uniform(0.1, 3, k)
    width = stats.t.ppf(0.95 ** (1 / (k - 1)), n - 1) ** 2 * variance / n
    allowance = np.maximum(np.sqrt(width[:, None] + width) - slack, 0)
    expected = (mean[:, None] >= mean - allowance).all(axis=1)
    kept = survivors(mean, screening_widths(Moments(n, mean, variance * (n - 1)), 0.05), slack)
    assert 1 < expected.sum() < k
    assert kept.tolist() == expected.tolist()
