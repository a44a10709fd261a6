"""Starting, stopping and looking for processes, in the same words on every platform."""

import signal
import subprocess
import sys

import psutil

WINDOWS = sys.platform == "win32"
# On Windows, so that a Ctrl-C for it reaches no test.
OWN_CONSOLE = {"creationflags": subprocess.CREATE_NO_WINDOW} if WINDOWS else {}
KILL = 9

# Python that ignores SIGTERM, starts a `helper` that does too, and adds both to the file `pids`.
STUBBORN = (
    "import os, signal, subprocess, sys; signal.signal(signal.SIGTERM, signal.SIG_IGN); "
    "helper = subprocess.Popen([sys.executable, '-S', '-c', 'import time; time.sleep(999)']); "
    "open('pids', 'a').write(f'{os.getpid()} {helper.pid} ')"
)
_PRESS_CTRL_C = """
import ctypes, sys
kernel32 = ctypes.windll.kernel32
kernel32.FreeConsole()
assert kernel32.AttachConsole(int(sys.argv[1])) and kernel32.SetConsoleCtrlHandler(None, True)
assert kernel32.GenerateConsoleCtrlEvent(0, 0)
"""


def send(process, number):
    """On Windows, SIGINT is a Ctrl-C in its console."""
    if WINDOWS and number == signal.SIGINT:
        subprocess.run([sys.executable, "-S", "-c", _PRESS_CTRL_C, str(process.pid)], check=True)
    elif number == KILL:
        process.kill()
    else:
        process.send_signal(number)


def pids_in(folder):
    return (folder / "pids").read_text("utf-8").split() if (folder / "pids").exists() else []


def is_running(pid):
    try:
        return psutil.pid_exists(int(pid)) and (WINDOWS or psutil.Process(int(pid)).status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return False
