"""`auto` where noise is slight beside the differences between systems."""

from random import Random

import numpy as np
import pytest

from seeker.rounds import Budget, Reply
from seeker.search import method_named
from seeker.search.context import Search
from seeker.search.metamodel.leading import Metamodels
from seeker.search.metamodel.local import LocalMetamodel
from seeker.search.metamodel.replicates import seems_deterministic
from seeker.search.tools.ellipsoid import steps_in_ellipsoid
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.common_seeds import Runs
from tests.support.problems import Problem, instance, rotation
from tests.support.searching import search_problem
from tests.support.studies import study_of

LEVELS = 100_001


def valley(number, deviation, delta):
    """Rotated and a little bent, with values up to a hundred million."""
    rng = np.random.default_rng(number)
    centre, axes = rng.integers(20_000, 80_000, 4), rotation(rng, 4) * np.geomspace(1, 1000, 4) / 10_000

    def true(x):
        z = (x - centre) @ axes
        return (z**2 * (1 + 0.2 * np.tanh(z))).sum()

    return Problem([LEVELS] * 4, true, 0, delta, deviation)


@pytest.mark.parametrize("number", range(2))
def test_it_reaches_the_noise_at_the_bottom_of_a_narrow_valley(number):
    problem = valley(number, deviation=1.0, delta=0.3)
    assert problem.gap(search_problem(method_named("auto"), problem, 250, number).pick) < 2


def test_a_deterministic_simulator_converges_and_is_seldom_run_again():
    problem = valley(2, deviation=0.0, delta=0.01)
    found = search_problem(method_named("auto"), problem, 400, 0)
    assert problem.gap(found.pick) < 1
    assert found.replications - found.systems <= 10


def test_with_many_variables_the_broad_model_leads_at_first_and_runs_an_exact_system_once(monkeypatch):
    monkeypatch.setattr(LocalMetamodel, "fit", lambda *_: pytest.fail("The local model led."))
    problem = Problem([1001] * 30, lambda x: np.abs(x - 300) @ np.geomspace(1, 100, 30), 0, 0.01, 0.0)
    search = Search(study_of(**problem.sections()).space, Random(0), problem.delta, 64)
    steps, reply, counts = method_named("auto")(search), None, []
    while len(search.samples) < 200:
        request = steps.send(reply)
        values = [-problem.true(np.array(point)) for point in request.systems]
        counts.append(request.count.max(initial=0))
        failed = np.zeros(len(values), bool)
        reply = Reply(np.repeat(values, request.count), request.count, failed, Budget(0.01, 5000))
    assert max(counts) > 1 == counts[-1]


def test_one_lucky_replication_does_not_draw_the_broad_model_from_the_bottom_of_a_bowl():
    rng, problem = np.random.default_rng(0), Problem([1001] * 2, None, 0, 0.3)
    points = [*map(tuple, rng.integers(1001, size=(60, 2)).tolist()), (600, 500)]
    values = np.repeat(-((np.array(points) - 400) ** 2).sum(axis=1) / 10_000, 2) + 0.1 * rng.normal(size=122)
    values[-1] += 2000
    search = Search(study_of(**problem.sections()).space, Random(0), problem.delta, 64)
    search.warm_up(points, Runs(np.full(61, 2), values, np.arange(122)), ())
    model = Metamodels(search, UnitCube(search), may_be_local=False).settled(points[-1])
    assert np.abs(np.array(model.predicted_optimum(0)) - 400).max() < 50


def test_amid_noise_the_broad_model_keeps_the_lead(monkeypatch):
    fits = []
    monkeypatch.setattr(LocalMetamodel, "fit", lambda *_: fits.append(1))
    assert search_problem(method_named("auto"), instance("8 hills, 5", 0), 150, 0).replications == 150
    assert not fits


class RareLosses(Problem):
    def simulate(self, point, seed):
        rng = Random(hash((seed, point)))
        return self.true(np.array(point, float)) + 30 * (rng.random() < 0.15), None


def test_rare_losses_are_not_taken_for_the_shape_of_a_deterministic_simulator(monkeypatch):
    """The first systems to run twice may well agree. It is by replicating odd values that the noise is found."""
    seemed_exact = []

    def fit(self, centre=None, usual=Metamodels.fit):
        seemed_exact[-1].append(seems_deterministic(self._search))
        return usual(self, centre)

    monkeypatch.setattr(Metamodels, "fit", fit)
    for seed in range(4):
        seemed_exact.append([])
        problem = RareLosses([1001] * 2, lambda x: np.abs(x - 400).sum() / 10, 0, 0.3)
        search_problem(method_named("auto"), problem, 150, seed)
    assert any(map(any, seemed_exact))
    assert not any(rounds[-1] for rounds in seemed_exact)


def test_steps_stay_in_a_valley_that_is_thinner_than_a_level_of_one_axis():
    variables = {"whole": {"min": 0, "max": 10}, "fine": {"min": 0, "max": 1, "increment": 1e-6}}
    cube = UnitCube(Search(study_of(variables=variables, simulator={"command": "unused"}).space, Random(0), 1, 1))
    centre, frame = np.array([[0.5, 0.5]]), np.array([[1000, 3], [-1000, 3]])
    places = steps_in_ellipsoid(cube, centre, frame, np.ones((200, 1)))
    assert len(np.unique(places[:, 0])) >= 3
    assert np.allclose(places, cube.snapped(places))
    assert np.abs(places[:, 0] - places[:, 1]).max() < 0.005
