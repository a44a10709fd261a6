import numpy as np
import pytest

from seeker.search.methods.genetic import genetic, mating_chances
from tests.support.studies import study_of
from tests.support.worlds import drive_search, new_search

POPULATION = [(x, 0) for x in range(30)]
COPIES_WITHOUT_NOISE = 30 * (1 - (29 / 30) ** 2)
SPACE = study_of(variables={"x": {"min": 0, "max": 99}, "y": {"min": 0, "max": 99}}).space


def one_generation(noise, rng, max_replications=1000):
    """The copies of the true best in a drawn mating pool, their expected number, and the replications."""
    search = new_search(SPACE, seed=int(rng.integers(2**32)), delta=1e-3)

    def steps():
        yield from search.replicate(POPULATION, 3)
        return (yield from mating_chances(search, POPULATION, 2, max_replications))

    (parents, chances), asked = drive_search(steps(), lambda point, _: rng.normal(point[0], noise), 10**6)
    pool = search.rng.choices(parents, chances, k=30)
    return pool.count(POPULATION[-1]), 30 * chances[parents.index(POPULATION[-1])], len(asked)


def test_stochastic_equivalence_holds_and_replications_rise_with_the_noise():
    rng = np.random.default_rng(1)
    costs = []
    for noise in (0.0, 2.0, 8.0, 20.0):
        drawn, expected, cost = np.transpose([one_generation(noise, rng) for _ in range(200)])
        assert drawn.mean() == pytest.approx(COPIES_WITHOUT_NOISE, abs=3 * drawn.std() / np.sqrt(200))
        # It is exact whenever the top group holds the true best, which the grouping promises at 95%.
        assert 0.95 * COPIES_WITHOUT_NOISE <= expected.mean() <= COPIES_WITHOUT_NOISE + 1e-9
        costs.append(cost.mean())
    assert costs[0] == 90
    assert costs[1] < costs[2] < costs[3]
    assert costs[3] > 5 * costs[0]


def test_without_more_replications_noise_starves_the_best():
    rng = np.random.default_rng(2)
    expected = np.mean([one_generation(20.0, rng, max_replications=3)[1] for _ in range(200)])
    assert expected < 0.8 * COPIES_WITHOUT_NOISE


def test_true_ties_are_replicated_only_until_they_are_known_to_within_delta():
    rng = np.random.default_rng(3)
    search = new_search(SPACE, delta=1.0)

    def steps():
        yield from search.replicate(POPULATION, 3)
        return (yield from mating_chances(search, POPULATION, 2, max_replications=10**6))

    (_, chances), asked = drive_search(steps(), lambda *_: rng.normal(), 10**5)
    assert len(asked) < 30 * 80
    assert chances.sum() == pytest.approx(1)


def test_it_closes_in_on_the_optimum_and_spends_its_budget():
    rng = np.random.default_rng(4)
    search = new_search(SPACE, delta=5)
    _, asked = drive_search(genetic(search), lambda p, _: rng.normal(-np.hypot(p[0] - 20, p[1] - 70), 1), 3000)
    assert len(asked) == len(set(asked)) == 3000
    near = [(x, y) for x in range(16, 25) for y in range(66, 75)]
    assert np.mean([point in search.samples for point in near]) > 0.8  # random search would reach a tenth
