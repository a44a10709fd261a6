"""Searching where the objective, or a constraint, is a condition that hardly any system ever meets."""

import re
from random import Random
from statistics import NormalDist

import numpy as np
import pytest

from seeker.search.context import Search
from seeker.search.guidance import Guidance
from seeker.search.metamodel.appraising import appraise
from seeker.search.metamodel.leading import Metamodels
from seeker.search.metamodel.replicates import seems_deterministic
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.common_seeds import Runs
from seeker.stats.feasibility import Limit
from seeker.study.expressions.expression import Expression
from seeker.study.expressions.margins import Requirements
from tests.support import yields
from tests.support.studies import exported, result_of, seeker, study_of, write_files

MODEL = """
from random import Random
def simulate(inputs):
    x, y, noise = inputs["x"], inputs["y"], Random(inputs["seed"]).gauss
    if x < inputs.get("crashes_below", 0):
        raise RuntimeError
    return {"total": x + y + 2 * noise(), "product": x * y * (1 + 0.005 * noise()), "grade": "a" if x > y else "b"}
"""
SPECIFICATION = "abs(total - 900) <= 5 and 138000 <= product <= 142000"


def true_chance(variables):
    x, y = variables["x"], variables["y"]
    total, product = NormalDist(x + y, 2), NormalDist(x * y, 0.005 * x * y + 1e-9)
    return (total.cdf(905) - total.cdf(895)) * (product.cdf(142_000) - product.cdf(138_000))


def study(folder, files=None, **sections):
    usual = {
        "variables": {name: {"min": 0, "max": 1000} for name in "xy"},
        "simulator": {"python": "model.py:simulate"},
        "objective": {"maximize": SPECIFICATION},
        "search": {},
        "selection": {} if "budget" in sections else {"delta": 0.05},
    }
    return write_files(folder, {"model.py": MODEL} | (files or {}), **usual | sections)


def test_a_filters_yield_is_found_and_reported_as_it_was_written():
    problem = yields.instance("low-pass filter, 4", 0)
    assert problem.share_that_ever_pass(500) < 0.01
    best = yields.whole_study(problem, 700, seed=0)["best"]
    true = problem.true_yield(problem.design(best["variables"]))
    assert true > problem.true_yield(problem.good) - 0.1
    assert 0 <= best["interval"][0] <= true <= best["interval"][1] + 0.01


@pytest.mark.parametrize("objective", [{"maximize": SPECIFICATION}, {"minimize": f"not ({SPECIFICATION})"}])
def test_either_direction_passes_and_stores_only_0_and_1(tmp_path, objective):
    path = study(tmp_path, objective=objective, search={"replications": 200})
    result = result_of("run", path, "--no-select")
    assert true_chance(result["best"]["variables"]) > 0.85
    assert result["search"]["visited"] == result["systems"]  # on whichever of a round's seeds they ran
    assert {float(row["objective"]) for row in exported(path)} == {0, 1}


def test_failures_and_comparisons_without_a_margin_do_not_mislead(tmp_path):
    simulator = {"python": "model.py:simulate", "on_failure": {"penalty": 0}}
    objective = {"maximize": f"{SPECIFICATION} and (1 if x > y else 0) == 1"}
    path = study(tmp_path, simulator=simulator, objective=objective, parameters={"crashes_below": 150}, budget=250)
    best = result_of("run", path)["best"]["variables"]
    assert best["x"] > best["y"] and true_chance(best) > 0.8


def test_a_later_stage_starts_from_the_stored_margins(tmp_path):
    seeker("run", study(tmp_path, search={"replications": 100, "method": "random"}), "--no-select")
    path = study(tmp_path, search={"replications": 190})
    assert true_chance(result_of("resume", path, "--no-select")["best"]["variables"]) > 0.8


def test_a_chance_that_random_systems_never_have_is_reached(tmp_path):
    constraint = {"chance": "abs(total - 900) <= 20 and abs(product - 140000) <= 8000", "at_least": 0.9}
    path = study(tmp_path, objective={"minimize": "y"}, constraints=[constraint], search={"replications": 200})
    best = result_of("run", path, "--no-select")["best"]["variables"]
    assert abs(best["x"] + best["y"] - 900) < 20 and abs(best["x"] * best["y"] - 140_000) < 8000


def test_the_cheapest_design_with_a_rare_chance_is_on_its_bound():
    problem = yields.instance("coil spring, 3", 1)
    wanted = round(problem.true_yield(problem.good) - 0.2, 2)
    sections = {"objective": {"minimize": "coil"}, "constraints": [{"chance": problem.condition, "at_least": wanted}]}
    best = yields.whole_study(problem, 300, seed=0, **sections)["best"]["variables"]
    assert abs(problem.true_yield(problem.design(best)) - wanted) < 0.2 and best["coil"] < problem.good[1]


