"""Simulators that fail, as real processes."""

import pytest

from tests.support.clocks import HANGING
from tests.support.processes import STUBBORN, is_running, pids_in
from tests.support.studies import (
    FEW,
    exported,
    limiting,
    result_of,
    seeker,
    start,
    without_times,
    write_study,
)

COST = 'print("cost =", (x - 3) ** 2 + seed % 7 / 7)'


def test_a_system_never_wins_on_its_surviving_runs(tmp_path):
    model = f'if x == 5 and seed % 5: sys.exit("out of licences")\nif x == 5: x = 3.5; seed = 0\n{COST}'
    alone, four = (write_study(tmp_path / name, model, variables=FEW) for name in ("alone", "four"))
    result = result_of("run", alone, "--workers", 1)
    assert result["best"]["variables"]["x"] != 5
    assert [(system["variables"]["x"], system["status"]) for system in result["excluded"]] == [(5, "exit")]
    assert (result["guarantee"]["systems"], result["guarantee"]["excluded"], result["guarantee"]["scope"]) == (
        3,
        1,
        "visited",
    )
    assert "out of licences" in seeker("run", alone).out
    assert result_of("run", four, "--workers", 4) == result
    assert without_times(exported(four)) == without_times(exported(alone))


def test_systems_screened_out_by_one_that_then_fails_get_their_chance(tmp_path):
    study = write_study(
        tmp_path,
        f'if x == 3 and os.path.exists("broken"): sys.exit(1)\nx = 3 + 9 * (x - 3) + (x == 2)\n{COST}',
        variables=FEW,
    )
    seeker("run", study, "--no-select")
    (tmp_path / "broken").touch()
    for procedure in ("restart", "sort"):
        result = result_of("select", study, "--procedure", procedure)
        assert (result["best"]["variables"]["x"], result["guarantee"]["excluded"]) == (2, 1)


def test_a_retry_has_the_same_seed(tmp_path):
    model = f'mark = f"{{x}}-{{seed}}"\nif not os.path.exists(mark): open(mark, "w"); sys.exit(1)\n{COST}'
    assert result_of("run", write_study(tmp_path, model, variables=FEW), "--no-select")["replications"]["failed"] == 0


def test_a_value_before_a_bad_exit_does_not_count(tmp_path):
    study = write_study(tmp_path, f"{COST}\nsys.exit(x == 3)", variables=FEW)
    assert result_of("run", study, "--no-select")["excluded"][0]["variables"]["x"] == 3


def test_a_hang_is_ended_with_its_children(tmp_path, slow_time):
    model = f"if x == 3: {STUBBORN}; {HANGING}\n{COST}"
    study = write_study(tmp_path, model, variables=FEW, simulator={"timeout": "1s", "retries": 0})
    assert result_of("run", study, "--no-select", "--workers", 1)["excluded"][0]["status"] == "timeout"
    assert [is_running(pid) for pid in pids_in(tmp_path)] == [False, False]


def test_a_simulator_that_always_fails_stops_soon_and_can_be_mended(tmp_path):
    study = write_study(tmp_path, 'open("calls", "a").write("."); sys.exit("no licence")')
    ran = seeker("run", study, "--workers", 2, "--format", "json", code=3)
    assert ran.json["stopped_by"] == "failures"
    for word in ("model.py", str(tmp_path), "no licence", "resume"):
        assert word in ran.err
    assert len((tmp_path / "calls").read_text("utf-8")) < 60
    write_study(tmp_path)  # no flag is needed: there is nothing to pool
    result = result_of("run", study, "--no-select")
    assert (result["replications"], result["warnings"]) == ({"search": 200, "selection": 0, "failed": 0}, [])


def test_an_outage_blames_nobody(tmp_path):
    model = f"""
open("calls", "a").write(".")
if os.path.exists("limit") and os.path.getsize("calls") > 25: sys.exit(1)
{COST}"""
    steady, hit = (write_study(tmp_path / name, model, search={"replications": 60}) for name in ("steady", "hit"))
    (hit.parent / "limit").touch()
    assert "worked before" in seeker("run", hit, "--no-select", code=3).err
    (hit.parent / "limit").unlink()
    assert result_of("resume", hit, "--no-select") == result_of("run", steady, "--no-select")


def test_crashing_corners_are_no_outage(tmp_path):
    study = write_study(tmp_path, f"if x in (0, 20) or y in (0, 20): sys.exit(1)\n{COST}", search={"replications": 60})
    result = result_of("run", study, "--no-select")
    assert result["replications"]["search"] == 60
    assert len(result["excluded"]) >= 4


