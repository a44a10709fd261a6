"""`seeker sensitivity`, with real workers and a real database."""

from collections import Counter

import pytest
import yaml

import seeker as api
from seeker.engine.commands.sensitivity import sensitivity
from seeker.engine.observer import Observer
from seeker.engine.opening.location import Location
from seeker.engine.options import Options
from tests.support.studies import database_of, exported, query, result_of, seeker, without_times, write_files

VARIABLES = {name: {"min": 0, "max": 10} for name in "abcdef"}
MODEL = """from random import Random
def f(i):
    noise = Random(i["seed"]).gauss(0, 5) + Random(str([i[name] for name in sorted(i) if name != "id"])).gauss(0, 0.2)
    return {"cost": (%s) + noise, "delay": i.get("c") or 0}
"""


def study_of(folder, cost="i['a'] - 0.5 * i['b']", **sections):
    usual = {"variables": VARIABLES, "simulator": {"python": "m.py:f"}, "selection": {"delta": 1}}
    usual["search"] = {"replications": 30, "method": "random"}
    return write_files(folder, {"m.py": MODEL % cost}, **usual | sections)


def effects_of(found):
    return {" ".join(each["variables"]): each for each in found["effects"]}


@pytest.mark.parametrize("direction", ["minimize", "maximize"])
def test_effects_are_changes_in_the_objective_largest_first(tmp_path, direction):
    found = result_of("sensitivity", study_of(tmp_path, objective={direction: "cost"}))
    assert [(each["variables"], each["matters"]) for each in found["effects"][:2]] == [(["a"], True), (["b"], True)]
    assert [each["effect"] for each in found["effects"]] == pytest.approx([10, -5, 0, 0, 0, 0], abs=0.3)
    assert (found["replications"], found["fix"]) == (64, dict.fromkeys("cdef", 5))


@pytest.mark.parametrize("seeds", ["common", "independent"])
def test_it_is_stored_extended_and_all_of_it_reaches_the_search(tmp_path, seeds):
    study = study_of(tmp_path, variables={name: VARIABLES[name] for name in "abc"}, seeds=seeds)
    first = result_of("sensitivity", study)
    assert result_of("sensitivity", study)["effects"] == first["effects"]
    stored = len(exported(study))
    assert result_of("sensitivity", study, "--replications", 128)["replications"] == 128
    rows = exported(study)
    assert stored <= 64 < len(rows) <= 128 + 8  # the runs in the middle may be other ones
    assert {row["phase"] for row in rows} == {"sensitivity"}
    counted = {row["system"]: int(row["replications"]) for row in exported(study, "--table", "systems")}
    assert counted == Counter(row["system"] for row in rows)
    result = result_of("run", study, "--no-select")
    assert result["replications"] == {"search": 30, "selection": 0, "failed": 0, "sensitivity": len(rows)}
    [(searched, screened)] = query(study, "SELECT max(stage), min(stage) FROM replications")
    assert searched > screened


def test_an_interrupted_one_goes_on_to_the_same_result(tmp_path):
    class Stops(Observer):
        def update(self, progress):
            self.interrupted = progress.replications > 0

    whole, stopped = study_of(tmp_path / "whole"), study_of(tmp_path / "stopped")
    assert sensitivity(Location(database_of(stopped), stopped), Options(Stops()), "factorial", None, {}) is None
    assert 0 < len(exported(stopped)) < 64
    assert result_of("sensitivity", stopped)["effects"] == result_of("sensitivity", whole)["effects"]
    assert without_times(exported(stopped)) == without_times(exported(whole))


def test_the_lines_that_it_prints_fix_the_variables(tmp_path):
    more = {"rule": {"choices": ["it's", "on"]}, "v": {"min": 1, "max": 3, "size": 2, "when": "rule == 'on'"}}
    study = study_of(tmp_path, variables=VARIABLES | more)
    printed = seeker("sensitivity", study, "--replications", 200).out
    assert "\u2588" in printed
    lines = yaml.safe_load("\n".join(line for line in printed.splitlines() if line.startswith("  ") and ": {" in line))
    assert lines.keys() == {"c", "d", "e", "f", "rule", "v"}
    study_of(tmp_path, variables=VARIABLES | lines)
    best = result_of("run", study, "--no-select")["best"]["variables"]
    assert (best["c"], best["rule"], best["v"]) == (5, "on", [2, 2])


@pytest.mark.parametrize("design", ["factorial", "frequency"])
def test_no_run_breaks_a_constraint(tmp_path, design):
    study = study_of(tmp_path, constraints=["a + b <= 12", "c <= d", "e + f == 10"])
    found = result_of("sensitivity", study, "--design", design, "--replications", 64)
    rows = [{name: int(row[name]) for name in VARIABLES} for row in exported(study)]
    assert all(v["a"] + v["b"] <= 12 and v["c"] <= v["d"] and v["e"] + v["f"] == 10 for v in rows)
    (_, a), (_, b) = found["tried"]["a"], found["tried"]["b"]
    assert (a + b, found["held"]) == (12, ["e", "f"])
    assert min(a, b) >= 4
    assert "cannot change alone without breaking `e + f == 10`" in found["notes"][0]
    if design == "factorial":
        assert effects_of(found)["a"]["effect"] == pytest.approx(a, abs=0.3)


