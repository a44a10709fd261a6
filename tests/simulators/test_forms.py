"""Each way of attaching a simulator, with real processes."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.clocks import HANGING
from tests.support.processes import STUBBORN, WINDOWS, is_running, pids_in
from tests.support.studies import (
    FEW,
    exported,
    printing,
    result_of,
    seeker,
    write_files,
    write_study,
)

ALL_WELL = {(x, str(x * 10.0)) for x in range(2, 6)}
SERVER = """
import json, os, sys, time
open("starts", "a").write(f"{os.getpid()} ")
for line in sys.stdin:
    inputs = json.loads(line)
    x = inputs["x"]
    %s
    print("a log line", json.dumps({"id": -1, "cost": 0}), json.dumps({"id": inputs["id"], "cost": 10 * x}), sep="\\n")
"""
PERSISTENT = {"command": "{python} server.py", "persistent": True}


def objectives(study, *flags):
    seeker("run", study, "--no-select", "--workers", 2, *flags)
    return {(int(row["x"]), row["objective"] or row["status"]) for row in exported(study)}


def with_failure(status):
    return ALL_WELL - {(4, "40.0")} | {(4, status)}


def test_a_persistent_process_starts_once_for_each_worker_and_ends_with_the_run(tmp_path):
    assert objectives(write_files(tmp_path, {"server.py": SERVER % "pass"}, simulator=PERSISTENT)) == ALL_WELL
    pids = (tmp_path / "starts").read_text("utf-8").split()
    assert len(pids) <= 2
    assert not any(map(is_running, pids))


@pytest.mark.parametrize(("fault", "status"), [("os._exit(3)", "exit"), pytest.param(HANGING, "timeout", id="hang")])
def test_a_persistent_process_is_started_again(tmp_path, slow_time, fault, status):
    simulator = PERSISTENT | {"timeout": 0.7, "retries": 0}
    assert objectives(
        write_files(tmp_path, {"server.py": SERVER % f"if x == 4: {fault}"}, simulator=simulator), "--workers", 1
    ) == with_failure(status)


def test_a_script_that_answers_once_also_serves_as_persistent(tmp_path):
    script = (
        'import json; inputs = json.loads(input()); print(json.dumps({"id": inputs["id"], "cost": 10 * inputs["x"]}))'
    )
    assert objectives(write_files(tmp_path, {"server.py": script}, simulator=PERSISTENT | {"retries": 0})) == ALL_WELL


@pytest.mark.parametrize(
    ("server", "cause"),
    [
        ('import sys\nsys.stdout = open(1, "w", closefd=False)\n' + SERVER % "pass", "flush"),
        ("import sys\nfor line in sys.stdin: print('{\"cost\": 1}')", "echoes its `id`"),
    ],
    ids=["buffered", "no id"],
)
def test_silence_is_diagnosed(tmp_path, monkeypatch, slow_time, server, cause):
    monkeypatch.setattr("seeker.simulators.forms.persistent.Persistent._patience", 0.002)
    assert cause in seeker("run", write_files(tmp_path, {"server.py": server}, simulator=PERSISTENT), code=3).err


def test_a_slow_persistent_model_is_not_taken_for_a_silent_one(tmp_path, monkeypatch):
    monkeypatch.setattr("seeker.simulators.forms.persistent.Persistent._patience", 0.01)
    study = write_files(tmp_path, {"server.py": SERVER % "time.sleep(0.3)"}, simulator=PERSISTENT)
    assert objectives(study, "--replications", 8, "--method", "exhaustive") == ALL_WELL


def function_study(folder, body, **sections):
    model = f"import os, sys, time\nfrom helper import TEN\ndef simulate(inputs):\n    x = inputs['x']\n    {body}\n"
    sections["simulator"] = {"python": "model.py:simulate"} | sections.get("simulator", {})
    return write_files(folder, {"model.py": model, "helper.py": "TEN = 10"}, **sections)


@pytest.mark.parametrize(
    ("body", "objective"),
    [
        ("print('noise'); sys.stdin.read(); return {'cost': TEN * x}", "cost"),
        ("import numpy; return numpy.float32(TEN * x)", "value"),
    ],
)
def test_a_function_returns_a_mapping_or_a_number(tmp_path, body, objective):
    assert objectives(function_study(tmp_path, body, objective={"minimize": objective})) == ALL_WELL


@pytest.mark.parametrize(
    ("fault", "status"),
    [
        ("1 / 0", "exception"),
        ("sys.exit(0)", "exception"),
        ("os.kill(os.getpid(), 11)", "exit"),
        pytest.param(HANGING, "timeout", id="hang"),
        ("return {'cost': float('nan')}", "bad-output"),
    ],
)
def test_a_fault_in_a_chunk_costs_only_its_own_replication(tmp_path, slow_time, fault, status):
    body = f"if x == 4 and inputs['y'] == 70: {fault}\n    return {{'cost': TEN * x}}"
    search = {"replications": 400, "method": {"name": "exhaustive", "replications": 1}}
    study = function_study(
        tmp_path, body, variables=FEW | {"y": {"min": 1, "max": 100}}, search=search, simulator={"timeout": 0.5}
    )
    assert objectives(study, "--workers", 1 if fault == HANGING else 2) == ALL_WELL | {(4, status)}
    assert result_of("report", study)["replications"] == {"search": 400, "selection": 0, "failed": 1}


def test_a_function_that_cannot_be_loaded_shows_why(tmp_path):
    study = write_files(tmp_path, {"model.py": "import absent_package"}, simulator={"python": "model.py:simulate"})
    assert "No module named 'absent_package'" in seeker("run", study, code=3).err


def test_a_function_gets_a_workdir_when_the_study_names_files(tmp_path):
    study = function_study(
        tmp_path,
        "return {'cost': int(open(inputs['workdir'] + '/in.txt').read())}",
        simulator={"templates": ["in.txt"]},
    )
    (tmp_path / "in.txt").write_text("{x}0")
    assert objectives(study) == ALL_WELL


def test_templates_copies_and_output_files(tmp_path):
    files = {
        "input.cfg": b"\xe9 {x} ${HOME} {{x}} {other}\r\n",
        "data/factor": "10",
        "sim.py": """
