import numpy as np
import pytest
from scipy import integrate, stats

from seeker.selection.procedures.race.proof.martingales import Martingales, block_differences
from seeker.stats.betting import Bets, normal_scores
from seeker.stats.moments import Moments
from seeker.stats.shrinkage import posterior


@pytest.mark.parametrize("score", [0.0, 0.3, 1.5, 9.0])
@pytest.mark.parametrize("missing", [0.01, 1.0, 3.1, 40.0])
@pytest.mark.parametrize("stake", [0.04, np.inf])
def test_a_bet_is_fair(score, missing, stake):
    bet = Bets.placed(np.array([score]), np.array([missing]), stake)
    z = np.linspace(-12, 25, 200_001)
    mean = integrate.trapezoid(np.exp(bet.log_payoffs(z) + stats.norm.logpdf(z)), z)
    assert 0.99 < mean < 1 + 1e-6
    assert bet.log_payoffs(z).min() > -stake - 0.01


def test_scores_are_standard_normal_at_the_true_mean():
    t, n = np.array([-30.0, -1.0, 0.5, 4.0]), np.array([2, 3, 10, 50])
    assert normal_scores(t, n) == pytest.approx(stats.norm.ppf(stats.t.cdf(t, n - 1)))


@pytest.mark.parametrize("slope", [-1.0, 0.0, 0.8, 3.0])
def test_a_blocks_t_statistic_is_students_whatever_the_slope(slope):
    rng, t = np.random.default_rng(1), []
    for _ in range(1500):
        champions = rng.normal(5, 2, 14)
        values = 7 + 0.8 * (champions[:4] - 5) + rng.normal(size=4)
        block = block_differences(values, np.array([4]), champions, np.array([slope]))
        t.append((block.mean[0] - 2) / np.sqrt(block.variance[0] / 4))
    assert stats.kstest(t, stats.t(3).cdf).pvalue > 0.001


def test_evidence_that_is_carried_to_a_new_champion_stays_fair():
    """System 2 leads the old champion by 0.4 and the new one by just delta, so it must seldom be settled."""
    rng, alpha, settled = np.random.default_rng(2), 0.3, []

    def block(mean):
        return Moments.of(rng.normal(mean, 1, 25), np.array([25]))

    for _ in range(1000):
        martingales = Martingales(3, 1.0, alpha, best_may_trail=False)
        martingales.add(np.array([2]), block(0.4), Bets.placed(np.array([1.5]), np.array([5.0])))
        martingales.change_champion(0, 1, block(0.6), expected=0.0, error=0.2)
        settled.append(martingales.at_delta[2] >= martingales.goal)
    assert 0 < np.mean(settled) <= alpha + 3 * np.sqrt(alpha * (1 - alpha) / 1000)


def test_under_constraints_a_far_rival_stays_ruled_out_when_the_champion_changes():
    rng, martingales = np.random.default_rng(3), Martingales(3, 1.0, 0.05, best_may_trail=True)
    far, link = (Moments.of(rng.normal(mean, 5, n), np.array([n])) for mean, n in [(-200, 4), (0, 50)])
    martingales.add(np.array([2]), far, Bets.placed(np.array([3.0]), np.array([martingales.goal + 0.2])))
    martingales.change_champion(0, 1, link, expected=0.0, error=0.7)
    assert martingales.most_gaps[2] == -np.inf


def test_shrinkage_pulls_ties_together_and_leaves_an_outlier():
    estimates = np.r_[np.random.default_rng(3).normal(size=300), 12]
    values, chances = posterior(estimates, np.ones(301), 0.5)
    means = (values * chances).sum(axis=1)
    assert means[:-1].std() < 0.3
    assert means[-1] == pytest.approx(12, abs=1)
