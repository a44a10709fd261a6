"""What the machine does to a run is never held against a system, and never uses up a time budget."""

import errno
import json
import os
import signal
import subprocess
import sys

import psutil
import pytest

from seeker.simulators.processes import child
from seeker.workers import machine
from tests.support.clocks import HANGING_IN_SH, installing, let_the_machine_skip, spend
from tests.support.processes import WINDOWS, is_running, pids_in
from tests.support.studies import (
    FEW,
    ONCE_EACH,
    exported,
    limiting,
    query,
    result_of,
    seeker,
    start,
    wait_until,
    write_files,
    write_study,
)


def shell_study(folder, command, simulator=(), **sections):
    return write_files(
        folder, {"pids": ""}, simulator={"command": command, "shell": True, **dict(simulator)}, **sections
    )


@pytest.mark.posix_only("the limit on open files")
@pytest.mark.parametrize("hard", [64, 1024])
def test_few_descriptors_cost_workers_and_no_system(tmp_path, hard):
    variables, search = {"x": {"min": 1, "max": 60}}, ONCE_EACH | {"replications": 60}
    study = shell_study(tmp_path, "sleep 0.1; echo cost={x}", variables=variables, search=search)
    limit = limiting("RLIMIT_NOFILE", 64, hard)
    out, err = start("run", study, "--workers=30", "--no-select", "--format=json", after=limit).communicate()
    assert json.loads(out)["replications"] == {"search": 60, "selection": 0, "failed": 0}
    assert ("ulimit -n" in err, "on 30 workers" in err) == (hard == 64, hard > 64)


@pytest.mark.parametrize(
    "fault",
    [
        "os._exit(0xC000012D - 2**32)" if WINDOWS else "os.kill(os.getpid(), 9)",
        "raise MemoryError",
        "sys.exit('sh: fork: retry: Resource temporarily unavailable')",
    ],
    ids=["killed for memory", "memory", "processes"],
)
def test_a_failure_that_comes_of_company_is_the_machines(tmp_path, fault):
    model = f"""
mine = f"running/{{os.getpid()}}"
os.makedirs(mine)
time.sleep(0.05)
while not (crowded := len(os.listdir("running")) > 2) and not os.path.exists("met"): time.sleep(0.01)
open("met", "a").close()
os.rmdir(mine)
if crowded: {fault}
print("cost =", x)"""
    study = write_study(tmp_path, model, simulator={"retries": 0}, search={"replications": 30, "method": "random"})
    ran = seeker("run", study, "--workers", 8, "--no-select", "--format", "json")
    assert ran.json["replications"] == {"search": 30, "selection": 0, "failed": 0}
    assert "The machine is short of" in ran.err


def test_a_system_that_is_too_large_even_alone_is_excluded(tmp_path):
    study = write_study(tmp_path, "if x == 4: raise MemoryError\nprint('cost =', x)", variables=FEW)
    ran = seeker("run", study, "--workers", 3, "--no-select", "--format", "json")
    assert [system["variables"]["x"] for system in ran.json["excluded"]] == [4]
    assert "short of" not in ran.err


@pytest.mark.posix_only("SIGXCPU")
def test_a_functions_process_that_reaches_its_cpu_limit_is_replaced(tmp_path):
    model = """import os, signal
calls = []
def simulate(inputs):
    calls.append(1)
    if len(calls) > 2: os.kill(os.getpid(), signal.SIGXCPU)
    return {"cost": 1}"""
    study = write_files(tmp_path, {"model.py": model}, simulator={"python": "model.py:simulate", "retries": 0})
    ran = seeker("run", study, "--replications", 12, "--no-select", "--format", "json")
    assert (ran.json["replications"]["failed"], "short of" in ran.err) == (0, False)


def test_a_shortage_that_passes_excludes_nobody(tmp_path):
    model = """
open("calls", "a").write(".")
if 2 <= os.path.getsize("calls") <= 3: raise MemoryError
print("cost =", x)"""
    study = write_study(tmp_path, model, variables=FEW, simulator={"retries": 0}, search=ONCE_EACH)
    assert result_of("run", study, "--workers", 1, "--no-select")["replications"]["failed"] == 0


