"""Constraints on outputs, from the study file to the report."""

import importlib

import pytest

from seeker.errors import InputError
from tests.support.studies import (
    FEW,
    ROOT,
    exported,
    printing,
    result_of,
    seeker,
    study_of,
    write_files,
    write_study,
)

MODEL = """
from random import Random
def simulate(inputs):
    return {"delay": 600 / (inputs["x"] + 1) + 600 / (inputs["y"] + 1) + Random(inputs["seed"]).gauss(0, 2)}
"""


def staffing(folder, constraints, **sections):
    variables = {"x": {"min": 0, "max": 60}, "y": {"min": 0, "max": 60}}
    usual = {
        "variables": variables,
        "objective": {"minimize": "x + y"},
        "search": {"replications": 900},
        "selection": {"delta": 1},
    }
    simulator = {"python": "model.py:simulate"}
    return write_files(folder, {"model.py": MODEL}, simulator=simulator, constraints=constraints, **usual | sections)


@pytest.mark.parametrize(
    ("written", "bound", "at_most", "tolerance"),
    [
        ("delay <= 48", 48, True, 0.96),
        ("-50 <= delay", -50, False, 1),
        ("x < 9 and delay < 2 * limit", 10, True, 0.2),
        ({"mean": "delay >= x", "tolerance": 3}, 0, False, 3),
        ({"chance": "delay > 30", "at_most": "5%"}, 0.05, True, 0.01),
        ({"chance": "delay < 30", "at_least": 0.9}, 0.9, False, 0.02),
    ],
)
def test_reading(written, bound, at_most, tolerance):
    [constraint] = study_of(constraints=[written], parameters={"limit": 5}).output_constraints
    assert (constraint.bound, constraint.at_most, constraint.tolerance) == (bound, at_most, pytest.approx(tolerance))


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("delay <= 0", "needs a `tolerance`"),
        ("delay == 5", "<= or >="),
        ({"chance": "delay > 3"}, "at_most"),
        ({"chance": "delay > 3", "at_most": 5}, "between 0 and 1"),
        ({"chance": "delay > 3", "at_most": 0.05, "tolerance": 0.05}, "smaller"),
        ({"mean": "delay <= 3", "risk": 0.95}, "chance of being wrong"),
        ({"mean": "delay <= 3", "tolerence": 1}, "Did you mean `tolerance`"),
    ],
)
def test_refusals(written, cause):
    with pytest.raises(InputError, match=cause):
        study_of(constraints=[written])


def test_a_misspelt_variable_is_not_left_to_pass_for_an_output(tmp_path):
    study = write_study(
        tmp_path,
        variables={"buffer": {"min": 1, "max": 9}},
        simulator=printing("cost=1"),
        constraints=["bufer <= 5"],
    )
    assert "Did you mean `buffer`" in seeker("run", study, code=2).err


@pytest.mark.parametrize("method", ["auto", "genetic"])
def test_the_search_gets_from_an_infeasible_start_to_the_boundary(tmp_path, method):
    search = {"replications": 1200, "method": method, "start": [{"x": 0, "y": 0}]}
    result = result_of("run", staffing(tmp_path, ["delay <= 48"], search=search))
    x, y = result["best"]["variables"].values()
    assert 600 / (x + 1) + 600 / (y + 1) <= 48
    assert x + y <= 52  # 48 is on the bound, and 50 is the least with tolerance to spare
    [row] = result["best"]["constraints"]
    assert row["estimate"] < row["limit"] == pytest.approx(48 - row["margin"])
    assert (row["met"], result["guarantee"]["feasibility"]) == (True, "guaranteed")
    assert "meets the constraints" in result["statement"]


def test_a_chance_constraint(tmp_path):
    constraint = {"chance": "delay < 33", "at_least": 0.9, "tolerance": 0.04}
    study = staffing(
        tmp_path, [constraint], variables={"x": {"min": 20, "max": 40}, "y": {"values": [59]}}, selection={"delta": 0.5}
    )
    result = result_of("run", study)
    assert result["best"]["variables"]["x"] == 29  # a chance of 0.933; 28 has 0.876
    assert 0.9 <= result["best"]["constraints"][0]["limit"] < result["best"]["constraints"][0]["estimate"]


@pytest.mark.parametrize("procedure", ["race", "restart"])
def test_when_nothing_is_feasible_the_nearest_are_shown_and_a_relaxed_bound_reuses_the_data(tmp_path, procedure):
    sections = {"variables": FEW, "selection": {"delta": 0.5, "procedure": procedure}}
    result = result_of("run", staffing(tmp_path, ["delay <= 150"], **sections), code=4)
    assert (result["best"], result["stopped_by"], result["guarantee"]["met"]) == (None, "infeasible", False)
    assert (result["nearest"][0]["variables"]["x"], result["nearest"][0]["constraints"][0]["met"]) == (5, False)
    assert "violated" in seeker("report", tmp_path).out
    relaxed = result_of("resume", staffing(tmp_path, ["delay <= 210"], **sections))
    assert (relaxed["best"]["variables"]["x"], relaxed["replications"]["search"]) == (4, 20)
    assert ("outside this guarantee" in relaxed["statement"]) == (procedure == "restart")
    statuses = {row["x"]: row["status"] for row in exported(tmp_path, "--table", "systems")}
    assert statuses["2"] == "infeasible"
    assert statuses["3"] in ("infeasible", "no-margin")


def test_caps_carrying_on_and_the_other_commands(tmp_path, slow_time):
    study = staffing(tmp_path, ["delay <= 198"], variables=FEW, selection={"delta": 0.5})
    seeker("run", study, "--no-select")
    assert all(row["replications"] is not None for row in result_of("select", study, "--dry-run")["procedures"])
    capped = result_of("select", study, "--replications", 10, code=4)
    assert (capped["guarantee"]["scope"], capped["guarantee"]["feasibility"]) == ("finalists", "not-shown")
    assert result_of("select", study)["guarantee"]["met"]
    assert result_of("check", study)["constraints"][0]["std"] == pytest.approx(2, rel=0.35)
    evaluated = result_of("evaluate", study, "x=4", "y=7", "--half-width", 0.3)
    assert evaluated["constraints"][0]["estimate"] == pytest.approx(195, abs=0.5)
    assert evaluated["replications"] > 100


def test_the_staffing_study_finds_erlangs_answer(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "studies" / "staffing")
    exact_wait = importlib.import_module("queue_model").exact_wait
    assert (exact_wait(12, 10), exact_wait(13, 10)) == pytest.approx((0.2247, 0.0951), abs=1e-4)
    best = result_of("run", ROOT / "studies" / "staffing", "--db", tmp_path / "x.db")["best"]
    assert best["variables"] == {"servers": 13}
    assert best["outputs"]["wait"] == pytest.approx(0.0951, rel=0.3)


def test_the_searchs_best_is_not_called_lucky_when_a_constraint_ruled_it_out(tmp_path):
    model = "import os\ndef simulate(x, seed):\n    late = x == 2 and os.path.exists(__file__ + '.later')\n"
    model += "    return {'cost': x + seed % 3 / 10, 'delay': 50 * late + seed % 5}"
    sections = {"variables": FEW, "constraints": ["delay <= 10"], "selection": {"delta": 0.1}}
    study = write_files(tmp_path, {"model.py": model}, simulator={"python": "model.py:simulate"}, **sections)
    seeker("run", study, "--no-select")
    (tmp_path / "model.py.later").touch()
    notes = " ".join(result_of("select", study)["notes"])
    assert "but the constraints ruled it out (`infeasible`)" in notes
    assert "luck" not in notes
