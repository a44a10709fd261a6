"""Seeded Monte Carlo on the papers' procedures. A low confidence makes a broken one show sooner."""

from functools import partial

import numpy as np
import pytest

from seeker.selection import PROCEDURES
from seeker.selection.procedures.restart import restart_size
from seeker.stats.rinott import rinott_constant
from tests.support.worlds import DELTA, Trial, World, ladder, lowest_acceptable, slippage, trials

TWO_STAGE = ["rinott", "continue", "restart", "sort"]
RUNS = 1000
UNEVEN_SIZES = np.array([2, 12, 3, 30, 5, 4])
WORLDS = {
    "two systems": (World(slippage(2, 1.001 * DELTA), np.array([0.6, 1.5])), np.array([14, 3])),
    "noisy best": (World(slippage(6, 1.001 * DELTA), np.array([0.5, 1, 0.7, 1.2, 0.4, 2])), UNEVEN_SIZES),
    "quiet best": (World(ladder(6, 0.51 * DELTA), np.array([2, 1, 1.7, 1.2, 1.4, 0.3])), UNEVEN_SIZES),
}


@pytest.mark.parametrize("name", TWO_STAGE)
@pytest.mark.parametrize("case", WORLDS)
def test_picks_are_good_and_gaps_hold_as_often_as_promised(name, case):
    world, n0 = WORLDS[case]
    true_gaps = world.means.max() - world.means
    held = [
        world.is_good(verdict.pick, DELTA)
        and world.means.argmax() in verdict.contenders
        and np.all(true_gaps[verdict.contenders] <= verdict.gaps)
        for verdict, _ in trials(PROCEDURES[name], world, RUNS, seed=1, n0=n0, alpha=0.1)
    ]
    assert np.mean(held) >= lowest_acceptable(0.9, RUNS)


def test_rinott_is_tight_for_two_systems():
    """So the test above would notice an h that is too small, and this one an h that is too large."""
    world = World(slippage(2, 1.001 * DELTA))
    wrong = [verdict.pick == 0 for verdict, _ in trials(PROCEDURES["rinott"], world, 4000, seed=2, alpha=0.2)]
    assert np.mean(wrong) == pytest.approx(0.2, abs=0.03)


@pytest.mark.parametrize("case", WORLDS)
def test_the_subset_holds_the_best(case):
    world, n0 = WORLDS[case]
    world = World(world.means / 1000, world.deviations)  # near ties are a screen's worst case
    runs = list(trials(PROCEDURES["screen"], world, 2 * RUNS, seed=3, n0=n0, alpha=0.1))
    assert np.mean([world.means.argmax() in verdict.contenders for verdict, _ in runs]) >= lowest_acceptable(
        0.9, 2 * RUNS
    )
    assert {cost for _, cost in runs} == {0}


def test_screen_keeps_a_system_with_one_replication_and_says_so():
    [(verdict, _)] = trials(PROCEDURES["screen"], World(ladder(3, 100)), 1, seed=4, n0=np.array([1, 9, 9]))
    assert verdict.contenders.tolist() == [2, 0]
    assert verdict.pick is None
    assert "one replication" in verdict.warnings[0]


@pytest.mark.parametrize(
    ("name", "settings", "per_system"),
    [
        ("continue", {}, 22),
        ("restart", {}, 13),
        ("restart", {"golden_section": False}, 14),
        ("sort", {"paper_split": True}, 19),
    ],
)
def test_costs_are_the_papers_for_500_spaced_means(name, settings, per_system):
    runs = trials(partial(PROCEDURES[name], **settings), World(ladder(500)), 100, seed=5)
    assert 10 + np.mean([cost for _, cost in runs]) / 500 == pytest.approx(per_system, rel=0.1)


@pytest.mark.parametrize("name", TWO_STAGE)
def test_every_system_is_topped_up_before_any_output_is_used(name):
    field = Trial(World(ladder(4, 100)), np.random.default_rng(6)).field(np.array([1, 2, 9, 5]))
    request = next(PROCEDURES[name](field))
    assert dict(zip(request.systems.tolist(), request.count.tolist(), strict=True)) == {0: 4, 1: 3}
    assert not request.common


@pytest.mark.parametrize("name", TWO_STAGE)
@pytest.mark.parametrize("means", [[5.0], [1.0, 1.0, 1.0], [1.0, 3.0, 2.0]])
def test_a_deterministic_simulator_ends_at_once(name, means):
    [(verdict, cost)] = trials(PROCEDURES[name], World(np.array(means), 0.0), 1, seed=7, n0=5)
    assert means[verdict.pick] == max(means)
    assert cost <= 5 * len(means)


def test_weaker_settings_say_that_they_are_weaker():
    world = World(ladder(5))
    [(narrowed, _)] = trials(partial(PROCEDURES["continue"], screen_with_delta=True), world, 1, seed=8)
    [(halved, _)] = trials(partial(PROCEDURES["sort"], paper_split=True), world, 1, seed=8)
    assert (narrowed.kind, narrowed.gaps) == ("best-if-clear", None)
    assert halved.alpha == pytest.approx(0.075)


def test_sorting_saves_replications_when_the_best_comes_last():
    def cost(sorting):
        return sum(
            cost for _, cost in trials(partial(PROCEDURES["sort"], sorting=sorting), World(ladder(50)), 10, seed=9)
        )

    assert cost(False) > 3 * cost(True)


def test_golden_section_finds_the_cheapest_first_stage():
    variances = np.random.default_rng(10).gamma(4, 2.5, 25)
    totals = {n: np.maximum(n, rinott_constant(25, 0.025, n) ** 2 * variances).sum() for n in range(5, 400)}
    assert restart_size(variances, 0.025, 5) == min(totals, key=totals.get)
