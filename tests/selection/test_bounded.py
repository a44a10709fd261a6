"""Selections under a cap, driven from arrays, after a thin search whose model knows nothing."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from seeker.rounds import Budget, Reply, Round
from seeker.selection.bounded import bounded
from seeker.selection.bounded.allowance import Allowance
from seeker.selection.bounded.terms import Terms
from seeker.selection.field import Field
from seeker.selection.procedures.race import race
from seeker.stats.appraisal import Appraisal
from seeker.stats.common_seeds import Runs
from seeker.stats.feasibility import Limit
from seeker.stats.fixed_samples import Shape, difference_bounds, excess_bounds, mean_bounds


def select(rng, means, cap, noise_believed=2.0, draw=lambda z: z):
    """The last of the means is today's system, which is not in the field."""
    k = len(means) - 1
    searched = means[:k] + draw(rng.normal(size=k))
    none = np.empty((k, 0))
    appraisal = Appraisal(np.argsort(-searched), searched / 2, np.ones(k), np.full(k, noise_believed), *[none] * 4)
    field = Field(Runs(np.ones(k, np.int64), searched, np.arange(k)), np.arange(k), 0.05, 0.1)
    return drive(field, appraisal, cap, lambda owners: (means[owners] + draw(rng.normal(size=len(owners))), None), k)


def drive(field, appraisal, cap, simulate, current=None):
    terms = Terms(
        None,
        lambda _: appraisal,
        None,
        lambda: field.runs,
        {},
        current,
        is_capped=True,
        has_budget=True,
        spends_all=True,
    )
    steps, reply, used = bounded(race, field, terms), None, 0
    try:
        while True:
            request = steps.send(reply)
            used += int(request.count.sum())
            values, excess = simulate(np.repeat(np.asarray(request.systems, np.int64), request.count))
            reply = Reply(values, request.count, np.zeros(len(request.count), bool), Budget(0, cap - used), excess)
    except StopIteration as end:
        assert used <= cap
        return end.value


def held(verdict, means):
    field = means[:-1] if verdict.finalists is None else means[verdict.finalists]
    estimate, own = verdict.estimate, means[verdict.pick]
    return (
        field.max() - own <= verdict.delta,
        estimate.interval[0] <= own <= estimate.interval[1],
        estimate.gain_interval[0] <= own - means[-1] <= estimate.gain_interval[1],
    )


@pytest.mark.parametrize(
    ("means", "cap", "draw"),
    [
        (np.zeros(40), 20, lambda z: z),
        (np.r_[0.6, np.zeros(4)], 60, lambda z: z),
        (np.linspace(0, 2, 30), 24, lambda z: (np.exp(z) - np.exp(0.5)) / 2),
    ],
    ids=["ties", "slippage", "lognormal"],
)
def test_a_finals_statements_hold(means, cap, draw):
    rng, runs = np.random.default_rng(0), 300
    shares = np.mean([held(select(rng, means, cap, draw=draw), means) for _ in range(runs)], axis=0)
    assert (shares >= 0.95 - 3 * np.sqrt(0.95 * 0.05 / runs)).all(), shares


@pytest.mark.parametrize("noise_believed", [2.0, 0.01], ids=["foreseen", "far too hopeful"])
def test_a_race_ends_with_a_statement_whatever_was_forecast(noise_believed):
    rng, means = np.random.default_rng(0), np.r_[np.linspace(0, -12, 40), -1]
    verdicts = [select(rng, means, 700, noise_believed) for _ in range(4)]
    assert all(verdict.met and verdict.estimate.stream != "final" for verdict in verdicts)
    assert all(np.isfinite(verdict.delta) for verdict in verdicts)
    if noise_believed == 2:
        assert all(verdict.finalists is None and verdict.delta < 1.5 for verdict in verdicts)
    assert sum(all(held(verdict, means)) for verdict in verdicts) >= 3


def test_a_race_that_is_in_vain_leaves_the_budget_to_a_final():
    rng, means, cap = np.random.default_rng(0), np.zeros(101), 500
    for _ in range(3):
        verdict = select(rng, means, cap, noise_believed=0.001)
        assert verdict.by_fallback
        assert verdict.estimate.pairs * (len(verdict.finalists) + 1) > cap / 2


