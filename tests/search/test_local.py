"""`auto` where noise is slight beside the differences between systems."""

from random import Random

import numpy as np
import pytest

from seeker.search import method_named
from seeker.search.context import Search
from seeker.search.metamodel.local import LocalMetamodel
from seeker.search.tools.ellipsoid import steps_in_ellipsoid
from seeker.search.tools.unit_cube import UnitCube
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


def test_amid_noise_the_broad_model_keeps_the_lead(monkeypatch):
    fits = []
    monkeypatch.setattr(LocalMetamodel, "fit", lambda *_: fits.append(1))
    assert search_problem(method_named("auto"), instance("8 hills, 5", 0), 150, 0).replications == 150
    assert not fits


class RareLosses(Problem):
    """Smooth and all but exact, but for a loss of 50 whose chance rises to a fifth across the smooth optimum."""

    def simulate(self, point, seed):
        smooth, risk = self.parts(np.array(point, float))
        rng = Random(hash((seed, point)))
        return smooth + 50 * (rng.random() < risk) + 0.05 * rng.gauss(), None

    @staticmethod
    def parts(x):
        return (((x - 500) / 100) ** 2).sum(), 0.2 / (1 + np.exp((500 - x[0]) / 40))


def test_rare_losses_are_not_taken_for_the_shape_of_a_calm_simulator():
    def true(x):
        return np.dot(RareLosses.parts(x), [1, 50])

    problem = RareLosses([1001] * 3, true, min(true(np.array([x, 500, 500])) for x in range(1001)), 0.3)
    gaps = [problem.gap(search_problem(method_named("auto"), problem, 1000, seed).pick) for seed in range(2)]
    assert np.mean(gaps) < problem.gap((500, 500, 500)) / 2


def test_steps_stay_in_a_valley_that_is_thinner_than_a_level_of_one_axis():
    variables = {"whole": {"min": 0, "max": 10}, "fine": {"min": 0, "max": 1, "increment": 1e-6}}
    cube = UnitCube(Search(study_of(variables=variables, simulator={"command": "unused"}).space, Random(0), 1, 1))
    centre, frame = np.array([[0.5, 0.5]]), np.array([[1000, 3], [-1000, 3]])
    places = steps_in_ellipsoid(cube, centre, frame, np.ones((200, 1)))
    assert len(np.unique(places[:, 0])) >= 3
    assert np.allclose(places, cube.snapped(places))
    assert np.abs(places[:, 0] - places[:, 1]).max() < 0.005
