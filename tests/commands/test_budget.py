"""One budget, and the pick against today's system, through the commands."""

import re

import pytest

import seeker as api
from tests.support.studies import (
    FEW,
    bowl_with,
    exported,
    query,
    result_of,
    seeker,
    start,
    wait_until,
    without_times,
    write_files,
    write_study,
)

TODAY = {"x": 8, "y": 7}  # 25 above the optimum
ALL_IN = {"search": {"method": "genetic"}, "selection": None, "budget": 100, "current": TODAY}


def budgeted(folder, **sections):
    return write_study(folder, **ALL_IN | sections)


def true_cost(variables):
    return (variables["x"] - 3) ** 2 + (variables["y"] - 7) ** 2


def stored(study):
    return query(study, "SELECT count(*) FROM replications")[0][0]


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    study = budgeted(tmp_path_factory.mktemp("budget"), search=None)
    return study, result_of("run", study)


def test_a_budget_buys_a_statement_over_finalists(finished):
    study, result = finished
    guarantee = result["guarantee"]
    assert result["replications"] == {"search": 80, "selection": 20, "failed": 0}
    assert (guarantee["met"], guarantee["scope"], guarantee["requested_delta"]) == (True, "finalists", None)
    assert result["best"]["id"] in guarantee["finalists"]
    assert len(guarantee["finalists"]) == guarantee["systems"] < result["search"]["visited"]
    assert "judged by the search alone" in result["statement"]
    assert any("Only 10 fresh replications" in warning for warning in result["warnings"])
    assert result["search"]["possible"] == 441
    rows = exported(study, "--table", "systems")
    assert sorted(int(row["system"]) for row in rows if row["status"] != "visited") == guarantee["finalists"]
    assert all(float(row["cost"]) == pytest.approx(float(row["mean"])) for row in rows)
    first = next(n for n, row in enumerate(exported(study), 1) if int(row["system"]) == result["best"]["id"])
    assert result["search"]["pick_found_at"] == first


@pytest.mark.parametrize("format", ["table", "markdown", "html"])
def test_every_form_opens_with_the_gain(finished, format):
    study, result = finished
    text = seeker("report", study, "--format", format).out.rpartition("<main>")[2]
    low, high = map(float, re.search(r"better than today \(95% interval (\S+) to (\S+)\)", text[:400]).groups())
    assert low <= result["improvement"]["interval"][0] < result["improvement"]["interval"][1] <= high
    assert "Next: " in text


@pytest.mark.parametrize("objective", [{"minimize": "cost"}, {"maximize": "gain"}])
@pytest.mark.parametrize("today", [{"x": 8.5, "y": 7}, {"x": 30, "y": 7}, {"x": 20, "y": 20}])
def test_todays_system_need_not_be_allowed(tmp_path, objective, today):
    study = budgeted(tmp_path, objective=objective, current=today, constraints=["x + y <= 30"])
    result = result_of("run", study)
    improvement, best = result["improvement"], result["best"]
    assert stored(study) <= 100
    assert improvement["mean"] == pytest.approx(true_cost(today) - true_cost(best["variables"]), abs=1.5)
    assert improvement["mean"] == pytest.approx(abs(improvement["current"]["mean"] - best["mean"]))
    assert improvement["percent"] == pytest.approx(100 * improvement["mean"] / abs(improvement["current"]["mean"]))
    assert improvement["current"]["id"] not in result["guarantee"]["finalists"]
    assert not any("no longer allows" in note for note in result["notes"])
    seeker("export", study, "--output", tmp_path / "runs.csv")
    assert result_of("import", study, tmp_path / "runs.csv")["replications"] == 0


def test_todays_system_without_a_budget_and_when_it_is_the_pick(tmp_path):
    study = write_study(tmp_path, variables=FEW, current={"x": 3, "y": 7}, selection={"delta": 0.3})
    result = result_of("run", study)
    assert (result["guarantee"]["scope"], result["improvement"]["interval"]) == ("whole-space", [0, 0])
    assert "keep what you run today" in seeker("report", study).out


def test_a_pick_on_few_replications_is_not_called_settled(tmp_path):
    study = budgeted(tmp_path, variables=FEW | {"x": {"min": 3, "max": 4}}, current=None, budget=30)
    result = result_of("run", study)
    assert result["best"]["replications"] < 30
    checked = result_of("select", study, *result["next_step"]["command"].split()[2:])
    assert not any("fresh replications" in warning for warning in checked["warnings"])
    assert checked["replications"]["selection"] >= 60


def test_a_current_system_that_fails_costs_only_the_gain(tmp_path):
    files = {"m.py": "def f(x, seed):\n    return {'cost': (seed % 7) / 7 + 1 / (x - 1)}"}
    sections = {"simulator": {"python": "m.py:f"}, "current": {"x": 1, "y": 7}, "budget": 60}
    result = result_of("run", study := write_files(tmp_path, files, **ALL_IN | sections))
    assert (result["guarantee"]["met"], result["improvement"]) == (True, None)
    assert any("current system failed" in warning for warning in result["warnings"])
    assert stored(study) <= 60


