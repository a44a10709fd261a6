import math

import numpy as np
import pytest
from scipy import special, stats

from seeker.stats.rinott import constant_for, rinott_constant

PUBLISHED = [
    (2, 0.90, 5, 2.291),
    (2, 0.95, 10, 2.614),
    (8, 0.95, 10, 4.106),
    (10, 0.90, 20, 3.437),
    (10, 0.95, 20, 3.875),
    (4, 0.975, 3, 10.755),
    (2, 0.975, 2, 25.412),
    (1000, 0.90, 51, 5.488),
]


@pytest.mark.parametrize(("k", "confidence", "n0", "h"), PUBLISHED)
def test_matches_published_tables(k, confidence, n0, h):
    assert rinott_constant(k, 1 - confidence, n0) == pytest.approx(h, abs=0.001)


@pytest.mark.parametrize(("k", "n0"), [(1000, 2), (10**6, 2), (10**6, 3), (10**6, 200), (3, 5000)])
def test_solves_its_equation_far_outside_the_tables(k, n0):
    """By another route: the inner expectation by adaptive quadrature, the outer by sampling."""
    from scipy.integrate import quad_vec

    h, v = rinott_constant(k, 0.05, n0), n0 - 1
    y = stats.chi2.ppf((np.arange(2000) + 0.5) / 2000, v)

    def wrong(log_x):
        x = math.exp(log_x)
        return special.ndtr(-h / np.sqrt(v * (1 / x + 1 / y))) * stats.chi2.pdf(x, v) * x

    ends = np.log([stats.chi2.ppf(1e-18, v), stats.chi2.isf(1e-18, v)])
    chance = quad_vec(wrong, *ends, epsabs=1e-16, epsrel=1e-6)[0]
    assert np.exp((k - 1) * np.log1p(-chance)).mean() == pytest.approx(0.95, abs=5e-4)


def test_tends_to_the_known_variance_limit():
    limit = math.sqrt(2) * stats.norm.ppf(0.95 ** (1 / (10**6 - 1)))
    assert rinott_constant(10**6, 0.05, 10**6) == pytest.approx(limit, abs=1e-3)


def test_unequal_first_stages_take_the_larger_constant():
    assert constant_for(np.full(1000, 2), 0.05) == rinott_constant(1000, 0.05, 2)
    assert constant_for(np.r_[np.full(999, 2), 3], 0.05) == pytest.approx(12_400, rel=0.002)
