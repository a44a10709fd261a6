"""The moves and the geometry of vectors, orders, log scales and conditional variables."""

from random import Random

import numpy as np
import pytest

from seeker.search import method_named
from seeker.search.context import Search
from seeker.search.methods.genetic import order_crossover
from seeker.search.tools.moves import reordered, transfers
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.kernels import distances
from seeker.study.declared import inverse
from tests.support.searching import search_problem
from tests.support.stated_problems import stated
from tests.support.studies import study_of


def cube_of(**variables):
    return UnitCube(Search(study_of(variables=variables, simulator={"command": "unused"}).space, Random(0), 1, 1))


def test_one_move_reaches_every_swap_and_insertion_and_stays_an_order():
    n, count = 5, 3000
    moved = reordered(np.random.default_rng(0), np.tile(np.arange(n), (count, 1)), np.ones(count, int))
    found = set(map(tuple, moved.tolist()))
    assert all(sorted(each) == list(range(n)) != list(each) for each in found)
    for first in range(n):
        for second in set(range(n)) - {first}:
            swapped, inserted = list(range(n)), list(range(n))
            swapped[first], swapped[second] = second, first
            inserted.insert(second, inserted.pop(first))
            assert {tuple(swapped), tuple(inserted)} <= found


@pytest.mark.parametrize("n", [1, 2, 3, 48])
def test_a_transfer_keeps_the_total(n):
    steps = transfers(np.random.default_rng(0), 500, n, keep_total=True)
    assert not steps.sum(axis=1).any()
    assert steps.any(axis=0).all() == (n > 1)


def test_order_crossover():
    mother, father = inverse([0, 1, 2, 3, 4, 5]), inverse([5, 3, 1, 0, 2, 4])
    assert inverse(order_crossover(mother, father, 2, 4)) == (5, 1, 2, 3, 0, 4)


def test_distances_on_a_log_scale_are_ratios():
    cube = cube_of(x={"min": 1, "max": 10**6, "scale": "log", "integer": True})
    points = [cube.space.locate({"x": 2 * 10**power}) for power in range(6)]
    assert np.diff(cube.of(points)[:, 0]) == pytest.approx(1 / 6, abs=1e-4)
    every = [(position,) for position in range(cube.space.grid_size)]
    assert cube.points(cube.of(every)) == every


@pytest.mark.parametrize("form", [{"min": 0, "max": 9}, {"choices": list("abcdefghij")}])
def test_there_is_no_distance_in_an_absent_variable(form):
    cube = cube_of(on={"values": [False, True]}, x=form | {"when": "on"})
    off, on = (cube.features(cube.of([(switch, level) for level in range(10)])) for switch in (0, 1))
    assert not distances(off, off).any()
    assert np.ptp(distances(off, on)) < 1e-12 < distances(on, on)[0, 1]


@pytest.mark.parametrize(
    ("method", "budget", "family", "size", "share"),
    [
        ("auto", 200, "changeovers", 10, 0.3),
        ("auto", 200, "shortage", 24, 0.15),
        ("auto", 200, "tuning", 8, 0.4),
        *((method, 1500, "layout", 12, 0.7) for method in ("genetic", "annealing", "tabu")),
        *((method, 1500, "shortage", 24, 0.7) for method in ("genetic", "annealing", "tabu")),
    ],
)
def test_it_leaves_a_share_of_the_gap_of_random_search(method, budget, family, size, share):
    problems = [stated(family, size, number) for number in range(2 if method == "auto" else 4)]
    own, random = (
        np.mean([problem.gap(search_problem(method_named(name), problem, budget, 1).pick) for problem in problems])
        for name in (method, "random")
    )
    assert own < share * random
