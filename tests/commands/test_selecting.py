"""The race from the command line: caps, carrying on, failures and the dry run."""

import json
import re
import signal

import pytest

from tests.support.processes import send
from tests.support.studies import (
    FEW,
    bowl_with,
    database_of,
    exported,
    query,
    result_of,
    seeker,
    start,
    wait_until,
    write_files,
    write_study,
)  # fmt: skip

TIES = "cost - (x - 3)^2 - (y - 7)^2"


def selection_rows(study):
    return [(row["system"], row["seed"]) for row in exported(study) if row["phase"] == "selection"]


@pytest.fixture(params=["common", "independent"])
def ties(request, tmp_path):
    """With independent seeds, the race falls back on two stages."""
    delta = {"common": 0.12, "independent": 0.4}[request.param]
    return write_study(
        tmp_path, variables=FEW, objective={"minimize": TIES}, selection={"delta": delta}, seeds=request.param
    )


def test_a_cap_leaves_the_delta_achieved_and_the_race_carries_on(ties):
    seeker("run", ties, "--no-select")
    early = result_of("select", ties, "--replications", 20, code=4)
    assert (early["guarantee"]["scope"], early["replications"]["selection"]) == ("finalists", 20)
    assert early["guarantee"]["delta"] is not None
    assert early["guarantee"]["met"] is False
    capped = result_of("select", ties, "--replications", 232, code=4)  # a final needs a multiple of four
    guarantee = capped["guarantee"]
    assert (capped["stopped_by"], guarantee["met"], guarantee["scope"]) == ("replications", False, "whole-space")
    assert capped["replications"]["selection"] == 252
    assert guarantee["delta"] > guarantee["requested_delta"]
    assert capped["contenders"][0]["gap"][1] <= guarantee["delta"]
    assert "before it reached delta" in capped["statement"]

    finished = result_of("select", ties)
    rows = selection_rows(ties)
    assert finished["guarantee"]["met"]
    assert finished["replications"]["selection"] == len(rows) == len(set(rows))
    assert result_of("select", ties)["replications"] == finished["replications"]
    seeker("select", ties, "--procedure", "screen")
    smaller = result_of("select", ties, "--delta", guarantee["requested_delta"] * 0.7)
    assert smaller["replications"]["selection"] == len(selection_rows(ties)) > len(rows)
    assert len(set(query(ties, "SELECT origin FROM selections WHERE procedure = 'race'"))) == 1


def test_more_search_means_a_new_race_on_new_seeds(tmp_path):
    study = write_study(tmp_path)
    seeker("run", study)
    rows = exported(study)
    result = result_of("resume", study, "--replications", 60)
    new = exported(study)[len(rows) + 60 :]
    assert len(new) == result["replications"]["selection"]
    assert not {row["seed"] for row in new} & {row["seed"] for row in rows}


def test_ctrl_c_leaves_an_honest_statement(tmp_path):
    study = write_study(
        tmp_path, variables=FEW, objective={"minimize": TIES}, selection={"delta": 0.01}, simulator=bowl_with(nap=0.002)
    )
    process = start("run", study, "--format", "json")
    wait_until(lambda: len(query(study, "SELECT id FROM replications")) > 1200)
    send(process, signal.SIGINT)
    result = json.loads(process.communicate()[0])
    assert (process.returncode, result["stopped_by"], result["guarantee"]["met"]) == (130, "interrupt", False)
    assert 0.01 < result["guarantee"]["delta"] < 2


def test_the_race_goes_on_without_a_champion_that_fails(tmp_path):
    model = 'if x == 3 and os.path.exists("broken"): sys.exit(1)\nprint("cost =", abs(x - 3.2) + seed % 5)'
    study = write_study(tmp_path, model, variables=FEW, selection={"delta": 0.1})
    seeker("run", study, "--no-select")
    (tmp_path / "broken").touch()
    result = result_of("select", study)
    assert (result["best"]["variables"]["x"], result["guarantee"]["excluded"]) == (4, 1)


def test_a_system_that_failed_in_an_earlier_selection_is_never_picked(tmp_path):
    model = "import os\ndef simulate(x, seed):\n    assert x != 3 or not os.path.exists(__file__ + '.broken')\n"
    files = {"model.py": model + "    return {'cost': abs(x - 3.2) + seed % 5}"}
    study = write_files(tmp_path, files, simulator={"python": "model.py:simulate"})
    seeker("run", study, "--no-select")
    (tmp_path / "model.py.broken").touch()
    seeker("select", study)
    (tmp_path / "model.py.broken").unlink()
    result = result_of("select", study, "--delta", 0.1)
    assert [system["variables"]["x"] for system in (result["best"], *result["excluded"])] == [4, 3]
    assert (result["guarantee"]["systems"], result["guarantee"]["excluded"]) == (3, 1)


def test_a_system_evaluated_since_is_said_to_be_outside_the_guarantee(tmp_path):
    study = write_study(tmp_path, search={"replications": 20, "method": "random"})
    systems = result_of("run", study)["guarantee"]["systems"]
    newcomer = result_of("evaluate", study, "x=3", "y=7")["id"]
    stale = result_of("report", study)
    assert f"{systems} systems that were simulated (not counting 1 evaluated since the selection)" in stale["statement"]
    assert any(f"outside its guarantee: 1 system ({newcomer})" in warning for warning in stale["warnings"])
    fresh = result_of("select", study)
    assert (fresh["best"]["id"], fresh["guarantee"]["systems"], fresh["warnings"]) == (newcomer, systems + 1, [])


