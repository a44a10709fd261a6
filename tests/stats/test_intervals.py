import numpy as np
import pytest
from scipy import stats

from seeker.stats.boundaries import broad_boundary, weights_by_rank
from seeker.stats.feasibility import Excesses, Limit
from seeker.stats.intervals import fresh_shares, joint_intervals, joint_upper_limits, search_share, shown_infeasible
from seeker.stats.moments import SkewMoments
from seeker.stats.normality import commonest_shares, heavily_skewed, look_normal
from tests.support.worlds import lowest_acceptable


def rows(table, kind=SkewMoments):
    return kind.of(table.ravel().astype(float), np.full(len(table), table.shape[1]))


def test_the_broad_boundary_holds_at_all_sample_sizes_together():
    values, n = np.random.default_rng(1).normal(size=(4000, 300)), np.arange(1, 301)
    means = values.cumsum(axis=1) / n
    errors = np.sqrt(((values**2).cumsum(axis=1) - n * means**2)[:, 1:] / (n * (n - 1))[1:])
    held = (np.abs(means[:, 1:]) <= broad_boundary(n[1:], 0.3) * errors).all(axis=1)
    assert lowest_acceptable(0.7, 4000) <= held.mean() < 0.95


@pytest.mark.parametrize("k", [1, 2, 30, 5000])
def test_shares_of_alpha_sum_to_at_most_one(k):
    assert 0.6 < weights_by_rank(np.arange(k), k).sum() <= 1
    assert fresh_shares(np.arange(k), k).sum() + k * search_share(k, selected=True) <= 1


@pytest.mark.parametrize("noise", [stats.norm(), stats.expon(-1), stats.lognorm(1, -np.exp(0.5))])
def test_the_interval_of_the_luckiest_holds(noise):
    rng, held = np.random.default_rng(2), []
    for _ in range(300):
        moments = rows(noise.rvs((50, 30), random_state=rng))
        low, high = joint_intervals(moments, np.full(50, 0.05 / 50))
        held.append(all(low[each] <= 0 <= high[each] for each in (moments.mean.argmin(), moments.mean.argmax())))
    assert np.mean(held) >= lowest_acceptable(0.95, 300)


def test_the_limit_of_a_chance_is_robbinss():
    limit = Limit(0.02, 0.05, chance=0.1)
    upper = joint_upper_limits(limit, rows((np.arange(40) < 3)[None] - 0.1), np.array([0.05]), np.zeros(1))[0] + 0.1
    assert upper > 3 / 40
    assert 41 * stats.binom.pmf(3, 40, upper) == pytest.approx(0.05)


def test_thirty_zeros_do_not_bound_a_mean_that_others_show_to_jump():
    excesses = rows(np.array([np.zeros(30), np.arange(30) < 3]) - 0.05, Excesses)
    upper = joint_upper_limits(Limit(0.02, 0.05), excesses, np.full(2, 0.05), excesses.jumps_to_fear())
    assert upper[0] + 0.05 > stats.binomtest(0, 30, alternative="less").proportion_ci(0.95).high


def test_only_what_is_clearly_beyond_a_bound_is_called_infeasible():
    noise = np.random.default_rng(3).normal(size=(2000, 10))
    assert shown_infeasible((Limit(0.4, 0.05),), [rows(noise)], 0.05).mean() < 0.05
    assert shown_infeasible((Limit(0.4, 0.05),), [rows(noise + 4)], 0.05).mean() > 0.95


@pytest.mark.parametrize("n", [10, 30, 100])
def test_hundreds_of_normal_samples_are_seldom_called_skewed(n):
    rng = np.random.default_rng(4)
    assert np.mean([not heavily_skewed(rows(rng.normal(size=(300, n)))).any() for _ in range(200)]) >= 0.95


def test_skew_is_called_where_scipys_test_finds_it():
    table = np.random.default_rng(5).lognormal(size=(200, 25))
    expected = (stats.skewtest(table, axis=1).pvalue < 0.01 / 200) & (stats.skew(table, axis=1, bias=False) > 1.5)
    assert 0 < expected.sum() < 200
    assert (heavily_skewed(rows(table)) == expected).all()


def test_repeats_are_counted_within_each_sample():
    assert commonest_shares(np.array([1.0, 2, 1, 2, 2, 2, 3]), np.array([3, 0, 4])) == pytest.approx([2 / 3, 0, 3 / 4])
    rng, count = np.random.default_rng(6), np.full(10, 8)
    assert not look_normal(rng.poisson(2, 80).astype(float), count)
    assert np.mean([look_normal(rng.normal(size=80), count) for _ in range(300)]) > 0.9
    assert np.mean([look_normal(rng.exponential(size=80), count) for _ in range(300)]) < 0.2
