"""The finals that an external study runs in place of a race."""

import numpy as np
import pytest

from tests.support.finals import by_trips, holds_under_limits
from tests.support.hard_worlds import hard_worlds
from tests.support.limited_worlds import limited_worlds
from tests.support.worlds import DELTA, THIN, World, ladder, lowest_acceptable, trials


@pytest.mark.parametrize("name", ["slippage, k = 2, correlation 0", "lognormal, k = 3, correlation 0"])
def test_the_statement_holds_and_reaches_its_delta(name):
    world, runs = hard_worlds()[name], 200
    verdicts = [verdict for verdict, _ in trials(by_trips(3), world, runs, seed=0, n0=THIN)]
    assert np.mean([world.bears_out(verdict) for verdict in verdicts]) >= lowest_acceptable(0.95, runs)
    assert np.mean([verdict.met for verdict in verdicts]) >= lowest_acceptable(0.95, runs)


def test_it_holds_under_a_constraint():
    world, rng, runs = limited_worlds(8)["noisy cost"], np.random.default_rng(0), 60
    verdicts = [world.run(by_trips(3), rng)[0] for _ in range(runs)]
    assert np.mean([holds_under_limits(world, verdict) for verdict in verdicts]) >= lowest_acceptable(0.95, runs)
    assert np.mean([verdict.feasibility == "guaranteed" for verdict in verdicts]) > 0.5


@pytest.mark.parametrize("trips", [1, 2, 3])
@pytest.mark.parametrize("cap", [40, 400, 4000])
def test_it_keeps_to_its_trips_and_its_cap(trips, cap):
    """`by_trips` asserts both at each round."""
    [(verdict, replications)] = trials(by_trips(trips, cap), World(ladder(20, DELTA)), 1, seed=0, n0=THIN)
    assert 0 < replications <= cap
    assert np.isfinite(verdict.delta)
    assert verdict.met == (verdict.delta <= DELTA and verdict.finalists is None)