def test_a_dry_run_estimates_and_stores_nothing(tmp_path):
    study = write_study(tmp_path, selection={"delta": 0.3})
    seeker("run", study, "--no-select")
    before = database_of(study).read_bytes()
    costs = {row["procedure"]: row for row in result_of("select", study, "--dry-run")["procedures"]}
    assert "restart" in seeker("select", study, "--dry-run").out
    assert database_of(study).read_bytes() == before
    assert costs["screen"]["replications"] == 0 < costs["race"]["seconds"] < costs["rinott"]["seconds"]
    assert 0.5 < costs["race"]["replications"] / result_of("select", study)["replications"]["selection"] < 2


@pytest.mark.parametrize(
    ("procedure", "promise"),
    [
        ({"name": "continue"}, "within delta of the best"),
        ({"name": "continue", "screen_with_delta": True}, "the best, if it leads by delta"),
        ({"name": "screen"}, "a subset that holds the best"),
    ],
)
def test_a_dry_run_shows_the_promise_that_the_selection_makes(tmp_path, procedure, promise):
    study = write_study(tmp_path, variables=FEW, selection={"delta": 2, "procedure": procedure})
    seeker("run", study, "--no-select")
    kinds = {row["procedure"]: row["kind"] for row in result_of("select", study, "--dry-run")["procedures"]}
    assert re.search(rf"^ *{procedure['name']} .*{promise}", seeker("select", study, "--dry-run").out, re.MULTILINE)
    assert kinds[procedure["name"]] == result_of("select", study)["guarantee"]["kind"]


def test_a_dry_run_prices_carrying_on_from_the_stored_values(ties):
    def price(delta):
        costs = result_of("select", ties, "--dry-run", "--delta", delta)["procedures"]
        return next(row["replications"] for row in costs if row["procedure"] == "race")

    first = result_of("run", ties)
    delta = first["guarantee"]["delta"]
    assert price(delta) == 0
    forecast, spent = price(delta / 2), first["replications"]["selection"]
    capped = result_of("select", ties, "--delta", delta / 2, "--replications", 5, code=4)
    assert f"picked system {first['best']['id']} with delta {delta}" in " ".join(capped["notes"])
    actual = result_of("select", ties, "--delta", delta / 2)["replications"]["selection"] - spent
    assert 1 / 3 < forecast / actual < 3


def test_huge_outputs_keep_their_digits_and_print_no_stray_warning(tmp_path):
    for name, objective, delta in [("level", "1e7 + cost", 1), ("scale", "1e20 * cost", 1e20)]:
        study = write_study(
            tmp_path / name, variables=FEW, objective={"minimize": objective}, selection={"delta": delta}
        )
        out, err = start("run", study, "--quiet").communicate()
        figures = re.search(r"mean objective +(.+)", out)[1]
        mean, *ends = (float(word.replace(",", "")) for word in re.findall(r"-?\d[\d,.e]*", figures))
        assert 0 < max(ends) - (mean if len(ends) == 2 else 0) < 3 * delta
        assert not err


def test_kn_states_its_weaker_promise(tmp_path):
    result = result_of("run", write_study(tmp_path, variables=FEW), "--procedure", "kn")
    assert result["guarantee"]["kind"] == "best-if-clear"
    assert "provided that the best leads" in result["statement"]


@pytest.mark.parametrize(
    ("objective", "warning"),
    [("exp(2 * (cost - (x - 3)^2)) / 10", "heavily skewed"), ("x + (cost > 2)", "Many values are equal"), ("cost", "")],
)
def test_outputs_far_from_normal_get_a_warning(tmp_path, objective, warning):
    search = {"replications": 400, "method": {"name": "exhaustive", "replications": 100}}
    result = result_of("run", write_study(tmp_path, variables=FEW, objective={"minimize": objective}, search=search))
    assert any(warning in text for text in result["warnings"]) if warning else result["warnings"] == []


def test_warnings_name_a_system_that_is_no_contender_and_the_output_of_a_constraint(tmp_path):
    model = "def simulate(x, seed):\n    own = seed * x % 101\n"
    model += "    return {'cost': 50 * x + own / 50 + 90 * (x == 5 and own < 9), 'late': float(own == 0 and x > 3)}"
    sections = {"search": {"replications": 400, "method": {"name": "exhaustive", "replications": 100}}}
    sections |= {"simulator": {"python": "model.py:simulate"}, "constraints": ["late <= 0.5"]}
    study = write_files(tmp_path, {"model.py": model}, **sections)
    result = result_of("run", study)
    [worst] = [row["system"] for row in exported(study, "--table", "systems") if row["x"] == "5"]
    text = " ".join(result["warnings"])
    assert re.search(rf"The objective is heavily skewed \(skewness [\d.]+ for system {worst}\)", text)
    assert f"system {result['best']['id']} gave the same value of the output in `late <= 0.5`" in text