def test_a_variable_that_moves_a_constrained_output_or_another_objective_is_kept(tmp_path):
    found = result_of("sensitivity", study_of(tmp_path / "one", constraints=["delay >= 4"]))
    assert (found["constraints"]["delay >= 4"]["effects"][0]["effect"], set(found["fix"])) == (
        pytest.approx(10),
        set("def"),
    )
    objectives = {"cost": {"minimize": "cost", "delta": 1}, "late": {"maximize": "delay", "delta": 1}}
    study = study_of(tmp_path / "two", objective=None, selection={}, objectives=objectives)
    assert set(result_of("sensitivity", study)["fix"]) == set("def")
    assert set(result_of("sensitivity", study, "--delta", "late=20")["fix"]) == set("cdef")


@pytest.mark.parametrize(
    ("sections", "flags", "message"),
    [
        ({"constraints": ["a + b + c + d + e + f == 30"]}, (), "cannot change alone"),
        ({"variables": {"a": {"permutation": ["x", "y"]}}}, (), "an order has no ends"),
        ({"simulator": {"external": True}, "search": {"replications": 30}}, (), "cannot start"),
        ({}, ("--replications", 10), "Try --replications 64"),
        ({}, ("--replications", 1), "Try --replications 64"),
        ({}, ("--replications", 10, "--design", "frequency"), "Try --replications 256"),
        ({}, ("--delta", 0), "--delta"),
    ],
)
def test_what_cannot_be_done_is_said_before_anything_is_stored(tmp_path, sections, flags, message):
    study = study_of(tmp_path, **sections)
    assert message in seeker("sensitivity", study, *flags, code=2).err
    assert not database_of(study).exists()


def test_failures_are_traced_to_their_variables(tmp_path):
    some = study_of(tmp_path / "some", "1 / (i['c'] + i['d'] + i['e'] < 30)")
    assert "All of them have c=10, d=10, e=10." in result_of("sensitivity", some, "--replications", 200)["warnings"][0]
    assert "All of them have c=0." in seeker("sensitivity", study_of(tmp_path / "half", "1 / i['c']"), code=2).err


def test_a_finished_study_keeps_its_statement(tmp_path):
    study = study_of(tmp_path, selection={"delta": 20})
    before = result_of("run", study)
    seeker("sensitivity", study)
    after = result_of("report", study)
    assert (after["state"], after["guarantee"]) == ("finished", before["guarantee"])
    assert "not counting" in after["statement"]


def test_from_python(tmp_path):
    study = {"variables": VARIABLES, "objective": {"maximize": "value"}, "budget": 50}
    found = api.sensitivity(study, simulate=lambda a, b: 3 * a + b / 100, db=tmp_path / "a.db")
    assert (found["delta"], found["requested_delta"]) == (pytest.approx(3), None)
    assert [each["variables"] for each in found["effects"] if each["matters"]] == [["a"]]
    with pytest.raises(api.SeekerError, match="'factorial' or 'frequency'"):
        api.sensitivity(study, design="sobol")


def test_a_variable_that_limits_another_is_kept_free(tmp_path):
    variables = VARIABLES | {"b": VARIABLES["b"] | {"when": "f > 5"}, "v": {"min": 0, "max": 1, "size": 2}}
    cost = "i['a'] + (5 if i['b'] is None else i['b']) + 5 * i['v'][0]"
    study = study_of(tmp_path, cost, variables=variables, constraints=["a <= c + 5"])
    found = result_of("sensitivity", study, "--replications", 200)
    assert set(found["fix"]) == {"d", "e"}
    assert "Keep c, f, v[1] free" in found["advice"]


def test_it_warns_of_penalties_and_of_no_noise(tmp_path):
    simulator = {"python": "m.py:f", "on_failure": {"penalty": 1000}}
    warnings = result_of("sensitivity", study_of(tmp_path / "a", "1 / i['c']", simulator=simulator))["warnings"]
    assert "The penalty stands in for" in warnings[0]
    exact = study_of(tmp_path / "b", objective={"minimize": "delay"})
    assert "no noise" in result_of("sensitivity", exact)["warnings"][0]


def test_a_changed_model_can_start_afresh(tmp_path):
    seeker("sensitivity", study_of(tmp_path))
    study = study_of(tmp_path, "i['c']", parameters={"p": 1})
    assert "Use --fresh to start again" in seeker("sensitivity", study, code=2).err
    assert result_of("sensitivity", study, "--fresh")["effects"][0]["variables"] == ["c"]


@pytest.mark.parametrize(("replications", "tried"), [(24, "ends were"), (64, "ends and their middles were")])
def test_the_advice_names_only_what_was_tried(tmp_path, replications, tried):
    assert (
        f"Only their {tried}" in result_of("sensitivity", study_of(tmp_path), "--replications", replications)["advice"]
    )
