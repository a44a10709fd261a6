import math

import numpy as np
import pytest
from scipy import integrate, stats

from seeker.stats.boundaries import boundary, log_evidence, mixture_boundary
from seeker.stats.common_seeds import Runs

RUNS = 20_000


@pytest.mark.parametrize(("t", "n", "c"), [(2.5, 8, 0.3), (0.0, 4, 3.0), (4.0, 60, 30.0)])
def test_the_martingale_is_the_mixed_likelihood_ratio_of_the_t_statistic(t, n, c):
    def mixed(effect):
        return stats.nct.pdf(t, n - 1, effect * math.sqrt(n)) * stats.halfnorm.pdf(effect, scale=c**-0.5)

    expected = integrate.quad(mixed, 0, min(8 * c**-0.5, 15 / math.sqrt(n)))[0] / stats.t.pdf(t, n - 1)
    assert math.exp(log_evidence(t, n, ((c, 1.0),))) == pytest.approx(expected, rel=1e-5)


def test_a_level_that_is_out_of_reach_gives_no_bound():
    assert mixture_boundary(2, 0.001, ((1.0, 1.0),)) == math.inf


@pytest.mark.parametrize("aim", [2, 4, 30, 128])
def test_a_boundary_is_crossed_at_most_as_often_as_stated_however_long_one_looks(aim):
    values = np.random.default_rng(aim).normal(size=(RUNS, 400))
    n = np.arange(2, 401)
    sums, squares = values.cumsum(axis=1)[:, 1:], (values**2).cumsum(axis=1)[:, 1:]
    t = sums / np.sqrt(n * (squares - sums**2 / n) / (n - 1))
    crossed = (t > [boundary(size, 0.1, aim) for size in n.tolist()]).any(axis=1).mean()
    assert 0.03 < crossed <= 0.1 + 3 * math.sqrt(0.09 / RUNS)


def test_levelling_removes_the_luck_that_a_seed_brings_to_all():
    rng = np.random.default_rng(1)
    means, luck = np.arange(20) / 10, rng.normal(0, 5, 24)
    seeds = (np.arange(20)[:, None] + np.arange(5)).ravel()  # each system shares four seeds with the next
    runs = Runs(np.full(20, 5), np.repeat(means, 5) + luck[seeds] + rng.normal(0, 0.01, 100), seeds)
    levelled, share = runs.levelled()
    assert np.ptp(levelled - means) < 0.1 < 2 < np.ptp(runs.moments.mean - means)
    assert share > 0.999
