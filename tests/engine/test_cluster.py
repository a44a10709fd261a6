import signal
import socket

import pytest

from seeker.simulators.spec import EXIT, OK, Job, Outcome, Spec
from seeker.workers.cluster import remote
from seeker.workers.cluster.assignment import Assignment, Retry, Worker
from tests.support.cluster import Cluster
from tests.support.processes import KILL, STUBBORN, WINDOWS, is_running, pids_in, send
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

pytestmark = pytest.mark.xdist_group("cluster")

MODEL = """
import json, os, random, sys
def simulate(inputs):
    if os.environ.get("BROKEN") or inputs["x"] == 5:
        raise RuntimeError("no licence")
    return {"cost": abs(inputs["x"] - 3) + random.Random(inputs["seed"]).random()}
if __name__ == "__main__":
    for inputs in map(json.loads, sys.stdin):
        print(json.dumps({"id": inputs["id"]} | simulate(inputs)))
"""
FORMS = [
    {"python": "model.py:simulate"},
    {"command": "{python} model.py", "persistent": True},
    {"command": "{python} -S model.py", "templates": ["model.py"], "directory": "{workdir}", "retries": 0},
]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        cluster.add_workers(2)
        yield cluster


def same_as_local(folder, cluster, simulator):
    local, there = (
        write_files(folder / name, {"model.py": MODEL}, simulator=simulator) for name in ("local", "cluster")
    )
    ran = seeker("run", there, "--scheduler", cluster.address, "--format", "json")
    assert ran.json == result_of("run", local)
    assert without_times(exported(there)) == without_times(exported(local))
    return ran


@pytest.mark.parametrize("simulator", FORMS, ids=["function", "persistent", "template"])
def test_every_form_gives_the_local_result(tmp_path, cluster, simulator):
    assert len(same_as_local(tmp_path, cluster, simulator).json["excluded"]) == 1


def test_a_broken_worker_costs_no_system(tmp_path, cluster):
    [broken] = cluster.add_workers(1, env={"BROKEN": "1"})
    try:
        assert "gets no more" in same_as_local(tmp_path, cluster, FORMS[2]).err
    finally:
        broken.kill()


def test_a_killed_worker_changes_nothing(tmp_path, cluster):
    simulator = bowl_with(nap=0.02)
    local, there = (
        write_study(tmp_path / name, simulator=simulator, search={"replications": 120}) for name in ("local", "cluster")
    )
    [victim] = cluster.add_workers(1, threads=2)
    process = start("run", there, "--scheduler", cluster.file, "--format", "json")
    wait_until(lambda: len(query(there, "SELECT id FROM replications")) > 30)
    victim.kill()
    assert process.communicate()[0] == seeker("run", local, "--format", "json", "--workers", 8).out


@pytest.mark.parametrize(
    "stop", [signal.SIGINT, pytest.param(signal.SIGTERM, marks=pytest.mark.posix_only("SIGTERM")), KILL]
)
def test_no_process_outlives_a_signal(tmp_path, cluster, stop):
    study = write_study(tmp_path, f"if x == 2: {STUBBORN}; helper.wait()\nprint('cost = 1')", variables=FEW)
    process = start("run", study, "--scheduler", cluster.address, "--no-select")
    wait_until(lambda: pids_in(tmp_path))
    send(process, stop)
    process.communicate(timeout=90)
    assert process.returncode == ((1 if WINDOWS else -9) if stop == KILL else 128 + stop)
    if stop == KILL:
        wait_until(lambda: not any(map(is_running, pids_in(tmp_path))), seconds=60)
    assert not any(map(is_running, pids_in(tmp_path)))


def test_a_worker_must_see_the_same_files(tmp_path):
    (tmp_path / "model.py").write_text("other")
    from seeker import __version__

    assert "not the same" in remote.enlist("run", Spec(str(tmp_path)), __version__, {"model.py": "0" * 64})
    assert "no folder" in remote.enlist("run", Spec(str(tmp_path / "absent")), __version__, {})


def test_two_broken_workers_do_not_convict_a_system_that_a_third_can_run():
    assignment, retry = Assignment(retries=1, note=print), Retry(Job(1, 1, {}))
    assignment.workers = {name: Worker(1) for name in "abc"}
    assert not assignment.is_final(Outcome(retry.job, EXIT), "a", retry)
    assert not assignment.is_final(Outcome(retry.job, EXIT), "b", retry)
    assert assignment.choices_for(retry) == ["c"]
    assert assignment.is_final(Outcome(retry.job, OK), "c", retry)


def test_an_unreachable_scheduler_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr("seeker.workers.cluster.scheduler.SECONDS_TO_CONNECT", 0.5)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held, and not listening
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        assert address in seeker("run", write_study(tmp_path), "--scheduler", address, code=2).err
