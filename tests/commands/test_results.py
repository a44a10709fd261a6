"""What the commands print."""

import json
import shutil
import subprocess
import sys

import pytest
from scipy import stats

from tests.support.studies import (
    FEW,
    bowl_with,
    database_of,
    exported,
    result_of,
    seeker,
    start,
    write_study,
)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    path = write_study(tmp_path_factory.mktemp("bowl"), name="bowl")
    seeker("run", path, "--procedure", "restart")
    return path


def test_the_json_result(study):
    result, rows = result_of("report", study), exported(study)
    best = result["best"]
    assert (result["study"], result["state"], result["stopped_by"]) == ("bowl", "finished", None)
    assert result["guarantee"] == {
        "met": True, "kind": "within-delta", "procedure": "restart", "confidence": 0.95, "delta": 2,
        "requested_delta": 2, "scope": "visited", "systems": len({row["system"] for row in rows}), "excluded": 0,
    }  # fmt: skip
    assert result["replications"] == {"search": 200, "selection": len(rows) - 200, "failed": 0}
    assert result["contenders"][0]["id"] == best["id"]
    fresh = [float(row["objective"]) for row in rows if (row["system"], row["phase"]) == (str(best["id"]), "selection")]
    assert best["replications"] == len(fresh)
    assert best["mean"] == pytest.approx(sum(fresh) / len(fresh)) == best["outputs"]["cost"]
    low, high = stats.t.interval(0.95, len(fresh) - 1, best["mean"], stats.sem(fresh))
    assert best["interval"][0] < low < high < best["interval"][1] < best["interval"][0] + 5 * (high - low)


def test_the_table_states_the_guarantee(study):
    result = result_of("report", study)
    sentence = (
        f"With 95% confidence, system {result['best']['id']} is within 2 of the best of the {result['systems']} systems"
    )
    assert sentence in seeker("report", study).out


def test_exports(study):
    rows = exported(study)
    assert list(rows[0]) == ["system", "phase", "seed", "status", "objective", "seconds", "x", "y", "cost", "gain"]
    lines = [json.loads(line) for line in seeker("export", study, "--format", "jsonl").out.splitlines()]
    assert [{key: str(value) for key, value in line.items()} for line in lines] == rows
    systems = exported(study, "--table", "systems")
    assert systems[0]["status"] == "selected"
    assert sum(int(system["replications"]) for system in systems) == len(rows)
    assert len(seeker("report", study, "--format", "csv", "--top", 3).out.splitlines()) == 4


def test_the_latest_database_is_found_and_named(study, monkeypatch):
    monkeypatch.chdir(study.parent)
    assert "study.seeker.db" in seeker("report").err


def test_output_never_overwrites_a_database(study):
    other = shutil.copy(database_of(study), study.with_name("kept"))
    assert "overwrite" in seeker("report", study, "--output", other, code=2).err
    assert "not in .db" in seeker("report", study, "--output", database_of(study), code=2).err


@pytest.mark.parametrize("command", ["export", "report"])
def test_a_closed_pipe_ends_quietly(study, command):
    process = start(command, study)
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == ("", 0)


def test_help_imports_nothing_heavy():
    script = "import sys, seeker.cli\ntry: seeker.cli.main(['--help'])\nfinally: print(*sys.modules, file=sys.stderr)"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stderr.split()
    assert not {"numpy", "scipy", "sqlalchemy", "pydantic", "yaml"} & set(modules)


@pytest.mark.parametrize("budget", [{"time": "60s"}, {"replications": 500}])
def test_a_small_space_is_exhausted_and_the_guarantee_covers_it(tmp_path, slow_time, budget):
    study = write_study(tmp_path, search=budget, constraints=["x + y <= 8"])
    result = result_of("run", study)
    assert (result["guarantee"]["scope"], result["guarantee"]["systems"]) == ("whole-space", 45)
    assert "whole space" in result["statement"]


def test_a_space_too_slow_to_exhaust_is_searched_until_the_time_is_up(tmp_path, slow_time):
    study = write_study(tmp_path, search={"time": "1s"}, simulator=bowl_with(spends=0.02))
    result = result_of("run", study, "--procedure", "screen", "--workers", 2)
    assert result["guarantee"]["scope"] == "visited"
    assert 0 < result["replications"]["search"] <= 102


def test_quiet_drops_the_progress(tmp_path):
    assert seeker("run", write_study(tmp_path, variables=FEW), "--quiet").err == ""


def test_one_system(tmp_path):
    result = result_of("run", write_study(tmp_path, variables=FEW | {"x": {"min": 3, "max": 3}}))
    assert (result["guarantee"]["met"], result["guarantee"]["scope"]) == (True, "whole-space")
    assert "only one" in result["statement"]


def test_before_a_selection_nothing_is_guaranteed(tmp_path):
    result = result_of("run", write_study(tmp_path, variables=FEW), "--no-select")
    assert (result["state"], result["guarantee"], result["best"]["variables"]["x"]) == ("searched", None, 3)
    assert "confidence" not in result["statement"]


def test_a_capped_two_stage_procedure_gives_way_to_a_final_and_can_go_on(tmp_path):
    study = write_study(tmp_path, variables=FEW, selection={"delta": 0.5, "replications": 10, "procedure": "restart"})
    ran = seeker("run", study, "--format", "json", code=4)
    assert "over the cap" in ran.err
    assert (ran.json["stopped_by"], ran.json["guarantee"]["met"]) == ("replications", False)
    assert ran.json["guarantee"]["delta"] > 0.5
    assert "`restart` could not finish" in seeker("report", study).out
    assert result_of("select", study, "--replications", 10_000)["guarantee"]["met"]


def test_a_subset_names_no_best(tmp_path):
    result = result_of(
        "run", write_study(tmp_path, variables=FEW, objective={"minimize": "0 * cost"}), "--procedure", "screen"
    )
    assert (result["best"], result["guarantee"]["kind"], len(result["contenders"])) == (None, "subset", 4)
    assert result["replications"]["selection"] == 0


def test_a_pick_that_is_not_the_luckiest_is_explained(tmp_path):
    model = 'print("cost =", x + seed % 11 - (0 if os.path.exists("later") else 2 * (x == 3)))'
    study = write_study(
        tmp_path, model, variables={"x": {"values": [2, 3]}, "y": {"values": [7]}}, selection={"delta": 3}
    )
    seeker("run", study, "--no-select")
    (tmp_path / "later").touch()
    result = result_of("select", study, "--delta", 0.5, "--keep-data")
    assert result["best"]["variables"]["x"] == 2
    assert "not the system with the lowest mean in the search" in result["notes"][0]


def test_a_users_text_stays_text(tmp_path):
    choices = ["a b; touch hacked", "[bold]", "=1+1", "{seed}"]
    script = """import json, sys
same = sys.argv[1] == json.load(sys.stdin)["rule"]
print(json.dumps(dict(cost=len(sys.argv[1]), same=same, status=5, rule=1)))"""
    study = write_study(
        tmp_path, variables={"rule": {"choices": choices}}, simulator={"command": ["{python}", "-c", script, "{rule}"]}
    )
    assert "[bold]" in seeker("run", study).out
    rows = exported(study)
    assert {row["rule"] for row in rows} == {"a b; touch hacked", "[bold]", "'=1+1", "{seed}"}
    assert {(row["same"], row["status"], row["output.status"]) for row in rows} == {("1", "ok", "5")}
    assert not (tmp_path / "hacked").exists()
