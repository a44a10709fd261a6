"""The held-out problems' true means, optima and noise, each by another route than its own."""

from itertools import pairwise, permutations, product

import numpy as np
import pytest
from scipy.optimize import differential_evolution
from scipy.stats import poisson

from tests.benchmarks.kinds import KINDS, NAMES, problem_named
from tests.benchmarks.kinds.adapter import OnPoints
from tests.benchmarks.kinds.mixed import Maintenance
from tests.benchmarks.kinds.orders import AssemblyLine, Inspection
from tests.benchmarks.kinds.rosters import FEWEST, MOST, Patrol, Shifts
from tests.benchmarks.peers.on_values import PEERS
from tests.benchmarks.peers.optimizers import COUNTS
from tests.benchmarks.peers.stored import INSTANCES, best_gaps
from tests.benchmarks.peers.suites import SUITES


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.mark.parametrize("family", [Inspection, AssemblyLine])
def test_no_order_beats_the_optimum(family, rng):
    problem = family(rng, 7)
    assert problem.optimum == pytest.approx(min(problem.mean({"order": each}) for each in permutations(problem.jobs)))


@pytest.mark.parametrize("family", [Patrol, Shifts])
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


def assert_is_the_mean(mean, costs):
    assert mean == pytest.approx(costs.mean(), abs=4 * costs.std() / len(costs) ** 0.5)


def test_the_time_to_find_a_fault_is_that_of_a_simulation(rng):
    problem, order = Inspection(rng, 10), rng.permutation(10)
    misses = rng.choice(problem.misses, 100_000, p=problem.shares)[:, order]
    finds = rng.random(misses.shape) > misses
    finds[:, -1] = True  # the tests end there anyway
    assert_is_the_mean(problem.mean(problem.values_of(order)), problem.minutes[order].cumsum()[finds.argmax(axis=1)])


def test_the_helpers_work_is_what_the_stations_leave_by_the_clock(rng):
    problem, order, done = AssemblyLine(rng, 20), rng.permutation(20), 0
    for works, length in zip(problem.work[order].T, problem.lengths, strict=True):
        clock = 0
        for arrival, work in enumerate(works):
            began = max(clock, arrival)
            clock = min(began + work, arrival + length)
            done += clock - began
    assert problem.mean(problem.values_of(order)) == pytest.approx(problem.work.sum() - done)


def test_the_harm_is_that_of_offenders_who_each_take_their_best_choice(rng):
    problem = Patrol(rng, 12)
    values = problem.sample(rng)
    cells = list(enumerate(pairwise(np.array([FEWEST, *values["staff"]]) - FEWEST)))
    appeal = [problem.staying_away, *(problem.appeal[period, before, now] for period, (before, now) in cells)]
    harm = np.array([0, *(problem.harm[period, now] for period, (_, now) in cells)])
    assert_is_the_mean(problem.mean(values), harm[rng.gumbel(np.log(appeal), size=(100_000, 13)).argmax(axis=1)])


def test_the_lost_calls_are_those_of_a_truncated_poisson_count(rng):
    problem = Shifts(rng, 48)
    values = problem.sample(rng)
    crews = np.convolve(values["staff"], np.ones(8))
    blocked = poisson.pmf(crews, problem.calls) / poisson.cdf(crews, problem.calls)
    assert problem.mean(values) == pytest.approx(100 * np.average(blocked, weights=problem.calls))


def test_renewal_by_age_is_that_of_a_simulation(rng):
    problem = Maintenance(rng)
    hours, failed, _ = problem.renewal({"policy": "age", "age": 1500, "speed": 1, "service": 0})
    lives = problem.life * rng.weibull(problem.shape, 100_000)
    assert_is_the_mean(hours, np.minimum(lives, 1500))
    assert_is_the_mean(failed, lives < 1500)


@pytest.mark.parametrize("name", KINDS["rosters"])
def test_the_best_roster_is_allowed_and_no_transfer_improves_it(name):
    problem = problem_named(name, INSTANCES[0])
    staff, eye = np.array(problem.solve()["staff"]), np.eye(problem.size, dtype=int)
    assert staff.sum() == problem.total
    near = (staff + more - fewer for more, fewer in product(eye, eye))
    allowed = [each for each in near if each.min() >= FEWEST and each.max() <= MOST]
    assert problem.optimum == pytest.approx(min(problem.mean({"staff": each}) for each in allowed))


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
