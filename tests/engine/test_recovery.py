"""The same answer with any number of workers and across any interruption."""

import signal
import time
from collections import Counter
from random import Random

import pytest

from tests.support.clocks import installing, slow_down_seeker
from tests.support.processes import STUBBORN, WINDOWS, is_running, pids_in, send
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
    write_study,
)

NAP = 0.02 if WINDOWS else 0  # where the bowl is a function, too quick to be caught in the middle
ROWS = "SELECT id, system, seed, objective, seconds FROM replications"


def logged_study(folder, procedure):
    simulator = bowl_with(calls="calls.log", nap=NAP)
    selection = {"delta": {"restart": 1.8, "race": 0.2}[procedure], "procedure": procedure}
    return write_study(folder, simulator=simulator, search={"replications": 300}, selection=selection)


def calls(study):
    return Counter(tuple(line.split()) for line in (study.parent / "calls.log").read_text("utf-8").splitlines())


@pytest.mark.parametrize("procedure", ["restart", "race"])
def test_workers_and_kills_do_not_change_the_result(tmp_path, procedure):
    alone, killed = (logged_study(tmp_path / name, procedure) for name in ("alone", "killed"))
    expected = result_of("run", alone, "--workers", 1)
    assert result_of("run", logged_study(tmp_path / "four", procedure), "--workers", 4) == expected

    rng, selected = Random(1), expected["replications"]["selection"]
    moments = sorted(rng.sample(range(1, 200), 3)) + sorted(rng.sample(range(301, 300 + selected // 2), 3))
    snapshots, states = [], set()
    for moment in moments:
        process = start("resume" if snapshots else "run", killed, "--workers", 3)
        goal = max(moment, len(query(killed, ROWS)) + 1)
        wait_until(lambda goal=goal: len(query(killed, ROWS)) >= goal)
        time.sleep(rng.uniform(0, 0.03))
        process.kill()
        process.communicate()
        states.add(result_of("report", killed)["state"])
        stored = {(row["x"], row["y"], row["seed"]) for row in exported(killed)}
        snapshots.append((set(query(killed, ROWS)), {call: n for call, n in calls(killed).items() if call in stored}))

    assert {"searching", "selecting"} <= states
    assert result_of("resume", killed, "--workers", 2) == expected
    assert without_times(exported(killed)) == without_times(exported(alone))
    final_rows, final_calls = set(query(killed, ROWS)), calls(killed)
    for at, (rows, calls_then) in enumerate(snapshots):
        assert rows <= final_rows
        assert sum(final_calls[call] - n for call, n in calls_then.items()) <= len(snapshots) - at  # a probe each


def test_a_timed_search_replays_without_running_anything_twice(tmp_path, slow_time):
    variables = {"x": {"min": 0, "max": 999}, "y": {"min": 0, "max": 999}}
    simulator = bowl_with(spends=0.01, nap=NAP)
    study = write_study(tmp_path, variables=variables, search={"time": "12s"}, simulator=simulator)
    process = start("run", study, "--no-select", after=installing(slow_down_seeker, tmp_path / "clock"))
    wait_until(lambda: len(query(study, "SELECT * FROM rounds")) > 4)
    process.kill()
    process.communicate()
    readings = query(study, "SELECT * FROM rounds")
    last_round = query(study, "SELECT max(round) FROM replications")[0][0]
    earlier = f"SELECT * FROM replications WHERE round < {last_round}"
    before = query(study, earlier)
    assert result_of("resume", study, "--no-select")["state"] == "searched"
    assert query(study, earlier) == before  # a replay that diverged would add to its early rounds
    assert query(study, "SELECT * FROM rounds")[: len(readings)] == readings


@pytest.mark.parametrize(
    ("stop", "code"), [(signal.SIGINT, 130), pytest.param(signal.SIGTERM, 143, marks=pytest.mark.posix_only("SIGTERM"))]
)
def test_a_signal_ends_every_process_and_blames_no_system(tmp_path, stop, code):
    study = write_study(
        tmp_path, f"if os.path.exists('hang'): {STUBBORN}; helper.wait()\nprint('cost =', x)", variables=FEW
    )
    (tmp_path / "hang").touch()
    process = start("run", study, "--workers", 2, "--format", "json")
    wait_until(lambda: len(pids_in(tmp_path)) == 4)
    assert "Another Seeker" in seeker("run", study, code=2).err
    send(process, stop)
    out, err = process.communicate(timeout=90)
    assert (process.returncode, '"stopped_by": "interrupt"' in out, "Traceback" in err) == (code, True, False)
    assert not any(map(is_running, pids_in(tmp_path)))
    (tmp_path / "hang").unlink()
    result = result_of("resume", study)
    assert (result["replications"]["failed"], result["guarantee"]["scope"]) == (0, "whole-space")