data = open("input.cfg", "rb").read()
assert data[:2] + data[3:] == b"\\xe9  ${HOME} {x} {other}\\r\\n"
cost = int(data[2:3]) * int(open("data/factor").read())
open("report.txt", "w", encoding="utf-16").write(f"Total: 0,0\\nTotal: {cost // 2},0\\n")
open("out.json", "w").write('{\\n "half": %d\\n}' % (cost // 2))
""",
    }
    simulator = {
        "command": "{python} {study_dir}/sim.py",
        "directory": "{workdir}",
        "templates": ["input.cfg"],
        "copy": ["data"],
        "outputs": {"total": {"pattern": r"Total: (\S+)", "file": "report.txt"}, "half": {"file": "out.json"}},
        "decimal": ",",
    }
    folder = tmp_path / "My Models" / "line (2)"
    assert (
        objectives(write_files(folder, files, simulator=simulator, objective={"minimize": "total + half"})) == ALL_WELL
    )


def test_a_near_miss_in_a_template_is_refused(tmp_path):
    study = write_files(tmp_path, {"in.txt": "{sede}"}, simulator={"command": "true", "templates": ["in.txt"]})
    assert "in.txt: `{sede}`" in seeker("run", study, code=2).err


def test_an_old_output_file_never_counts(tmp_path):
    simulator = printing("done") | {"copy": ["out.txt"], "outputs": {"cost": {"file": "out.txt"}}}
    assert (
        "did not write out.txt"
        in seeker("run", write_files(tmp_path, {"out.txt": "cost = 1"}, simulator=simulator), code=3).err
    )


def test_a_failure_keeps_its_folder_and_logs_within_the_cap(tmp_path, monkeypatch):
    monkeypatch.setattr("seeker.simulators.workdir.MAX_FAILURES_KEPT", 1)
    script = (
        "import sys; print('clue', file=open(sys.argv[1], 'w')); sys.exit('oops' if {x} == 4 else print('cost={x}'))"
    )
    simulator = {"command": ["{python}", "-S", "-c", script, "{workdir}/trace"]}
    study = write_files(tmp_path, {}, simulator=simulator, variables=FEW | {"y": {"values": [1, 2]}})
    report = seeker("run", study, "--no-select", "--workers", 1).out
    [kept] = (tmp_path / "study.seeker.failures").iterdir()
    assert str(kept) in report
    assert ((kept / "workdir/trace").read_text("utf-8"), (kept / "stderr.txt").read_text("utf-8")) == (
        "clue\n",
        "oops\n",
    )


@pytest.mark.posix_only("the quoting of sh")
@pytest.mark.parametrize("form", ["{rule}", "'{rule}'", '"{rule}"', '"$(printf %s {rule})"', '"$RULE"'])
def test_text_stays_text_in_the_shell(tmp_path, form):
    choices = ["a  b; touch hacked", "$(touch hacked)", 'it\'s "`touch hacked`"', "*"]
    simulator = {"command": f"printf %s {form} | wc -c", "shell": True, "env": {"RULE": "{rule}"}}
    study = write_files(
        tmp_path, {}, variables={"rule": {"choices": choices}}, simulator=simulator, objective={"minimize": "value"}
    )
    seeker("run", study, "--no-select")
    assert {(row["rule"], int(row["value"])) for row in exported(study)} == {
        (choice, len(choice)) for choice in choices
    }
    assert not (tmp_path / "hacked").exists()


def test_a_home_folder_is_expanded(tmp_path, monkeypatch):
    monkeypatch.setenv("USERPROFILE" if WINDOWS else "HOME", str(tmp_path))
    simulator = {"command": "{python} -S ~/sim.py {x}", "directory": "/"}
    study = write_files(tmp_path, {"sim.py": "import sys; print(f'cost={sys.argv[1]}0')"}, simulator=simulator)
    assert objectives(study) == ALL_WELL


def test_floods_on_every_stream_block_nothing(tmp_path):
    script = """import sys
sys.stderr.buffer.write(b"\\xff noise\\n" * 500_000)
sys.stdout.buffer.write((b"\\x1b[31m" + b"log " * 250 + b"\\xfe\\r\\n") * 50_000)
sys.stdout.buffer.write(b"\\x1b[1mcost=2.0D+01\\x1b[0m\\r\\nbye")
"""
    study = write_files(
        tmp_path, {"sim.py": script}, simulator={"command": "{python} sim.py"}, parameters={"long": "x" * 200_000}
    )
    assert objectives(study, "--replications", 1) == {(2, "20.0")}


def test_a_helper_left_in_the_background_does_not_hold_the_run(tmp_path):
    study = write_study(tmp_path, f"{STUBBORN}\nprint('cost =', 10 * x)", variables=FEW)
    assert objectives(study, "--replications", 4, "--method", "exhaustive") == ALL_WELL
    assert not any(map(is_running, pids_in(tmp_path)))


@pytest.mark.posix_only("it takes POSIX away, to stand in for Windows")
def test_nothing_of_posix_is_needed_to_load():
    modules = [".".join(path.with_suffix("").parts) for path in Path("seeker").glob("[a-z]*/*.py")]
    modules.remove("seeker.cli.windows_console")  # which needs Windows itself
    script = f"""
import filelock, os, selectors, signal, sys, importlib, distributed, sqlalchemy, typer, rich.live, scipy.special
sys.modules.update(dict.fromkeys(["fcntl", "resource", "pwd", "termios", "pty"]))
del os.killpg, os.setsid, signal.SIGKILL, signal.SIGHUP, selectors.PollSelector, os.sched_getaffinity
for module in {modules}: importlib.import_module(module)
"""
    assert len(modules) > 50
    subprocess.run([sys.executable, "-c", script], check=True)
