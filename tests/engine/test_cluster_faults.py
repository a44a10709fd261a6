"""Clusters that are empty, elastic, restarted or frozen."""

import json
import socket
import subprocess
import sys
import time
from importlib import metadata

import psutil
import pytest

from tests.support.clocks import HANGING, installing, slow_down_seeker
from tests.support.cluster import Cluster
from tests.support.processes import STUBBORN, is_running, pids_in
from tests.support.studies import (
    FEW,
    ONCE_EACH,
    exported,
    query,
    result_of,
    seeker,
    start,
    wait_until,
    write_files,
    write_study,
)

pytestmark = pytest.mark.xdist_group("cluster faults")

ALL_FOUR = {"search": 4, "selection": 0, "failed": 0}
HOLD = """import os, time
open("begun", "a").write("{x} ")
while os.path.exists("hold"): time.sleep(0.05)
print("cost = {x}")"""
HELD = {"command": ["{python}", "-S", "-c", HOLD]}


@pytest.fixture
def cluster(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        yield cluster


def searching(study, cluster):
    return start("run", study, "--scheduler", cluster.address, "--no-select", "--format=json")


def test_the_clock_stands_with_no_worker_a_restarted_one_or_a_frozen_one(tmp_path, cluster):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        port = ours.getsockname()[1]
    study = write_files(tmp_path, {"hold": "", "begun": ""}, simulator=HELD, search=ONCE_EACH | {"time": "10m"})
    process = searching(study, cluster)
    assert "no workers" in process.stderr.readline()
    time.sleep(4)
    served = 0.0  # seconds in which a worker was there, however long a busy machine makes them
    for starts in range(1, 6):
        [worker] = cluster.add_workers(1, port=port)
        served -= time.monotonic()
        wait_until(lambda starts=starts: len((tmp_path / "begun").read_text("utf-8").split()) == starts)
        worker.kill() if starts < 5 else psutil.Process(worker.pid).suspend()
        served += time.monotonic()
        time.sleep(0.1)
    time.sleep(4.5)
    (tmp_path / "hold").unlink()
    served -= time.monotonic()
    psutil.Process(worker.pid).resume()
    assert json.loads(process.communicate(timeout=90)[0])["replications"] == ALL_FOUR
    [(charged,)] = query(study, "SELECT seconds FROM stages")
    assert charged < served + time.monotonic() + 2


def test_no_process_outlives_a_timeout(tmp_path, cluster):
    cluster.add_workers(1, preload=installing(slow_down_seeker, tmp_path / "clock"))
    model = f"if x == 2: {STUBBORN}; {HANGING}\nprint('cost = 1')"
    study = write_study(tmp_path, model, variables=FEW, simulator={"timeout": 0.5}, search=ONCE_EACH)
    result = result_of("run", study, "--scheduler", cluster.address, "--no-select")
    assert [system["status"] for system in result["excluded"]] == ["timeout"]
    assert not any(map(is_running, pids_in(tmp_path)))


def test_a_worker_that_has_forgotten_the_run_is_enlisted_again(tmp_path, cluster):
    from distributed import Client

    cluster.add_workers(1)
    study = write_files(tmp_path, {"hold": "", "begun": ""}, simulator=HELD, search=ONCE_EACH)
    process = searching(study, cluster)
    wait_until((tmp_path / "begun").read_text)
    with Client(cluster.address) as client:
        client.run(exec, "from seeker.workers.cluster import remote; remote._runs.clear()", {})
    (tmp_path / "hold").unlink()
    assert json.loads(process.communicate(timeout=90)[0])["replications"] == ALL_FOUR


ADAPTIVE = """
import sys, distributed
options = dict(n_workers=0, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")
with distributed.LocalCluster(**options) as cluster:
    adaptive = cluster.adapt(minimum=0, maximum=2, interval="200ms", target_duration="500ms")
    print(cluster.scheduler_address, flush=True)
    sys.stdin.read()
    print(max(step.get("n", 0) for _, step in adaptive.log))
"""


def test_an_adaptive_cluster_that_starts_empty_grows_and_finishes_a_study(tmp_path):
    model = "def simulate(inputs):\n    return {'cost': hash(str(inputs['x'])) % 1000 + inputs['seed'] % 3}"
    local, there = (
        write_files(tmp_path / name, {"model.py": model}, simulator={"python": "model.py:simulate"}) for name in "ab"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    with subprocess.Popen([sys.executable, "-c", ADAPTIVE], **pipes) as cluster:
        result = result_of("run", there, "--scheduler", cluster.stdout.readline().strip())
        assert cluster.communicate()[0].strip() == "2"
    assert result["guarantee"]["met"]
    assert result == result_of("run", local)  # which needs the same hashes too


def test_failures_are_kept_beside_the_study_and_another_dask_is_named(tmp_path, cluster, monkeypatch):
    cluster.add_workers(1)
    study = write_study(tmp_path / "study", "print('cost =', 1 / (x - 2))", variables=FEW, search=ONCE_EACH)
    flags = ("--db", tmp_path / "on-my-node.db", "--scheduler", cluster.address, "--no-select")
    assert str(study.parent / "study.seeker.failures") in seeker("run", study, *flags).out
    assert len(list((study.parent / "study.seeker.failures").iterdir())) == 1

    theirs = metadata.version("distributed")
    monkeypatch.setattr("seeker.workers.cluster.scheduler.metadata.version", lambda _: "2001.1.0")
    other = write_study(tmp_path / "other")
    refusal = seeker("run", other, "--scheduler", cluster.address, code=2).err
    assert f"Dask {theirs}" in refusal
    assert "2001.1.0" in refusal
    assert exported(other) == query(other, "SELECT * FROM rounds") == []
