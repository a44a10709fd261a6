"""A small process that ends our simulators if we are killed too abruptly to do it ourselves.

It misses only one that is started in the very instant of the kill, before its group is reported.
"""

import atexit
import subprocess
import sys
import threading
from contextlib import suppress

# It hears +PID and -PID. Its input closes when we die, however we die.
_SCRIPT = """
import os, select
groups, rest, hang_up = set(), b"", select.poll()
hang_up.register(0, 0)
while data := os.read(0, 1 << 16):
    *words, rest = (rest + data).split(b" ")
    for pid in map(int, words):
        groups.add(pid) if pid > 0 else groups.discard(-pid)
    hang_up.poll(100)
for group in groups:
    try:
        os.killpg(group, 9)
    except OSError:
        pass
"""

_lock = threading.Lock()
_process: subprocess.Popen[bytes] | None = None


def start() -> None:
    """Before the first simulator, so that there is no moment at which one is unguarded for long."""
    global _process
    with _lock, suppress(OSError):  # without the reaper, every orderly stop still works
        if _process is None and sys.platform != "win32":
            _process = subprocess.Popen(
                [sys.executable, "-I", "-S", "-c", _SCRIPT],
                bufsize=0,
                cwd="/",
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
            atexit.register(_dismiss, _process)


def watch(group: int) -> None:
    _tell(group)


def release(group: int) -> None:
    _tell(-group)


def _tell(number: int) -> None:
    if _process and _process.stdin:
        with suppress(OSError, ValueError):
            _process.stdin.write(b"%d " % number)


def _dismiss(process: subprocess.Popen[bytes]) -> None:
    with suppress(OSError, subprocess.TimeoutExpired):
        process.communicate(timeout=1)
