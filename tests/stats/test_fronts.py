from itertools import combinations

import numpy as np
import pytest

from seeker.stats.common_seeds import Runs
from seeker.stats.fronts import fewest_covering, undominated
from seeker.stats.seed_factors import without_seed_factors
from seeker.stats.trade_offs import Frame, rays, spanning
from tests.support.front_worlds import curve
from tests.support.trade_off import volume_under


@pytest.mark.parametrize("objectives", [2, 3, 4])
def test_undominated_agrees_with_the_definition(objectives):
    means = np.random.default_rng(objectives).integers(0, 5, (60, objectives)).astype(float)
    beaten = ((means[:, None] <= means).all(axis=2) & (means[:, None] < means).any(axis=2)).any(axis=1)
    assert sorted(map(tuple, means[undominated(means)])) == sorted(set(map(tuple, means[~beaten])))


@pytest.mark.parametrize("seed", range(5))
def test_no_fewer_columns_would_cover(seed):
    covers = np.eye(9, dtype=bool) | (np.random.default_rng(seed).random((9, 9)) < 0.25)
    chosen = fewest_covering(covers)
    assert covers[:, chosen].any(axis=1).all()
    assert not any(covers[:, fewer].any(axis=1).all() for fewer in combinations(range(9), len(chosen) - 1))


@pytest.mark.parametrize(("objectives", "share_of_a_ball"), [(2, np.pi / 4), (3, np.pi / 6), (4, np.pi**2 / 32)])
def test_rays_measure_the_dominated_volume(objectives, share_of_a_ball):
    front = curve(2, np.random.default_rng(0).dirichlet(np.ones(objectives), 12), 1.0)
    volumes = Frame(np.zeros(objectives), np.ones(objectives)).volumes(front, rays(objectives, 4096))
    assert share_of_a_ball * volumes.max(axis=1).mean() == pytest.approx(volume_under(front + 0.1), rel=0.01)


@pytest.mark.parametrize("size", [200, 3000])
def test_a_few_span_a_long_front_from_end_to_end(size):
    front = np.linspace([0, 1], [1, 0], size)
    chosen = spanning(np.vstack([front, front - 0.01]), 5)
    assert sorted(front[chosen, 0]) == pytest.approx([0, 0.25, 0.5, 0.75, 1], abs=0.03)


def test_the_knee_is_kept_beside_the_end_of_a_long_flat_tail():
    steep = np.column_stack((np.linspace(500, 1500, 21), np.linspace(170, 2, 21)))
    front = np.vstack([steep, [[2000, 0.3], [3000, 0]]])
    assert {500, 1500, 3000} < set(front[spanning(-front, 5), 0])


@pytest.mark.parametrize("combined", [np.multiply, np.add])
def test_seeds_factors_are_divided_out_only_where_luck_multiplies(combined):
    """Each system runs on three seeds, and shares two of them with the next."""
    means, luck = np.array([1, 5, 0, 2, 30, 9, 0.5, 4]), np.random.default_rng(0).lognormal(0, 2, 10)
    seeds = (np.arange(8)[:, None] + np.arange(3)).ravel()
    levelled = without_seed_factors(Runs(np.full(8, 3), combined(np.repeat(means, 3), luck[seeds]), seeds))
    if combined is np.add:
        assert levelled is None
    else:
        assert levelled.runs.values == pytest.approx(np.repeat(means, 3) * luck.mean(), rel=1e-3)
