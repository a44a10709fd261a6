"""Quick versions of what the benchmarks `search` and `methods` measure."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import check_grad

from seeker.search import method_named
from seeker.stats.gaussian_process import GaussianProcess
from seeker.stats.kernels import Observations
from seeker.stats.regressors import no_terms
from tests.support.problems import instance
from tests.support.searching import search_problem
from tests.support.studies import exported, result_of, seeker, write_files

BOWL = "coupled bowl, 8 variables"
MEANT_FOR = {
    "auto": "categories move the optimum, 6",
    "surrogate": "25 peaks, 2",
    "evolution": "sharp ridge, 6",
    "response-surface": BOWL,
    "genetic": "categories move the optimum, 6",
    "annealing": "flat with cliffs, 4",
    "tabu": "categories move the optimum, 6",
    "scatter": "sharp ridge, 6",
    "simplex": "sharp ridge, 6",
    "pattern": BOWL,
    "gradient": BOWL,
}


@pytest.mark.parametrize("name", MEANT_FOR)
def test_each_method_beats_random_search_where_it_is_meant_to(name):
    budget, runs = (250, 2) if name in ("auto", "surrogate", "evolution", "response-surface") else (800, 5)
    problems = [instance(MEANT_FOR[name], number) for number in range(runs)]
    own, random = (
        np.mean([problem.gap(search_problem(method_named(method), problem, budget, 1).pick) for problem in problems])
        for method in (name, "random")
    )
    assert own < 0.6 * random


def observations(rng):
    features = rng.random((40, 3))
    values = np.sin(4 * features[:, 0]) + features[:, 1] ** 2
    rounds = np.arange(40) // 8
    overlap = (rounds[:, None] == rounds).astype(float)
    noisy = values + 3 * rng.normal(size=5)[rounds] + 0.01 * rng.normal(size=40)
    return Observations(features, noisy, np.ones(40, int), overlap, rng.random(40), 9.0, 3), values


@pytest.mark.parametrize("terms", [no_terms, lambda features, centre: [np.sin(4 * features), features - centre]])
def test_the_process_has_the_right_gradient_and_sees_through_each_rounds_luck(terms):
    data, truth = observations(np.random.default_rng(1))
    process = GaussianProcess(np.arange(3), np.full(3, np.nan), terms=terms)
    process.fit(data, data.features[0], steps=0)
    assert (
        check_grad(lambda p: process._loss(p)[0], lambda p: process._loss(p)[1], process._parameters, epsilon=1e-6)
        < 1e-3
    )
    process.fit(data, data.features[0], steps=60)
    assert np.std(process.mean(data.features) - truth) < 0.1 * np.std(data.values - truth)


MODEL = """
from random import Random
def simulate(inputs):
    x, y = inputs["x"], inputs["y"]
    if inputs.get("crashes") and x + y < 90:
        raise RuntimeError
    noise = Random(inputs["seed"]).gauss
    cost = ((x - 30) ** 2 + (y - 40) ** 2) / 50 + noise()
    return {"cost": cost, "d_x": (x - 30) / 25 + noise(0, 0.1), "d_y": (y - 40) / 25}
"""


def function_study(folder, files=None, **sections):
    usual = {"variables": {name: {"min": 0, "max": 100} for name in "xy"}, "simulator": {"python": "model.py:simulate"}}
    return write_files(folder, {"model.py": MODEL} | (files or {}), **usual | {"selection": {"delta": 0.2}} | sections)


def test_auto_learns_to_avoid_a_region_that_crashes(tmp_path):
    """The optimum lies inside it, so the model keeps pointing there."""
    study = function_study(tmp_path, parameters={"crashes": 1}, search={"replications": 300})
    best = result_of("run", study, "--no-select")["best"]["variables"]
    assert np.mean([row["status"] != "ok" for row in exported(study)[150:]]) < 0.25
    assert np.hypot(best["x"] - 40, best["y"] - 50) < 6


def test_auto_starts_warm(tmp_path):
    study = function_study(tmp_path, search={"replications": 100, "method": "random"})
    seeker("run", study, "--no-select")
    function_study(tmp_path, search={"replications": 130})
    best = result_of("resume", study, "--no-select")["best"]["variables"]
    assert np.hypot(best["x"] - 30, best["y"] - 40) < 3


def test_auto_spends_little_on_corners(tmp_path):
    variables = {name: {"min": 0, "max": 100} for name in "xyabcdefgh"}
    study = function_study(tmp_path, variables=variables, search={"replications": 100})
    seeker("run", study, "--no-select")
    assert sum(all(row[name] in ("0", "100") for name in variables) for row in exported(study)) < 10


@pytest.mark.parametrize("estimator", ["spsa", "differences", "reported"])
def test_gradient_estimators(tmp_path, estimator):
    study = function_study(
        tmp_path, search={"replications": 300, "method": {"name": "gradient", "estimator": estimator}}
    )
    best = result_of("run", study, "--no-select")["best"]["variables"]
    assert np.hypot(best["x"] - 30, best["y"] - 40) < 4


def test_a_derivative_that_is_not_reported_is_named(tmp_path):
    method = {"name": "gradient", "estimator": "reported", "prefix": "slope_"}
    assert (
        "`slope_x`"
        in seeker("run", function_study(tmp_path, search={"replications": 99, "method": method}), code=2).err
    )


def test_a_sample_path_beats_random_and_genetic_on_common_seeds():
    bowls = [replace(instance("coupled bowl, 8 variables", number), correlation=0.9) for number in range(100, 108)]
    gaps = {
        name: [bowl.gap(search_problem(method_named(name), bowl, 400, seed).pick) for seed, bowl in enumerate(bowls)]
        for name in ("sample-path", "random", "genetic")
    }
    assert sum(gaps["sample-path"]) < min(sum(gaps["random"]), sum(gaps["genetic"])) / 3