def test_a_chance_that_nearly_always_holds_is_not_taken_for_a_deterministic_simulator():
    space = study_of(variables={"x": {"min": 0, "max": 9}}, simulator={"command": "unused"}).space
    for excess, is_exact in ((np.full(10, -0.05), False), (-np.arange(10.0) // 2, False), (np.arange(10.0) // 2, True)):
        search = Search(space, Random(0), 1, 1, limits=(Limit(0.01, 0.05),))
        runs = Runs(np.full(5, 2), np.arange(10.0) // 2, np.arange(10), excess[:, None])
        search.warm_up([(x,) for x in range(5)], runs, ())
        assert seems_deterministic(search) == is_exact


def test_failures_count_as_much_as_passes_in_the_model_of_a_chance():
    space = study_of(variables={"x": {"min": 0, "max": 299}}, simulator={"command": "unused"}).space
    search, failed = Search(space, Random(0), 1, 1, limits=(Limit(0.01, 0.05, 0.05),)), np.arange(300) % 10 < 3
    np.random.default_rng(0).shuffle(failed)
    runs = Runs(np.ones(300, int), np.arange(300.0), np.arange(300), failed[:, None] - 0.05)
    search.warm_up([(x,) for x in range(300)], runs, ())
    cube = UnitCube(search)
    model = Metamodels(search, cube, may_be_local=False).settled((150,))
    predicted = model.excess_forecast(cube.of(list(search.samples)))[0]
    assert predicted.mean() == pytest.approx(0.3 - 0.05, abs=3 * (0.3 * 0.7 / 300) ** 0.5)


@pytest.mark.parametrize(("favourite", "stays_first"), [(23, True), (36, False)])
def test_the_favourite_stays_first_unless_others_are_far_likelier_to_pass(favourite, stays_first):
    """System x passes if abs(x / 10 - 2 + noise) <= 1.5, so 20 is the best."""
    space = study_of(variables={"x": {"min": 0, "max": 40}}, simulator={"command": "unused"}).space
    offsets = np.repeat(np.arange(41) / 10 - 2, 20) + np.random.default_rng(0).normal(size=820)
    margins = 1.5 + np.outer(offsets, [-1, 1])
    runs = Runs(np.full(41, 20), (margins >= 0).all(axis=1).astype(float), np.arange(820), margins=margins)
    search = Search(space, Random(0), 0, 1, guidance=Guidance([Requirements.of(Expression("abs(y) <= 1.5"), True)]))
    first = appraise(search, [(x,) for x in range(41)], runs, favourite).favourite
    assert (first == favourite) == stays_first and abs(first - 20) <= 3


@pytest.mark.parametrize("seeds", ["common", "independent"])
def test_a_search_for_a_chance_sees_many_seeds_and_none_twice_in_one_system(tmp_path, seeds):
    path = study(tmp_path, search={"replications": 200}, seeds=seeds)
    seeker("run", path, "--no-select")
    rows = exported(path)
    assert len({row["seed"] for row in rows}) > 40
    assert len({(row["system"], row["seed"]) for row in rows}) == len(rows) == 200


def test_the_pick_that_never_passed_is_the_nearest_to_passing(tmp_path):
    path = study(tmp_path, objective={"maximize": "total > 2100"}, budget=80)
    best = result_of("run", path)["best"]["variables"]
    assert best["x"] + best["y"] > 1950


def test_a_condition_that_nothing_meets_is_said_so_and_one_that_few_meet_is_not(tmp_path):
    def warnings(name, objective):
        return " ".join(result_of("run", study(tmp_path / name, objective=objective, budget=150))["warnings"])

    assert "never met" in warnings("most", {"maximize": "total < -100"})
    assert "never met" in warnings("least", {"minimize": "total > -100"})
    assert not re.search("never met|scored the same", warnings("few", {"maximize": SPECIFICATION}))


OWN = """
def own(search):
    yield from search.replicate(search.unvisited(20), 2)
    assert {sample.mean for sample in search.samples.values()} == {0}
"""


def test_a_users_own_method_sees_the_objective_as_it_is(tmp_path):
    path = study(tmp_path, {"own.py": OWN}, search={"replications": 100, "method": "own.py:own"})
    seeker("run", path, "--no-select")
    assert not np.any([float(row["objective"]) for row in exported(path)])


@pytest.mark.parametrize("objective", [{"maximize": "total > -100"}, {"minimize": "total < -100"}])
def test_passing_every_time_does_not_show_a_chance_of_one(tmp_path, objective):
    result = result_of("run", study(tmp_path, objective=objective, search={"method": "random"}, budget=100))
    best, rule_of_three = result["best"], 1 - 0.05 ** (1 / result["best"]["replications"])
    assert np.ptp(best["interval"]) > rule_of_three and result["guarantee"]["delta"] > rule_of_three