@pytest.mark.parametrize(("price", "pick", "feasibility"), [(0.05, 1, "guaranteed"), (2, 0, "not-shown")])
def test_a_margin_is_bought_only_where_it_costs_less_than_delta(price, pick, feasibility):
    """The best lies just inside its bound, the next far inside it, and the rest are poor."""
    k, signs = 12, np.resize([1.0, -1.0], 1000)
    means, excess = np.r_[0, -price, np.full(k - 2, -9)], np.r_[-0.1, np.full(k - 1, -1)]
    runs = Runs(np.ones(k, np.int64), means, np.arange(k), excess[:, None])
    field = Field(runs, np.arange(k), 0.05, 0.2, limits=(Limit(0.5, 0.05),))
    column = np.ones((k, 1))
    appraisal = Appraisal(
        np.arange(k), means, np.zeros(k), np.zeros(k), excess[:, None], 0.01 * column, column, 10 * column
    )
    verdict = drive(field, appraisal, 400, lambda at: (means[at], (excess[at] + signs[: len(at)])[:, None]))
    assert (verdict.pick, verdict.feasibility) == (pick, feasibility)


def test_a_round_that_is_cut_down_uses_all_that_is_left():
    allowance = Allowance(Terms(None, None, None, None, {}))
    count = allowance.cut_down(Round(np.arange(7), np.array(0), np.array(4)), 20).count
    assert (count.sum(), count.min(), count.max()) == (20, 2, 3)


def test_symmetric_samples_get_students_bounds():
    values, others = np.linspace(-1, 3, 9), np.array([0.5, -1, 2, 0, 1, 3, -1, 4, 1.5])
    calm = replace(Shape.of(values, np.array([9])), skewness=0.0)
    assert mean_bounds(values, 0.025, calm) == pytest.approx(stats.ttest_1samp(values, 0).confidence_interval())
    paired = stats.ttest_rel(others + values, others).confidence_interval(0.9)
    assert difference_bounds(others + values, others, 0.05, calm) == pytest.approx(paired)


def test_a_steady_saving_may_hide_a_loss_once_two_systems_have_parted():
    values = np.linspace(20.1, 40.7, 10)
    others = (values - 20.3).round(4)  # as a simulator may print them
    shape = Shape.of(np.r_[values, others], np.array([10, 10]))
    assert 10 < difference_bounds(values, others, 0.025, shape)[0] < 20
    assert difference_bounds(values, others, 0.025, replace(shape, parting=200))[0] < 0


def test_the_gain_allows_for_a_jump_that_todays_system_has_shown_before():
    picks, todays = np.linspace(-1, 1, 5), np.linspace(-1, 1, 5)[[2, 0, 4, 1, 3]] - 20
    calm, jumped = (Shape.of(np.r_[picks, todays, -20, earlier], np.array([5, 7])) for earlier in (-20, -70))
    assert difference_bounds(picks, todays, 0.025, calm)[1] < 23
    assert difference_bounds(picks, todays, 0.025, jumped)[1] > 20 + 50 / 7


def test_a_chance_gets_clopper_and_pearsons_bounds():
    excess = np.r_[1.0, 1, np.zeros(18)] - 0.3
    bounds = excess_bounds(Limit(0.1, 0.05, 0.3), excess, 0.025, Shape.of(excess, np.array([20])))
    assert np.add(bounds, 0.3) == pytest.approx(stats.binomtest(2, 20).proportion_ci())


def test_equal_values_are_no_proof_where_others_have_varied():
    ones = np.ones(10)
    shape = Shape.of(np.r_[ones, ones, 1, 0, 1], np.array([10, 10, 3]))
    rule_of_three = 1 - 0.05**0.1
    assert mean_bounds(ones, 0.05, shape)[0] <= 1 - rule_of_three
    assert difference_bounds(ones, ones, 0.05, shape)[1] >= rule_of_three


def test_no_race_is_planned_on_the_calm_of_systems_that_may_yet_fail():
    k, none = 100, np.empty((100, 0))
    calm = Appraisal(np.arange(k), np.ones(k), np.zeros(k), np.zeros(k), *[none] * 4)
    field = Field(Runs(np.ones(k, np.int64), np.ones(k), np.arange(k)), np.arange(k), 0.05, 0.01, failing=0.0)
    verdict = drive(field, replace(calm, jump=1.0), 600, lambda owners: (np.ones(len(owners)), None))
    assert verdict.estimate.stream == "final" and 1 - 0.05 ** (1 / verdict.estimate.replications) < verdict.delta < 0.2
