"""The designs' statements, by Monte Carlo and against known values."""

from itertools import combinations

import numpy as np
import pytest

from seeker.stats.effects.designs import mirrored_pairs
from tests.support.effect_worlds import WORLDS, World, exact, ishigami, slopes


def slack(rate, runs):
    return 3 * (rate * (1 - rate) / runs) ** 0.5


@pytest.mark.parametrize("factors", [1, 4, 5, 6, 12, 30])
def test_a_block_has_resolution_four(factors):
    pairs = {1: 4, 4: 8, 5: 16, 6: 20, 12: 20, 30: 32}[factors]
    signs = 2 * mirrored_pairs([2] * factors, pairs, seed=3).reshape(-1, factors) - 1
    assert np.array_equal(signs.T @ signs, 2 * pairs * np.eye(factors))
    assert not any((signs[:, a] * signs[:, b] @ signs).any() for a, b in combinations(range(factors), 2))


def test_five_of_thirty_are_found_and_no_other():
    found, false, held, ill_advised = WORLDS["five slopes of 2 deltas"].rates("factorial", 256, 100)
    assert found >= 0.95
    assert false <= 0.05
    assert held >= 0.95 - slack(0.95, 100)
    assert ill_advised <= 0.05


@pytest.mark.parametrize(
    "name", [name for name in WORLDS if "vary by seed" in name or "choices" in name or "three" in name]
)
def test_the_intervals_hold_beyond_plain_noise(name):
    _, false, held, _ = WORLDS[name].rates("factorial", 128, 60)
    assert false <= 0.05 + slack(0.05, 60)
    assert held >= 0.95 - slack(0.95, 60)


@pytest.mark.parametrize("design", ["factorial", "frequency"])
def test_two_that_act_only_together_are_a_pair(design):
    [response] = WORLDS["a sixth and seventh act only together"].findings(design, 256, 0).responses
    [pair] = [each for each in response.effects if len(each.factors) == 2 and response.matters(each)]
    assert pair.factors == (5, 6)
    # 24 x y with both from -1/2 to 1/2: half of 24, or a variance of 4 beside 20/3 of slopes and 4 of noise.
    assert pair.interval[0] < (12 if design == "factorial" else 4 / (4 + 20 / 3 + 4)) < pair.interval[1]


def test_a_curve_is_found_by_frequency_and_suspected_by_factorial():
    world = WORLDS["a sixth is purely curved, by 4 deltas"]
    assert world.outcome("frequency", 256, 0)[0]
    findings = world.findings("factorial", 256, 0)
    assert 5 in findings.idle
    assert 5 in findings.suspects
    assert 5 not in findings.to_fix


def test_the_shares_intervals_hold():
    _, false, held, _ = World(lambda x: 2 * slopes(x), size=7).rates("frequency", 64, 24)
    assert false <= 0.05 + slack(0.05, 24)
    assert held >= 0.95 - slack(0.95, 24)


def test_the_shares_of_the_ishigami_function():
    """Its first-order indices are known exactly."""
    findings = World(ishigami, observed=exact, size=3, levels=1001).findings("frequency", 512, 0)
    assert [each.estimate for each in findings.responses[0].effects[:3]] == pytest.approx([0.3139, 0.4424, 0], abs=0.05)
    assert findings.to_fix == []  # the third acts with the first


def test_a_pair_that_shared_noise_hides_is_not_fixed():
    assert WORLDS["likewise, under much noise that seeds share"].rates("factorial", 256, 10)[3] == 0
