"""The held-out problems' true means, optima and noise, each by another route than its own."""

from itertools import permutations, product

import numpy as np
import pytest
from scipy.optimize import differential_evolution
from scipy.stats import poisson

from tests.benchmarks.kinds import KINDS, NAMES, problem_named
from tests.benchmarks.kinds.adapter import OnPoints
from tests.benchmarks.kinds.orders import Changeovers, Tardiness
from tests.benchmarks.kinds.rosters import FEWEST, MOST, Abandonment, Backlog
from tests.benchmarks.peers.on_values import PEERS
from tests.benchmarks.peers.optimizers import COUNTS
from tests.benchmarks.peers.stored import INSTANCES, best_gaps
from tests.benchmarks.peers.suites import SUITES


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.mark.parametrize("family", [Tardiness, Changeovers])
def test_no_order_beats_the_optimum(family, rng):
    problem = family(rng, 7)
    assert problem.optimum == pytest.approx(min(problem.mean({"order": each}) for each in permutations(problem.jobs)))


@pytest.mark.parametrize("family", [Abandonment, Backlog])
def test_no_roster_beats_the_optimum(family, rng):
    problem = family(rng, 4)
    rosters = [staff for staff in product(range(FEWEST, MOST + 1), repeat=4) if sum(staff) == problem.total]
    assert problem.optimum == pytest.approx(min(problem.mean({"staff": staff}) for staff in rosters))


@pytest.mark.parametrize("name", KINDS["mixed"])
def test_another_search_does_not_beat_the_optimum(name):
    problem = problem_named(name, INSTANCES[0])

    def mean(shares):
        share_of = dict(zip(problem.variables, shares.tolist(), strict=True))
        return problem.mean(problem.asking(lambda name, variable: variable.at(share_of[name])))

    found = differential_evolution(mean, [(0, 1 - 1e-9)] * len(problem.variables), maxiter=100, tol=0, seed=1)
    assert -0.01 < (found.fun - problem.optimum) / problem.delta < 1


def test_the_expected_tardiness_is_that_of_a_simulation(rng):
    problem = Tardiness(rng, 10)
    ends = rng.normal(problem.times, np.sqrt(problem.variances), (100_000, 10)).cumsum(axis=1)
    costs = np.maximum(ends - problem.due, 0) @ problem.weights
    assert problem.mean({"order": problem.jobs}) == pytest.approx(costs.mean(), abs=4 * costs.std() / len(costs) ** 0.5)


def test_the_abandonment_is_near_the_excess_of_a_poisson_count(rng):
    """The two are equal if patience lasts as long as service. These callers are more patient, so fewer hang up."""
    problem, present = Abandonment(rng, 12), np.arange(100)[:, None]
    staff = problem.solve()["staff"]
    excess = (poisson.pmf(present, problem.loads) * np.maximum(present - staff, 0)).sum()
    assert 0.7 < problem.optimum / (100 * excess / problem.loads.sum()) < 1


@pytest.mark.parametrize("name", NAMES)
def test_a_replication_is_the_true_mean_and_some_deltas_of_noise(name, rng):
    problem = problem_named(name, INSTANCES[0])
    systems = [problem.sample(rng) for _ in range(2)]
    errors = np.array([[problem.cost(each, seed) - problem.mean(each) for seed in range(500)] for each in systems])
    assert abs(errors[0].mean()) < 4 * errors[0].std() / 500**0.5
    assert 2 < errors[0].std() / problem.delta < 10
    assert np.corrcoef(errors)[0, 1] == pytest.approx(problem.correlation, abs=4 / 500**0.5)


@pytest.mark.parametrize("by_hand", [False, True], ids=["as it is", "by hand"])
@pytest.mark.parametrize("name", NAMES)
def test_seeker_gives_the_values_that_the_problem_expects(name, by_hand, rng):
    problem = problem_named(name, INSTANCES[0])
    on_points = OnPoints(problem, by_hand)
    values = on_points.values(on_points.space.any_point())
    assert values.keys() == problem.sample(rng).keys()
    assert problem.gap(values) > 0
    if name in KINDS["mixed"]:
        assert values == problem.from_hand(values)  # the same variables are absent


def test_the_stored_gaps_are_of_todays_problems():
    assert best_gaps(SUITES["kinds"], NAMES).keys() == set(product(PEERS, NAMES, COUNTS))