@pytest.mark.parametrize("budget", [8, 21, 47])
def test_tiny_budgets_are_kept_and_buy_a_statement(tmp_path, budget):
    result = result_of("run", study := budgeted(tmp_path), "--budget", budget)
    assert stored(study) <= budget
    assert result["guarantee"]["delta"] is not None
    assert result["improvement"]["replications"] >= 2


def test_a_delta_out_of_reach_is_not_met_and_resume_spends_no_more(tmp_path):
    study = budgeted(tmp_path, selection={"delta": 0.01})
    assert any("unlikely to buy delta 0.01" in warning for warning in result_of("check", study)["warnings"])
    result = result_of("run", study, code=4)
    assert (result["guarantee"]["scope"], result["stopped_by"]) == ("finalists", "replications")
    assert result["guarantee"]["delta"] is not None
    assert result_of("resume", study, code=4) == result
    assert stored(study) <= 100


def test_a_delta_within_reach_is_met_and_the_rest_is_saved(tmp_path):
    study = budgeted(tmp_path, variables=FEW, selection={"delta": 1}, budget=5000)
    guarantee = result_of("run", study)["guarantee"]
    assert (guarantee["met"], guarantee["scope"], guarantee["delta"]) == (True, "whole-space", 1)
    assert stored(study) < 300


def test_a_cheap_selection_hands_its_share_back(tmp_path):
    wide = {name: {"min": 0, "max": 100} for name in "xy"}
    study = budgeted(tmp_path, variables=wide, objective={"minimize": "x + y"}, budget=600, current=None)
    result = result_of("run", study)
    assert result["replications"]["search"] > 540
    assert stored(study) <= 600


def test_added_budget_widens_the_field_and_reuses_the_final(tmp_path):
    space = {"x": {"min": 1, "max": 5}, "y": {"min": 6, "max": 9}}
    study = budgeted(tmp_path, variables=space, budget=130, objective={"minimize": "cost - (x-3)^2 - (y-7)^2"})
    before = result_of("run", study)
    after = result_of("resume", study, "--budget", 400)
    assert before["guarantee"]["systems"] < after["guarantee"]["systems"]
    assert after["replications"]["search"] == before["replications"]["search"]
    assert 480 < after["replications"]["search"] + after["replications"]["selection"] == stored(study) <= 530


def test_a_tiny_addition_does_not_cost_the_statement(tmp_path):
    before = result_of("run", study := budgeted(tmp_path))
    assert result_of("resume", study, "--budget", 7) == before
    seeker("resume", study, "--budget", 8)
    assert 110 < stored(study) <= 115


def test_a_tiny_addition_does_not_cap_the_next_selection(tmp_path):
    seeker("run", study := budgeted(tmp_path))
    seeker("resume", study, "--budget", 7)
    assert result_of("select", study)["guarantee"]["delta"] is not None
    assert stored(study) > 107


def test_a_budget_that_is_raised_spends_the_difference(tmp_path):
    study = budgeted(tmp_path)
    seeker("run", study)
    seeker("resume", budgeted(tmp_path, budget=300))
    assert 280 < stored(study) <= 300
    budgeted(tmp_path, budget=300, objective={"minimize": "cost + x"})
    result = result_of("resume", study)
    assert (result["guarantee"], stored(study) <= 300) == (None, True)
    assert result["next_step"]["command"].startswith("seeker resume --budget")


def test_a_killed_run_keeps_its_budget_and_its_answer(tmp_path):
    slow = bowl_with(nap=0.01)
    study, calm = budgeted(tmp_path / "killed", simulator=slow), budgeted(tmp_path / "calm")
    process = start("run", study, "--workers", 1)
    wait_until(lambda: query(study, "SELECT 1 FROM replications WHERE phase = 'selection'"))
    process.kill()
    process.communicate()
    assert result_of("resume", study) == result_of("run", calm)
    assert without_times(exported(study)) == without_times(exported(calm))


def test_a_time_budget_is_divided(tmp_path):
    study = budgeted(tmp_path, variables={name: {"min": 0, "max": 1000} for name in "xy"})
    seeker("run", study, "--budget", "2s", "--no-select")
    assert query(study, "SELECT time_limit FROM budgets") == [(2,)]
    assert query(study, "SELECT time_limit, stopped_by FROM stages") == [(1.6, "time")]


@pytest.mark.parametrize("procedure", ["race", "rinott"])
def test_a_capped_selection_without_a_budget_makes_a_statement(tmp_path, procedure):
    study = write_study(tmp_path, selection={"delta": 0.05, "replications": 50, "procedure": procedure})
    result = result_of("run", study, code=4)
    assert (result["guarantee"]["scope"], result["guarantee"]["procedure"]) == ("finalists", "race")
    assert result["guarantee"]["delta"] is not None
    assert result["replications"]["selection"] <= 50


