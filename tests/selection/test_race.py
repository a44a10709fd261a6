"""Quick versions of what the benchmarks `confidence` and `race` measure."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from seeker.rounds import Reply
from seeker.selection import PROCEDURES
from seeker.selection.race import race
from seeker.selection.rehearsal import rehearse
from seeker.selection.view import View
from tests.support.hard_worlds import JUST_OVER, hard_worlds
from tests.support.worlds import DELTA, Trial, World, ladder, lowest_acceptable, slippage, trials

RUNS = 100


@pytest.mark.parametrize("name", hard_worlds())
def test_picks_are_good_as_often_as_promised(name):
    world = hard_worlds()[name]
    good = [world.is_good(verdict.pick, DELTA) for verdict, _ in trials(race, world, RUNS, seed=2, n0=5)]
    assert np.mean(good) >= lowest_acceptable(0.95, RUNS)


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


def plans(world, n0=10, **changes):
    for seed in range(10):
        trial = Trial(world, np.random.default_rng(seed))
        steps = race(replace(trial.field(n0), **changes))
        request = next(steps)
        while request.plan is None:
            values = trial.draw(request.systems, request.first, request.count, request.stream, request.common)
            request = steps.send(Reply(values, request.count, np.zeros(len(request.count), bool)))
        yield request.plan


def test_the_plan_falls_back_only_for_a_few_uncorrelated_near_ties():
    assert sum(bool(plan["first_stage"]) for plan in plans(World(np.zeros(4)))) >= 8
    for world in (World(np.zeros(4), 1.0, 0.95), World(np.zeros(40)), World(ladder(4, 5))):
        assert not any(plan["first_stage"] for plan in plans(world))


def test_the_plans_weights_sum_to_at_most_one():
    assert all(0.8 < sum(plan["weights"]) <= 1 for plan in plans(World(ladder(300, 0.01)), n0=1))


def test_no_lower_bound_before_thirty_replications():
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


@pytest.mark.parametrize(("level", "scale"), [(1e12, 1.0), (0.0, 1e-15)])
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
        estimate = rehearse(procedure, field, View(field.runs))
        trial.run(procedure(field))
        ratios.append(estimate.replications / trial.replications)
    assert 0.5 < np.median(ratios) < 2
