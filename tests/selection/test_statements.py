"""Quick versions of the benchmark `statements`, for what is said beside the pick."""

import numpy as np
import pytest

from seeker.selection.procedures.race import race
from tests.support.limited_worlds import jump_worlds, stock_worlds
from tests.support.reported_worlds import MEAN_STOCKOUT, intervals_and_warnings, least_stock
from tests.support.tabled_worlds import follow_the_table
from tests.support.worlds import lowest_acceptable


@pytest.mark.parametrize("procedure", ["race", "sort"])
def test_the_picks_interval_holds_among_ties_and_normal_outputs_get_no_warning(procedure):
    held = np.mean([intervals_and_warnings("8 ties", seed, procedure) for seed in range(40)], axis=0)
    assert held.min() >= lowest_acceptable(0.95, 40)


@pytest.mark.parametrize(
    "name", [*(name for name in stock_worlds() if "normal demand, common" in name), *jump_worlds()]
)
def test_a_run_without_jumps_decides_no_constraint(name):
    world, rng = (stock_worlds() | jump_worlds())[name], np.random.default_rng(1)
    verdicts = [world.run(race, rng, n0=1)[0] for _ in range(12)]
    held = [world.is_good(verdict.pick) and world.labels_hold(verdict) for verdict in verdicts]
    assert np.mean(held) >= lowest_acceptable(0.95, 12)


def test_the_printed_limit_of_stock_outs_holds():
    assert np.mean([least_stock(seed, MEAN_STOCKOUT) for seed in range(4)], axis=0).min() >= 0.75


@pytest.mark.parametrize(
    "case", [("normal", 10, 2), ("Poisson counts", 10, 2), ("exponential costs", 10, 5), ("rare wins", 5, 3)]
)
def test_a_tables_subset_and_further_replications_hold(case):
    rng = np.random.default_rng(2)
    assert np.mean([follow_the_table(*case, rng) for _ in range(300)], axis=0).min() >= lowest_acceptable(0.95, 300)