def test_a_misspelt_output_stops_the_run_and_its_replications_are_kept(tmp_path):
    study = write_study(tmp_path, objective={"minimize": "cots"})
    assert "Did you mean `cost`" in seeker("run", study, code=2).err
    tried = len(exported(study))
    write_study(tmp_path)
    result = result_of("resume", study, "--no-select")
    assert 0 < tried < 30
    assert (result["replications"]["search"], result["replications"]["failed"]) == (200, 0)


def test_an_objective_without_a_value_is_that_systems_failure(tmp_path):
    study = write_study(tmp_path, variables=FEW, objective={"minimize": "cost / (5 - x)"})
    assert [system["status"] for system in result_of("run", study)["excluded"]] == ["bad-objective"]


def test_failure_policies(tmp_path):
    model = f"if x == 3: sys.exit(1)\n{COST}"
    stop = write_study(tmp_path / "stop", model, variables=FEW, simulator={"on_failure": "stop"})
    assert "x=3" in seeker("run", stop, code=3).err
    penalized = write_study(tmp_path / "penalty", model, variables=FEW, simulator={"on_failure": {"penalty": 1000}})
    guarantee = result_of("run", penalized)["guarantee"]
    assert (guarantee["systems"], guarantee["excluded"], guarantee["scope"]) == (4, 0, "visited")
    assert {(row["status"], row["objective"]) for row in exported(penalized) if row["x"] == "3"} == {("exit", "1000.0")}


@pytest.mark.posix_only("#! lines and the execute bit")
@pytest.mark.parametrize(
    ("script", "mode", "command", "cause"),
    [
        (b"#!/bin/sh\r\necho 1\r\n", 0o755, "./model.sh", "CRLF"),
        (b"#!/bin/sh\necho 1\n", 0o644, "./model.sh", "chmod +x"),
        (b"#!/bin/sh\necho 1\n", 0o755, "model.sh", "./model.sh"),
        (b"echo 1\n", 0o755, "./model.sh", "#!"),
        (b"", 0o644, "no-such-program", "not found"),
    ],
)
def test_a_command_that_cannot_start_is_explained(tmp_path, script, mode, command, cause):
    (tmp_path / "model.sh").write_bytes(script)
    (tmp_path / "model.sh").chmod(mode)
    assert cause in seeker("run", write_study(tmp_path, simulator={"command": command}), code=3).err


def test_retry_failed_gives_excluded_systems_another_chance(tmp_path):
    study = write_study(
        tmp_path, f'if x in (3, 5) and os.path.exists(f"broken{{x}}"): sys.exit(1)\n{COST}', variables=FEW
    )
    (tmp_path / "broken3").touch()
    (tmp_path / "broken5").touch()
    assert result_of("run", study)["guarantee"]["excluded"] == 2
    failed = {(row["x"], row["seed"]) for row in exported(study) if row["status"] != "ok"}
    (tmp_path / "broken3").unlink()
    result = result_of("resume", study, "--retry-failed")
    assert (result["best"]["variables"]["x"], result["guarantee"]["excluded"]) == (3, 1)
    assert failed <= {(row["x"], row["seed"]) for row in exported(study)}


def test_a_run_that_outlasts_the_search_is_ended_and_is_no_failure(tmp_path, slow_time):
    model = f"if x == 5: {HANGING}\n{COST}"
    study = write_study(tmp_path, model, variables=FEW, search={"time": "1s", "method": "exhaustive"})
    ran = seeker("run", study, "--no-select", "--format", "json", "--workers", 1)
    assert "Time is up" in ran.err
    assert (ran.json["replications"], ran.json["state"]) == ({"search": 3, "selection": 0, "failed": 0}, "searched")


@pytest.mark.posix_only("a limit on the size of files stands in for a full disk")
def test_a_full_disk_stops_the_run_and_it_resumes(tmp_path):
    steady, full = (
        write_study(tmp_path / name, search={"replications": 700, "method": "random"}) for name in ("steady", "full")
    )
    process = start("run", full, "--no-select", after=limiting("RLIMIT_FSIZE", 150_000))
    err = process.communicate()[1]
    assert (process.returncode, "disk may be full" in err, "Traceback" in err) == (3, True, False)
    assert 0 < len(exported(full)) < 700
    assert result_of("resume", full, "--no-select") == result_of("run", steady, "--no-select")


@pytest.mark.parametrize(
    ("objective", "delta"), [("1e12 + cost", 0.5), ("1e-15 * cost", 0.5e-15), ("x - x", 1), ("(x - 3)^2", 0.5)]
)
def test_extreme_and_noiseless_objectives_end(tmp_path, objective, delta):
    result = result_of(
        "run", write_study(tmp_path, variables=FEW, objective={"minimize": objective}, selection={"delta": delta})
    )
    assert result["guarantee"]["met"]
    assert result["replications"]["selection"] < 200
    assert result["best"]["variables"]["x"] == 3 or objective == "x - x"