def no_processes_while(monkeypatch, condition):
    """At the point where the platform is asked for a process."""
    owner, name = (child, "Process") if WINDOWS else (subprocess, "Popen")
    real = getattr(owner, name)

    def popen(*arguments, **options):
        if condition():
            raise OSError(errno.EAGAIN, os.strerror(errno.EAGAIN))
        return real(*arguments, **options)

    monkeypatch.setattr(owner, name, popen)


def test_the_clock_stands_while_no_process_can_start(tmp_path, monkeypatch, slow_time):
    tries = iter(range(30, 0, -1))

    def for_three_seconds():
        spend(tmp_path / "clock", 0.1 * (is_short := bool(next(tries, 0))))
        return is_short

    no_processes_while(monkeypatch, for_three_seconds)
    study = write_study(tmp_path, variables=FEW, search=ONCE_EACH | {"time": "1.5s"})
    assert result_of("run", study, "--no-select")["replications"] == {"search": 4, "selection": 0, "failed": 0}


def test_a_lasting_shortage_stops_the_run_and_blames_nobody(tmp_path, monkeypatch):
    no_processes_while(monkeypatch, lambda: True)
    monkeypatch.setattr("seeker.workers.simulator_group.SECONDS_TO_STARVE", 0.3)
    study = write_study(tmp_path, variables=FEW)
    assert "too short of processes" in seeker("run", study, code=3).err
    assert exported(study) == []


@pytest.mark.parametrize("stopped_too", [False, True], ids=["Ctrl-Z", "a suspended job"])
def test_a_pause_is_charged_to_no_timeout_or_budget(tmp_path, stopped_too):
    model = """open("pids", "a").write(f"{os.getpid()} ")
while not os.path.exists("go"): time.sleep(0.05)
time.sleep(0.3)
print("cost =", x)"""
    simulator, search = {"timeout": "10m", "retries": 0}, ONCE_EACH | {"time": "10m"}
    study = write_study(tmp_path, model, variables=FEW, simulator=simulator, search=search)
    skipping = installing(let_the_machine_skip, tmp_path / "clock")
    process = start("run", study, "--workers=2", "--no-select", "--format=json", after=skipping)
    wait_until(lambda: len(pids_in(tmp_path)) == 2)
    paused = [process.pid, *(map(int, pids_in(tmp_path)) if stopped_too else ())]
    for pid in paused:
        psutil.Process(pid).suspend()
    spend(tmp_path / "clock", 3600)
    for pid in paused:
        psutil.Process(pid).resume()
    (tmp_path / "go").touch()
    assert json.loads(process.communicate()[0])["replications"] == {"search": 4, "selection": 0, "failed": 0}


SLEEPER = f"sh -c 'echo $$ >> pids; {HANGING_IN_SH}'"
ESCAPES = {
    "its own group": f"timeout 99 {SLEEPER}",
    "its own session, orphaned": f"(setsid {SLEEPER} &); sleep 99",
    "no environment": f"env -i setsid -w {SLEEPER}; true",
}


@pytest.mark.posix_only("process groups, sessions and the reaper")
@pytest.mark.parametrize("escape", ESCAPES)
@pytest.mark.parametrize("end", ["timeout", "kill"])
def test_no_descendant_outlives_its_simulator(tmp_path, slow_time, escape, end):
    command = f"if test {{x}} = 2; then {ESCAPES[escape]}; fi; echo cost=1"
    study = shell_study(tmp_path, command, {"timeout": 0.5 if end == "timeout" else 99, "retries": 0}, search=ONCE_EACH)
    if end == "timeout":
        assert result_of("run", study, "--no-select", "--workers", 1)["excluded"][0]["status"] == "timeout"
    else:
        process = start("run", study)
        wait_until(lambda: pids_in(tmp_path))
        process.kill()
        process.communicate()
    assert pids_in(tmp_path)
    wait_until(lambda: not any(map(is_running, pids_in(tmp_path))), seconds=60)


