"""No simulator outlives its replication or Seeker, and none is blamed for what happens to Seeker's console."""

import ctypes
import json
import site
import subprocess
import sys
import venv
from ctypes.wintypes import HANDLE, LPVOID

import pytest

from seeker.simulators.processes.shortage import shortage_behind
from seeker.simulators.processes.windows.job import JobObject
from tests.support.clocks import HANGING
from tests.support.processes import STUBBORN, is_running, pids_in
from tests.support.studies import FEW, ONCE_EACH, ROOT, exported, result_of, start, wait_until, write_study
from tests.windows.studies import small_study

DETACHED = "subprocess.DETACHED_PROCESS | subprocess.CREATE_NEW_PROCESS_GROUP"
# Its parent is gone, and it has neither our console nor our environment.
ORPHAN = f"""import subprocess, sys
orphan = subprocess.Popen([sys.executable, "-S", "-c", "import time; time.sleep(999)"], creationflags={DETACHED})
open("pids", "a").write(f"{{orphan.pid}} ")"""
MODEL = f"""import os, subprocess, sys, time
def simulate(x, seed):
    if x == 4 and not os.path.exists("mended"):
        subprocess.run([sys.executable, "-S", "orphan.py"], env={{"SYSTEMROOT": os.environ["SYSTEMROOT"]}})
        {STUBBORN.replace("import os, signal, subprocess, sys", "import signal")}
        {HANGING}
    return {{"cost": x}}
if __name__ == "__main__":
    print(simulate(int(sys.argv[1]), 0))"""
FILES = {"model.py": MODEL, "orphan.py": ORPHAN, "model.bat": f'@"{sys.executable}" -S model.py %1'}
FORMS = {
    "command": {"command": "{python} -S model.py {x}"},
    "batch file": {"command": "model.bat {x}"},
    "function": {"python": "model.py:simulate"},
}
BREAK, CLOSE = 1, 2


def wait_for_all_three(folder):
    wait_until(lambda: len(pids_in(folder)) == 3)
    assert all(map(is_running, pids_in(folder)))


@pytest.mark.parametrize("form", FORMS)
def test_a_timeout_ends_all_that_the_simulator_started(tmp_path, slow_time, form):
    study = small_study(tmp_path, FILES, FORMS[form] | {"timeout": 1, "retries": 0})
    assert result_of("run", study, "--no-select", "--workers", 1)["excluded"][0]["status"] == "timeout"
    assert [is_running(pid) for pid in pids_in(tmp_path)] == [False] * 3


@pytest.mark.parametrize("form", FORMS)
def test_a_killed_study_leaves_no_simulator_and_resumes(tmp_path, form):
    study = small_study(tmp_path, FILES, FORMS[form])
    process = start("run", study, "--no-select", "--workers", 1)
    wait_for_all_three(tmp_path)
    wait_until(lambda: len(exported(study)) == 2)
    process.kill()
    process.communicate()
    wait_until(lambda: not any(map(is_running, pids_in(tmp_path))), seconds=60)
    kept = exported(study)
    (tmp_path / "mended").touch()
    assert result_of("resume", study, "--no-select")["replications"] == {"search": 4, "selection": 0, "failed": 0}
    assert exported(study)[:2] == kept


def test_a_kill_reaches_through_the_launchers_of_a_virtual_environment(tmp_path):
    """Its python.exe only starts the real one, in a job of its own that lets other processes go."""
    venv.create(tmp_path / "venv", with_pip=False)
    (tmp_path / "venv/Lib/site-packages/ours.pth").write_text("\n".join([str(ROOT), *site.getsitepackages()]))
    study = small_study(tmp_path, FILES, FORMS["function"])
    process = subprocess.Popen([tmp_path / "venv/Scripts/python.exe", "-m", "seeker", "run", study, "--workers=1"])
    wait_for_all_three(tmp_path)
    process.kill()
    process.wait()
    wait_until(lambda: not any(map(is_running, pids_in(tmp_path))), seconds=60)


def test_a_simulator_is_ended_if_seeker_dies_as_it_starts():
    script = """
import os, sys
from seeker.simulators.processes.child import Child
from seeker.simulators.processes.windows import job
def call(function, *arguments, real=job._call):
    result = real(function, *arguments)
    if function == "CreateProcessW":
        print(arguments[-1]._obj.ids[0], flush=True)
        os.kill(os.getpid(), 9)
    return result
job._call = call
Child([sys.executable, "-c", "import time; time.sleep(999)"], ".", os.environ)
"""
    pid = int(subprocess.run([sys.executable, "-c", script], stdout=subprocess.PIPE).stdout)
    wait_until(lambda: not is_running(pid), seconds=60)


def deliver(process, event):
    """As Windows does: by a new thread in that process. Returns its handle."""
    kernel32 = ctypes.WinDLL("kernel32")
    routine = ctypes.cast(kernel32.CtrlRoutine, LPVOID)
    thread = kernel32.CreateRemoteThread(HANDLE(process._handle), None, None, routine, LPVOID(event), 0, None)
    assert thread
    return HANDLE(thread)


@pytest.mark.parametrize(("event", "code"), [(BREAK, 130), (CLOSE, 129)], ids=["Ctrl-Break", "a closed window"])
def test_a_console_event_is_an_orderly_stop(tmp_path, event, code):
    study = small_study(tmp_path, FILES, FORMS["command"])
    process = start("run", study, "--workers", 1, "--format", "json")
    wait_for_all_three(tmp_path)
    thread, ended_with = deliver(process, event), ctypes.c_ulong()
    result = json.loads(process.communicate(timeout=90)[0])
    assert (process.returncode, result["stopped_by"], result["replications"]["failed"]) == (code, "interrupt", 0)
    assert not any(map(is_running, pids_in(tmp_path)))
    ctypes.windll.kernel32.GetExitCodeThread(thread, ctypes.byref(ended_with))
    assert event != CLOSE or ended_with.value == code  # had it returned, Windows would have ended Seeker at once


@pytest.mark.parametrize("flags", [subprocess.DETACHED_PROCESS, subprocess.CREATE_NO_WINDOW], ids=["none", "one"])
def test_a_simulator_opens_no_window_whatever_console_seeker_has(tmp_path, flags):
    model = """from ctypes import windll, c_ulong
kernel32, attached = windll.kernel32, (c_ulong * 9)()
kernel32.GetConsoleProcessList(attached, 9)
print("cost = 1\\nwindow =", kernel32.GetConsoleWindow())
print("attached =", int(os.getpid() in attached), "\\nwith_seeker =", int(int(os.environ["SEEKER"]) in attached))"""
    study = write_study(tmp_path, model, variables=FEW, search=ONCE_EACH)
    first = "import os; os.environ['SEEKER'] = str(os.getpid())\n"
    start("run", study, "--no-select", creationflags=flags, after=first).communicate()
    seen = {(row["window"], row["attached"], row["with_seeker"]) for row in exported(study)}
    assert seen == {("0", "1", "0")}


def test_the_error_mode_that_a_simulator_inherits_opens_no_dialog():
    ctypes.windll.kernel32.SetErrorMode(0)
    JobObject().end()
    assert ctypes.windll.kernel32.GetErrorMode() == 1


def test_a_paging_file_that_is_too_small_is_the_machines_fault():
    assert shortage_behind(ctypes.WinError(1455, "in any language")) == "memory"
