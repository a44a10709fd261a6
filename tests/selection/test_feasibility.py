from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from seeker.selection import PROCEDURES
from seeker.selection.procedures.race import race
from seeker.selection.tools.by_rule import among_those_that_pass
from seeker.stats.feasibility import Limit
from seeker.stats.moments import SkewMoments
from tests.support.limited_worlds import LimitedWorld, limited_worlds
from tests.support.worlds import lowest_acceptable

RUNS = 30
MEAN, CHANCE = Limit(0.4, 0.05), Limit(0.03, 0.05, chance=0.1)


def sample(values):
    return SkewMoments.of(np.array(values, float), np.array([len(values)]))


@given(st.lists(st.integers(-100, 100), min_size=4, max_size=20, unique=True), st.integers(0, 20))
def test_pooled_skewness_is_that_of_the_whole(values, cut):
    pooled = sample(values[:cut])
    pooled.add(np.array([0]), sample(values[cut:]))
    assert pooled.skewness[0] == pytest.approx(stats.skew(values, bias=False), abs=1e-9)


def test_the_limit_of_a_mean_is_students_with_johnsons_shift():
    values = np.array([1, 2, 2, 3, 5, 9, 20.0])
    expected = stats.t.ppf(0.95, 6, values.mean(), stats.sem(values)) + stats.kstat(values, 3) / (
        6 * values.var(ddof=1) * 7
    )
    assert MEAN.upper_limit(sample(values))[0] == pytest.approx(expected)


@pytest.mark.parametrize("events", [0, 3, 40])
def test_the_limit_of_a_chance_is_clopper_and_pearsons(events):
    expected = stats.binomtest(events, 40, alternative="less").proportion_ci(0.95).high
    assert CHANCE.upper_limit(sample((np.arange(40) < events) - 0.1))[0] + 0.1 == pytest.approx(expected)


@pytest.mark.parametrize("name", limited_worlds(4))
def test_the_pick_is_feasible_and_good_as_often_as_promised(name):
    world, rng = limited_worlds(60)[name], np.random.default_rng(1)
    assert np.mean([world.is_good(world.run(race, rng)[0].pick) for _ in range(RUNS)]) >= lowest_acceptable(0.95, RUNS)


def test_the_papers_rule_is_fooled_and_does_not_claim_feasibility():
    world, rng = limited_worlds(200)["exact cost, normal output"], np.random.default_rng(2)
    verdicts = [world.run(partial(among_those_that_pass, PROCEDURES["restart"]), rng)[0] for _ in range(RUNS)]
    assert np.mean([world.is_feasible(verdict.pick) for verdict in verdicts]) < 0.2
    assert {verdict.feasibility for verdict in verdicts} == {"judged"}


@pytest.mark.parametrize("limit", [MEAN, CHANCE])
@pytest.mark.parametrize("spare", [[0, 0, 0], [0], [1, 1, 0], [0.6, 0.5], [0.25, 0.1]])
@pytest.mark.parametrize("deviation", [0.0, 1.0])
def test_systems_on_any_threshold_do_not_make_it_run_for_ever(limit, spare, deviation):
    excess = -limit.tolerance * np.array(spare, float)[:, None]
    world, rng = (
        LimitedWorld(np.arange(len(spare), dtype=float), excess, limit, deviation=deviation),
        np.random.default_rng(3),
    )
    to_know_the_tolerance = 4 * (limit.chance or 1) / limit.tolerance**2
    assert max(world.run(race, rng)[1] for _ in range(5)) < 150 * to_know_the_tolerance


def test_a_pick_with_nothing_to_spare_gets_a_warning():
    world, rng = LimitedWorld(np.zeros(2), np.array([[-0.25], [3.0]]), MEAN), np.random.default_rng(4)
    verdicts = [world.run(race, rng)[0] for _ in range(10)]
    assert (
        sum(verdict.pick == 0 and "promise about delta is empty" in "".join(verdict.warnings) for verdict in verdicts)
        >= 7
    )


def test_a_feasible_system_without_margin_is_not_called_infeasible():
    world, rng = LimitedWorld(np.array([0.0, 5, 9]), np.array([[-3], [-0.05], [3]]), MEAN), np.random.default_rng(6)
    labels = [(list(v.without_margin), list(v.infeasible)) for v in (world.run(race, rng)[0] for _ in range(20))]
    assert sum(1 in without for without, _ in labels) >= 15
    assert sum(1 in infeasible for _, infeasible in labels) <= 1
    assert sum(2 in infeasible for _, infeasible in labels) >= 10


def test_an_exact_objective_spares_every_dearer_system():
    world = LimitedWorld(-np.arange(500.0), np.where(np.arange(500) < 5, 9.0, -9.0)[:, None], MEAN)
    verdict, cost = world.run(race, np.random.default_rng(5))
    assert verdict.pick == 5
    assert cost < 70


def test_a_far_better_rival_on_its_bound_is_not_compared_with_the_champion(monkeypatch):
    world = LimitedWorld(np.array([0.0, 3.0]), np.array([[-2.0], [0.0]]), Limit(0.1, 0.05), deviation=1.0)
    runs, reply = np.zeros(2), world.reply

    def counted(rng, systems, count):
        runs[systems] += count
        return reply(rng, systems, count)

    monkeypatch.setattr(world, "reply", counted)
    for seed in range(10):
        world.run(race, np.random.default_rng(seed))
    assert runs[0] < runs[1] / 5
