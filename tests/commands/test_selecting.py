"""The race from the command line: caps, carrying on, failures and the dry run."""

import json
import signal

import pytest

from tests.support.studies import (
    BOWL_COMMAND,
    FEW,
    database_of,
    exported,
    query,
    result_of,
    seeker,
    start,
    wait_until,
    write_study,
)  # fmt: skip

TIES = "cost - (x - 3)^2 - (y - 7)^2"


def selection_rows(study):
    return [(row["system"], row["seed"]) for row in exported(study) if row["phase"] == "selection"]


@pytest.fixture(params=["common", "independent"])
def ties(request, tmp_path):
    """With independent seeds, the plan falls back on two stages."""
    delta = {"common": 0.2, "independent": 0.4}[request.param]
    return write_study(
        tmp_path, variables=FEW, objective={"minimize": TIES}, selection={"delta": delta}, seeds=request.param
    )


def test_a_cap_leaves_the_delta_achieved_and_the_race_carries_on(ties):
    seeker("run", ties, "--no-select")
    early = result_of("select", ties, "--replications", 20, code=4)
    assert (early["guarantee"]["met"], early["guarantee"]["delta"], early["replications"]["selection"]) == (
        False,
        None,
        20,
    )
    capped = result_of("select", ties, "--replications", 230, code=4)
    guarantee = capped["guarantee"]
    assert (capped["stopped_by"], guarantee["met"], capped["replications"]["selection"]) == ("replications", False, 250)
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
    assert len(set(query(ties, "SELECT plan FROM selections WHERE procedure = 'race' AND plan IS NOT NULL"))) == 1


def test_more_search_means_a_new_plan_on_new_seeds(tmp_path):
    study = write_study(tmp_path)
    seeker("run", study)
    rows = exported(study)
    result = result_of("resume", study, "--replications", 60)
    new = exported(study)[len(rows) + 60 :]
    assert len(new) == result["replications"]["selection"]
    assert not {row["seed"] for row in new} & {row["seed"] for row in rows}


def test_ctrl_c_leaves_an_honest_statement(tmp_path):
    command = BOWL_COMMAND.replace("awk", "awk -v nap=0.002", 1)
    study = write_study(
        tmp_path, variables=FEW, objective={"minimize": TIES}, selection={"delta": 0.01}, simulator={"command": command}
    )
    process = start("run", study, "--format", "json")
    wait_until(lambda: len(query(study, "SELECT id FROM replications")) > 1200)
    process.send_signal(signal.SIGINT)
    result = json.loads(process.communicate()[0])
    assert (process.returncode, result["stopped_by"], result["guarantee"]["met"]) == (130, "interrupt", False)
    assert 0.01 < result["guarantee"]["delta"] < 2


def test_a_failure_of_the_baseline_brings_a_new_plan(tmp_path):
    model = 'if x == 3 and os.path.exists("broken"): sys.exit(1)\nprint("cost =", abs(x - 3.2) + seed % 5)'
    study = write_study(tmp_path, model, variables=FEW, selection={"delta": 0.1})
    seeker("run", study, "--no-select")
    (tmp_path / "broken").touch()
    result = result_of("select", study)
    assert (result["best"]["variables"]["x"], result["guarantee"]["excluded"]) == (4, 1)
    assert query(study, "SELECT json_extract(plan, '$.number') FROM selections") == [(2,)]


def test_a_dry_run_estimates_and_stores_nothing(tmp_path):
    study = write_study(tmp_path, selection={"delta": 0.3})
    seeker("run", study, "--no-select")
    before = database_of(study).read_bytes()
    costs = {row["procedure"]: row for row in result_of("select", study, "--dry-run")["procedures"]}
    assert "restart" in seeker("select", study, "--dry-run").out
    assert database_of(study).read_bytes() == before
    assert costs["screen"]["replications"] == 0 < costs["race"]["seconds"] < costs["rinott"]["seconds"]
    assert 0.5 < costs["race"]["replications"] / result_of("select", study)["replications"]["selection"] < 2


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