def test_feasibility_that_was_not_shown_is_said(tmp_path):
    rare = [{"chance": "cost > 1000", "at_most": 0.05}]
    result = result_of("run", study := budgeted(tmp_path / "rare", constraints=rare))
    assert "It is not shown to meet the constraints" in " ".join(seeker("report", study).out.split()[:40])
    assert (result["guarantee"]["feasibility"], result["best"]["constraints"][0]["met"]) == ("not-shown", False)
    assert "was not shown" in result["statement"]
    result = result_of("run", budgeted(tmp_path / "easy", constraints=["cost <= 100"]))
    assert (result["guarantee"]["feasibility"], result["best"]["constraints"][0]["met"]) == ("guaranteed", True)
    result = result_of("run", budgeted(tmp_path / "impossible", constraints=["cost <= -100"]), code=4)
    assert (result["best"], result["stopped_by"]) == (None, "infeasible")


def test_the_next_step_shows_the_feasibility_that_a_final_could_not(tmp_path):
    result = result_of(
        "run", study := budgeted(tmp_path, constraints=[{"chance": "cost > 1000", "at_most": 0.05}], budget=300)
    )
    assert result["guarantee"]["feasibility"] == "not-shown"
    _, command, *flags = result["next_step"]["command"].split()
    assert result_of(command, study, *flags)["guarantee"]["feasibility"] == "guaranteed"


def test_the_next_steps_cost_follows_from_what_the_last_statement_took(tmp_path):
    model = "import random\ndef f(x, seed):\n    r = random.Random(f'{x} {seed}')\n"
    model += "    return {'cost': x / 2 + r.gauss() + r.gauss(0, 60) * (r.random() < 0.03)}"
    sections = {"variables": {"x": {"min": 0, "max": 19}}, "simulator": {"python": "m.py:f"}, "search": None}
    study = write_files(tmp_path, {"m.py": model}, **sections, selection={"delta": 1}, budget=300)
    result = result_of("run", study, code=4)
    assert result["guarantee"]["delta"] > 5
    assert result["next_step"]["replications"] > 2 * result["replications"]["selection"]


def test_a_favourite_that_its_own_data_refute_is_not_picked(tmp_path):
    files = {
        "m.py": "def f(x, seed):\n    return {'cost': (40 if x == 20 else 1) + (seed * x % 97) / 500}",
        "s.py": "def S(search):\n    search.recommended = [(20,)]\n"
        "    yield from search.replicate([(x,) for x in range(11, 21)], 2)",
    }
    sections = {"variables": {"x": {"min": 0, "max": 99}}, "simulator": {"python": "m.py:f"}}
    study = write_files(tmp_path, files, **sections, search={"method": "s.py:S", "replications": 20})
    assert result_of("run", study, "--no-select")["best"]["mean"] < 2
    assert result_of("select", study, "--replications", 12, code=4)["best"]["mean"] < 2


def test_warnings_about_the_search(tmp_path):
    flat = result_of("run", budgeted(tmp_path / "flat", objective={"minimize": "cost > 5000"}))
    assert any("scored the same" in warning for warning in flat["warnings"])
    assert not flat["search"]["still_improving"]
    edge = budgeted(tmp_path / "edge", variables=FEW | {"x": {"min": 5, "max": 9}})
    assert any("x=5 is its lowest" in warning for warning in result_of("run", edge)["warnings"])


def test_evaluate_pairs_any_system_with_the_pick(tmp_path):
    study = budgeted(tmp_path)
    result = result_of("run", study)
    found = result_of("evaluate", study, "x=4.5", "y=30")
    expected = true_cost(found["variables"]) - true_cost(result["best"]["variables"])
    assert (found["vs_pick"]["id"], found["vs_pick"]["mean"]) == (
        result["best"]["id"],
        pytest.approx(expected, abs=0.7),
    )
    assert result_of("evaluate", study, "--system", found["id"]) == found
    assert result_of("report", study)["statement"] == result["statement"]
    assert "no system 999" in seeker("evaluate", study, "--system", 999, code=2).err


def test_a_budget_from_python(tmp_path):
    result = api.run(write_study(tmp_path), budget={"time": 600, "replications": 50})
    assert result["replications"]["search"] + result["replications"]["selection"] <= 50


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"budget": "10 parsecs"}, "is not a time"),
        ({"budget": 0}, "at least 1"),
        ({"budget": "1,000"}, "nothing between thousands"),
        ({"budget": {"replication": 5}}, "Did you mean `replications`"),
        ({"current": {"x": 1}}, "no value for `y`"),
        ({"current": {"x": "many", "y": 1}}, "not a level of `x`"),
        ({"selection": {"procedure": "kn"}}, "needs a `selection.delta`"),
        ({"budget": None}, "one `budget`"),
    ],
)
def test_bad_input_is_named(tmp_path, sections, message):
    assert message in seeker("run", budgeted(tmp_path, **sections), code=2).err
