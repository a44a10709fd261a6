"""The selection with several objectives, on arrays. `make bench` has the long runs."""

from types import SimpleNamespace

import numpy as np
import pytest

from seeker.rounds import Budget, Reply
from seeker.selection.cover.race.claims import COVERED, Claims, Wanted
from seeker.selection.cover.race.short_list import Prices, cheapest_members
from seeker.selection.cover.race.state import State
from seeker.selection.cover.race.steps import apply_safeguards
from seeker.stats.betting import Bets
from seeker.stats.moments import Moments
from tests.support.front_worlds import WORLDS, FrontTrial, FrontWorld, is_true_cover, plain_appraisal
from tests.support.worlds import lowest_acceptable

STAIRS = 3.0 * np.arange(3)[:, None] * [1, -1]


def selected(world, seed, deltas=1.0, **limits):
    rng = np.random.default_rng(seed)
    trial = FrontTrial(world(rng) if callable(world) else world, rng)
    return trial, trial.select(trial.field(deltas), **limits)


def test_the_judge_refuses_a_gap_and_a_beaten_member():
    assert is_true_cover(STAIRS, STAIRS, 1)
    assert not is_true_cover(STAIRS, STAIRS[:2], 1)
    assert not is_true_cover(STAIRS, np.vstack([STAIRS, STAIRS[0] - 1.1]), 1)


@pytest.mark.parametrize("name", WORLDS)
def test_the_list_covers_and_is_short(name):
    runs = [selected(WORLDS[name], seed) for seed in range(3)]
    assert all(verdict.met and verdict.finalists is None for _, verdict in runs)
    assert sum(trial.world.is_covered(verdict) for trial, verdict in runs) >= lowest_acceptable(0.95, 3) * 3
    assert sum(len(verdict.cover.members) for _, verdict in runs) <= 2.5 * sum(t.world.fewest() for t, _ in runs)


@pytest.mark.parametrize(
    "limits", [{}, {"cap": 200}, {"trips": 2}, {"cap": 60, "deltas": None}], ids=["race", "cap", "trips", "final"]
)
def test_the_statement_holds_where_one_member_for_two_would_be_just_false(limits):
    world = FrontWorld(np.array([[0, 0], [1.001, -0.2], [-0.2, 1.001], [0, 0]]))
    verdicts = [selected(world, seed, **limits)[1] for seed in range(100)]
    assert np.mean([world.is_covered(each) for each in verdicts]) >= lowest_acceptable(0.95, 100)
    assert np.mean([world.intervals_hold(each) for each in verdicts]) >= lowest_acceptable(0.95, 100)


def test_false_claims_together_are_shown_with_a_chance_of_at_most_alpha():
    """Without the safeguards. True claims come and go beside them, and whatever is refunded is staked again."""
    rng, alpha, runs, wrong = np.random.default_rng(0), 0.3, 300, 0
    leads, both = np.array([[1.0, -3], [-3, 1], [-3, -3]]), np.ones((3, 2), bool)
    rows, columns = np.nonzero(both)
    for _ in range(runs):
        claims = Claims(2, alpha)
        for _ in range(6):
            new = claims.open(Wanted(np.arange(3), np.full(3, 3), np.full(3, COVERED), both, both[:, 0]))
            claims.deposit(new, np.full(3, claims.purse / 3))
            values = rng.normal(leads.ravel()[:, None], 1, (6, 8))
            bets = Bets.placed(np.full(6, 1.0), -np.log(claims.wealth[new[rows], columns, COVERED] + 1e-300))
            claims.bet(new[rows], columns, Moments.of(values.ravel(), np.full(6, 8)), bets)
            claims.close(new)
        wrong += claims.is_shown.reshape(-1, 3)[:, :2].any()
    assert 0 < wrong <= runs * (1 - lowest_acceptable(1 - alpha, runs))


def test_exact_objectives_take_no_replications_and_give_the_fewest():
    line = np.linspace(0, 8, 21)[:, None] * [1, -1]
    trial, verdict = selected(FrontWorld(line, 0.0), 0)
    assert verdict.met and trial.world.is_covered(verdict)
    assert (trial.replications, len(verdict.cover.members)) == (0, 5)


def test_a_system_that_beats_all_is_the_whole_front():
    _, verdict = selected(FrontWorld(np.vstack([STAIRS, [[9, 3]]])), 0)
    assert verdict.cover.members.tolist() == [3]


def test_a_cap_that_is_too_small_states_wider_deltas_and_is_not_met():
    trial, verdict = selected(FrontWorld(STAIRS / 3, 6.0), 0, cap=100)
    assert trial.replications <= 100
    assert not verdict.met and max(verdict.cover.deltas) > 1


def test_an_infeasible_system_is_no_member_and_needs_no_cover():
    _, verdict = selected(FrontWorld(np.vstack([STAIRS, [[9, 3]]]), excess=np.array([-2, -2, -2, 2.0])), 0)
    assert (verdict.cover.members.tolist(), verdict.infeasible.tolist()) == ([0, 1, 2], [3])


