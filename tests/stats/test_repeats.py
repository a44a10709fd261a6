import numpy as np
import pytest

from seeker.stats.repeats import Results, are_reused, look_repeated

RUNS = 300
OUTPUTS = {
    "rounded": lambda z: np.round(10 + z, 2),
    "counts": lambda z: np.round(np.exp(1.5 + z / 2)),
    "daily means of whole costs": lambda z: np.round(3000 + 150 * z) / 30,
    "mostly one value": lambda z: 123.456789 + 50 * np.maximum(z - 1, 0),
    "now and then sold out": lambda z: 100 * np.minimum(z, 1.2 - np.arange(4)[:, None] / 2),
    "pass or fail": lambda z: 1.0 * (z > -1),
}


def results(values, earlier):
    """A row for each system."""
    rows = [[(value,) for value in row] for row in values.tolist()]
    return [Results({old: seed for seed, old in enumerate(row[:earlier])}, row[earlier:]) for row in rows]


@pytest.mark.parametrize("correlation", [0, 1])
@pytest.mark.parametrize("output", OUTPUTS)
def test_results_that_are_equal_by_chance_are_seldom_held_back(output, correlation):
    rng, alarms = np.random.default_rng(0), 0
    for run in range(RUNS):
        z = np.broadcast_to(rng.normal(size=(1 if correlation else 4, 23)), (4, 23))
        alarms += are_reused(results(OUTPUTS[output](z) + np.arange(4)[:, None], earlier=1 + run % 3))
    allowed = 0.01
    assert alarms / RUNS <= allowed + 3 * (allowed / RUNS) ** 0.5


@pytest.mark.parametrize(("digits", "earlier"), [(12, 1), (2, 3)])
def test_a_tool_that_starts_again_on_each_trip_is_noticed(digits, earlier):
    values = np.round(np.random.default_rng(0).normal(100, 10, (4, 20)), digits)
    found = results(np.hstack((values[:, :earlier], values)), earlier)
    assert are_reused(found)
    assert all(set(range(earlier)) <= set(each.repeats()) for each in found)


def test_one_system_with_ties_of_its_own_hides_no_restart():
    values = np.random.default_rng(0).normal(100, 10, (4, 20))
    values[0] = np.minimum(values[0], 95)
    assert are_reused(results(np.hstack((values[:, :1], values)), earlier=1))


def test_a_tool_that_starts_again_within_a_trip_is_noticed():
    values = np.round(np.random.default_rng(0).normal(100, 10, (1, 13)))
    assert are_reused(results(np.hstack((values[:, :7], values)), earlier=0))
    assert not are_reused(results(values, earlier=0))


def test_only_constants_and_long_numbers_look_repeated():
    assert look_repeated([[(1,)] * 3, [(2,)] * 3])
    assert look_repeated([[(1.234567,), (7.654321,)] * 4])
    assert not look_repeated([[(1,), (2,)] * 4, [(3,), (2,)] * 4])
    assert not look_repeated([[(1,)] * 9, [(1,)] * 9])