@pytest.mark.posix_only("process groups, sessions and the reaper")
def test_what_a_finished_simulator_left_in_another_group_is_ended(tmp_path):
    command = f"timeout 99 {SLEEPER} >/dev/null 2>&1 & until test -s pids; do sleep 0.01; done; echo cost=1"
    study = shell_study(tmp_path, command, search=ONCE_EACH)
    seeker("run", study, "--no-select")
    wait_until(lambda: not any(map(is_running, pids_in(tmp_path))), seconds=60)


@pytest.mark.posix_only("process groups, sessions and the reaper")
def test_a_simulator_that_was_never_reported_to_the_reaper_is_ended():
    script = """
import os
from seeker.simulators.processes import child
from seeker.simulators.processes.posix import reaper
reaper.watch = lambda pid: print(pid, flush=True) or os.kill(os.getpid(), 9)
child.Child(["sleep", "99"], ".", os.environ)
"""
    pid = int(subprocess.run([sys.executable, "-c", script], stdout=subprocess.PIPE).stdout)
    wait_until(lambda: not is_running(pid), seconds=60)


@pytest.mark.parametrize(
    ("env", "seen"),
    [
        ({}, "1 1 1 6640"),
        ({"OMP_NUM_THREADS": "3", "PYTHONHASHSEED": "7"}, "3 7"),
        ({"MKL_NUM_THREADS": "4"}, "1 1 4 6640"),
    ],
)
def test_a_worker_has_one_thread_unless_the_user_says_otherwise(tmp_path, monkeypatch, env, seen):
    names = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "PYTHONHASHSEED")
    for name in names:
        monkeypatch.setenv(name, env[name]) if name in env else monkeypatch.delenv(name, raising=False)
    model = f"print(*filter(None, map(os.getenv, {names})), file=open('seen', 'w')); print('cost = 1')"
    seeker("run", write_study(tmp_path, model, variables=FEW, search=ONCE_EACH), "--no-select", "--workers", 1)
    assert (tmp_path / "seen").read_text("utf-8").strip() == seen


@pytest.mark.parametrize(
    ("groups", "files", "cores"),
    [
        ("0::/pod/app", {"pod/app/cpu.max": "max 100000", "pod/cpu.max": "250000 100000"}, 3),
        ("0::/", {"cpu.max": "50000 100000"}, 1),
        ("4:cpu,cpuacct:/docker/1", {"cpu,cpuacct/cpu.cfs_quota_us": "200", "cpu,cpuacct/cpu.cfs_period_us": "100"}, 2),
        ("1:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100"}, 16),
    ],
)
def test_a_containers_quota_limits_the_workers(tmp_path, monkeypatch, groups, files, cores):
    for name, text in (files | {"own": groups}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(machine, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(machine, "_GROUPS_ROOT", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    monkeypatch.delenv("SLURM_CPUS_PER_TASK", raising=False)
    assert machine.usable_cores() == cores
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "3")
    assert machine.usable_cores() == min(cores, 3)


def take_the_terminal():
    import fcntl
    import termios

    fcntl.ioctl(0, termios.TIOCSCTTY, 0)
    signal.signal(signal.SIGHUP, signal.SIG_DFL)  # the tests themselves may run under nohup


@pytest.mark.posix_only("a pseudo-terminal and SIGHUP")
def test_a_closed_terminal_is_an_orderly_stop(tmp_path):
    study = shell_study(tmp_path, "echo $$ >> pids; sleep 0.1; echo cost={x}", search={"replications": 10_000})
    ours, its = os.openpty()
    process = start(
        "run", study, stdin=its, stdout=its, stderr=its, start_new_session=True, env=os.environ | {"TERM": "xterm"},
        preexec_fn=take_the_terminal,
    )  # fmt: skip
    os.close(its)
    wait_until(lambda: query(study, "SELECT id FROM replications"))
    os.close(ours)
    assert process.wait(30) == 129
    assert result_of("report", study)["stopped_by"] == "interrupt"