def test_a_candidate_that_beats_two_members_replaces_both():
    covering = np.array([[0, 9, 1], [9, 0, 1], [1e6, 1e6, 0]])
    together = 1e9 * np.array([[0, 0, 1], [0, 0, 1], [1, 1, 0]])
    prices = Prices(covering, np.full(3, 1e12), np.ones(3), together)
    assert cheapest_members(prices, np.array([0, 1]), thorough=False).tolist() == [2]


def test_a_race_ends_although_its_safeguards_last_judged_a_claim_at_a_wider_aim():
    trial, verdict = selected(WORLDS["one exact objective"], [1, 22], cap=1500)
    assert verdict.cover and trial.replications <= 1500


def test_whole_deltas_may_be_huge():
    trial, verdict = selected(FrontWorld(4e9 * STAIRS, 4e9), 0, deltas=4 * 10**9)
    assert verdict.met and trial.replications < 1000


def test_an_exact_objective_keeps_its_delta_when_the_race_is_cut_short():
    world = WORLDS["one exact objective"](np.random.default_rng(0))
    verdicts = [selected(world, seed, trips=2)[1] for seed in range(10)]
    assert any(each.cover.deltas[0] < each.cover.deltas[1] for each in verdicts)
    assert np.mean([world.is_covered(each) for each in verdicts]) >= lowest_acceptable(0.95, 10)


def test_costs_that_differ_only_by_rounding_give_no_gain():
    world = FrontWorld(np.array([[-0.3, 9], [-3 * 0.1, 0]]), np.array([0, 1.0]))
    assert selected(world, 0, current=1)[1].cover.estimates[0].gains[0] == 0


class RareLoss(FrontWorld):
    """The second system pays a little to be spared the first one's rare loss, which their shared noise hides."""

    def outputs(self, systems, shared, rng):
        losses = np.where(systems == 0, 12 * (rng.random(len(systems)) < 0.1) - 1.2, 0)
        values = self.means[systems] + 10 * shared[:, 1:] * [0, 1] + rng.normal(0, 0.1, (len(systems), 2)) * [0, 1]
        return values - np.outer(losses, [0, 1]), None


class Chances(FrontWorld):
    def outputs(self, systems, shared, rng):
        return np.column_stack((self.means[systems, 0], rng.random(len(systems)) < self.means[systems, 1])), None


def test_a_steady_difference_is_not_trusted_on_a_few_pairs():
    world = RareLoss(np.array([[0, 0], [-0.2, 1.05]]), np.array([0, 1.0]))
    assert np.mean([world.is_covered(selected(world, seed)[1]) for seed in range(100)]) >= lowest_acceptable(0.95, 100)


def test_intervals_hold_for_chances_near_1():
    world = Chances(np.array([[0, 0.95], [-3, 0.98]]), np.array([0, 1.0]))
    held = [world.intervals_hold(selected(world, seed, deltas=0.2)[1]) for seed in range(60)]
    assert np.mean(held) >= lowest_acceptable(0.95, 60)


def test_todays_system_gets_paired_gains():
    world = FrontWorld(np.vstack([STAIRS, [[-2, -8]]]), correlation=0.9)
    _, verdict = selected(world, 0, current=3)
    for member, estimate in zip(verdict.cover.members, verdict.cover.estimates, strict=True):
        assert estimate.gains == pytest.approx(world.means[member] - world.means[3], abs=0.4)
        assert (np.ptp(estimate.gain_intervals, axis=1) < np.ptp(estimate.intervals, axis=1)).all()


def test_a_claim_that_stands_in_for_one_that_is_held_back_is_examined_too():
    """The third system is proved to be covered by either member, but by steady differences on few pairs."""
    world = FrontWorld(np.array([[0, 0], [-0.5, 0.3], [-0.4, 0]]), np.array([0, 10.0]), 0.9999)
    trial, count = FrontTrial(world, np.random.default_rng(0)), np.array([200, 200, 5])
    field = trial.field()
    state = State(field, plain_appraisal(field.runs, world.exact), np.ones(2))
    is_cover, noisy = np.array([True, True, False]), np.tile([False, True], (3, 1))
    claims = state.claims.open(Wanted(np.array([2, 2, 0]), np.array([0, 1, 1]), COVERED * is_cover, noisy, is_cover))
    state.claims.wealth[:] = 2
    values, _ = trial.draw(field.ids, 0 * count, count, "fresh")
    state.add(field.ids, Reply(values[:, 0], count, np.zeros(3, bool), Budget(), others=values[:, 1:]), claims)
    plan = SimpleNamespace(members=np.array([0, 1]))
    assert [apply_safeguards(state, plan, by_trips=False) for _ in range(2)] == [None, None]
    assert state.is_held.tolist() == [True, True, False]
