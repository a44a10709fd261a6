"""Quick versions of what the benchmarks of confidence and `race` measure."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from seeker.rounds import Reply
from seeker.selection import PROCEDURES
from seeker.selection.procedures.race import race
from seeker.selection.procedures.race.comparison import Comparison
from seeker.selection.tools.dry_run import dry_run_cost
from seeker.selection.tools.search_estimates import SearchEstimates
from tests.support.hard_worlds import JUST_OVER, distant_jump_worlds, hard_worlds, rare_loss_worlds, uneven_worlds
from tests.support.worlds import DELTA, THIN, Trial, World, ladder, lowest_acceptable, slippage, trials

RUNS = 100


@pytest.mark.parametrize("name", hard_worlds())
def test_picks_are_good_as_often_as_promised(name):
    world = hard_worlds()[name]
    good = [world.bears_out(verdict) for verdict, _ in trials(race, world, RUNS, seed=2, n0=5)]
    assert np.mean(good) >= lowest_acceptable(0.95, RUNS)


@pytest.mark.parametrize(
    "name",
    [
        *(name for name in uneven_worlds() if "k = 30" in name and "others' sd" not in name),
        next(iter(rare_loss_worlds())),
    ],
)
def test_uneven_noise_after_a_thin_search(name):
    world, runs = (uneven_worlds() | rare_loss_worlds())[name], 10 if "rare" in name else 60
    good = [world.bears_out(verdict) for verdict, _ in trials(race, world, runs, seed=2, n0=THIN)]
    assert np.mean(good) >= lowest_acceptable(0.95, runs)


@pytest.mark.parametrize("fallback", [False, True])
def test_every_statement_on_the_way_holds_together(fallback):
    """Whenever the race were stopped: the pick, the contenders and all their gaps."""
    world, rng, held = World(ladder(4, 0.1)), np.random.default_rng(3), []
    true_gaps = world.means.max() - world.means
    for _ in range(200):
        trial = Trial(world, rng)
        steps, standings = race(trial.field(10, alpha=0.2), fallback=fallback), []
        try:
            request = next(steps)
            while True:
                standings += [request.standing] if request.standing and request.standing.delta else []
                values = trial.draw(request.systems, request.first, request.count, request.stream, request.common)
                request = steps.send(Reply(values, request.count, np.zeros(len(request.count), bool)))
        except StopIteration as end:
            standings.append(end.value)
        assert [standing.met for standing in standings] == [False] * (len(standings) - 1) + [True]
        # Rinott's sizes promise each stop on its own; the race promises all at once.
        claims = [standings[len(standings) // 2]] if fallback else standings
        held.append(
            all(
                3 in s.contenders and true_gaps[s.pick] <= s.delta and all(true_gaps[s.contenders] <= s.gaps)
                for s in claims
            )
        )
    assert np.mean(held) >= lowest_acceptable(0.8, 200)


@pytest.mark.parametrize(
    ("means", "correlation", "most"),
    [
        (slippage(2), 0, 75),
        (np.zeros(5), 0, 130),
        (slippage(25), 0, 103),
        (slippage(25), 0.9, 37),
        (ladder(500), 0, 3.8),
    ],
)
def test_costs(means, correlation, most):
    assert np.mean([cost for _, cost in trials(race, World(means, 1.0, correlation), 40, seed=4)]) / len(means) < most


def falls_back(world, seed):
    trial = Trial(world, np.random.default_rng(seed))
    trial.run(race(trial.field(10)))
    return "two-stages" in trial.streams_run


def test_it_falls_back_only_for_a_few_uncorrelated_near_ties():
    assert sum(falls_back(World(np.zeros(4)), seed) for seed in range(10)) >= 8
    for world in (World(np.zeros(4), 1.0, 0.95), World(np.zeros(40)), World(ladder(4, 5))):
        assert not any(falls_back(world, seed) for seed in range(10))


def test_hundreds_of_ties_do_not_take_turns_as_champion():
    assert max(cost for _, cost in trials(race, World(np.zeros(500)), 6, seed=9)) < 190 * 500


@pytest.mark.parametrize("deviation", [0.0, 50.0])
def test_a_poor_favourite_gives_way_where_nothing_is_noisy_but_the_seeds(deviation):
    trial = Trial(World(np.r_[np.zeros(25), 100], deviation, 1.0), np.random.default_rng(10))
    assert trial.run(race(replace(trial.thin_field(), favourite=3))).pick == 25
    assert trial.replications < 200


def test_identical_outputs_cost_no_more_than_with_a_little_noise():
    def cost(correlation):
        return np.mean([cost for _, cost in trials(race, World(np.zeros(20), 50.0, correlation), 20, 11, THIN)])

    assert cost(1.0) <= cost(1 - 1e-6) < 300


def test_one_poor_and_wild_system_does_not_make_all_comparisons_dear():
    world = World(np.r_[ladder(30, 0.3), -300], np.r_[np.ones(30), 300])
    assert np.mean([cost for _, cost in trials(race, world, 10, seed=13, delta=1.0)]) < 1000


def test_many_overloaded_systems_lend_the_good_ones_none_of_their_noise():
    means, deviations = -np.r_[np.linspace(100, 300, 40), np.arange(10)], np.r_[np.full(40, 60), np.full(10, 3)]
    costs = [cost for _, cost in trials(race, World(means, deviations, 0.8), 20, seed=1, n0=5, delta=1.0)]
    assert np.mean(costs) < 10 * len(means)


def test_a_change_of_champion_on_a_wild_variance_costs_in_proportion_to_the_race_so_far(monkeypatch):
    monkeypatch.setattr(Comparison, "noise", property(lambda self: np.full(len(self.n), 1e12)))
    trial = Trial(World(slippage(30, 3 * DELTA)), np.random.default_rng(17))
    field = trial.field(2)
    assert trial.run(race(replace(field, favourite=int(field.moments.mean[:-1].argmax()))), cap=50_000).met


def test_rare_losses_that_decide_the_cost_are_named():
    world = rare_loss_worlds()["rare losses, 1 in 20, on separate seeds"]
    [(verdict, _)] = trials(race, world, 1, seed=14, n0=5)
    assert world.prone[int(re.match(r"System (\d+) has rare runs", verdict.warnings[0])[1])]


@pytest.mark.parametrize("name", list(distant_jump_worlds())[::2])
def test_jumps_count_though_only_poor_systems_have_shown_them(name):
    world = distant_jump_worlds()[name]
    good = [world.is_good(verdict.pick, DELTA) for verdict, _ in trials(race, world, 60, seed=15, n0=THIN)]
    assert np.mean(good) >= lowest_acceptable(0.95, 60, errors=2)


def test_losses_elsewhere_that_are_too_dear_to_rule_out_are_named_with_the_pick():
    world = replace(distant_jump_worlds()["rare losses of 100, also in systems 36 behind"], jump=-1e5)
    world.chances[0] = 0
    world.means[2:] -= 0.05 * 1e5
    [(verdict, cost)] = trials(race, world, 1, seed=16, n0=20)
    shown, pick = re.match(
        r"System (\d+) has rare runs.* assumes that system (\d+) hides", verdict.warnings[0]
    ).groups()
    assert (world.chances[int(shown)], int(pick)) == (0.05, verdict.pick)
    assert cost < 20_000


def test_close_rivals_stand_first_and_far_ones_are_no_contenders():
    world = World(np.r_[np.zeros(5), np.full(20, -30 * DELTA)], np.r_[np.ones(5), np.full(20, 6)])
    for verdict, _ in trials(race, world, 10, seed=12, n0=THIN):
        assert sorted(verdict.closest[:5]) == [0, 1, 2, 3, 4]
        assert verdict.contenders.max() < 5


def test_no_pick_before_thirty_replications():
    for verdict, cost in trials(race, World(ladder(3, 1000)), 5, seed=5):
        assert verdict.pick == 2
        assert 30 + 2 * 2 <= cost <= 30 + 2 * 3


@pytest.mark.parametrize("name", ["race", "kn"])
@pytest.mark.parametrize("n0", [1, 5])
@pytest.mark.parametrize("means", [[5.0], [0.1, 0.1, 0.1], [1.0, 3.0, 2.0]])
def test_a_deterministic_simulator_ends_soon(name, means, n0):
    [(verdict, cost)] = trials(PROCEDURES[name], World(np.array(means), 0.0), 1, seed=6, n0=n0)
    assert means[verdict.pick] == max(means)
    assert cost <= 30 + 13 * len(means)


@pytest.mark.parametrize(("level", "scale"), [(1e12, 1.0), (0.0, 1e-15), (0.0, 1e20)])
def test_the_scale_of_the_outputs_does_not_matter(level, scale):
    def outcomes(level, scale):
        world = World(level + scale * slippage(15, 1.0), scale, 0.9)
        return [(verdict.pick, cost) for verdict, cost in trials(race, world, 10, seed=7, delta=0.5 * scale)]

    assert np.mean(outcomes(level, scale), axis=0) == pytest.approx(np.mean(outcomes(0.0, 1.0), axis=0), rel=0.05)


def test_kn_keeps_its_weaker_promise_and_says_so():
    world = World(slippage(5, JUST_OVER), np.array([0.5, 1, 1.5, 1, 1]), 0.3)
    verdicts = [verdict for verdict, _ in trials(PROCEDURES["kn"], world, 500, seed=8, alpha=0.1)]
    assert np.mean([verdict.pick == 4 for verdict in verdicts]) >= lowest_acceptable(0.9, 500)
    assert {verdict.kind for verdict in verdicts} == {"best-if-clear"}


@pytest.mark.parametrize("name", ["race", "restart", "sort", "kn"])
def test_a_rehearsal_comes_within_a_factor_of_two(name):
    procedure, ratios = partial(PROCEDURES[name]), []
    for seed in range(5):
        trial = Trial(World(ladder(60, DELTA / 3), 1.0, 0.7), np.random.default_rng(seed))
        field = trial.field(8)
        estimate = dry_run_cost(procedure, field, SearchEstimates(field.runs))
        trial.run(procedure(field))
        ratios.append(estimate.replications / trial.replications)
    assert 0.5 < np.median(ratios) < 2
