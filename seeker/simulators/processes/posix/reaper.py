"""A small process that ends what our simulators leave behind, and the simulators too if we are killed."""

import atexit
import os
import select
import subprocess
import sys
import threading
import time
from contextlib import suppress

import seeker
from seeker.simulators.processes.shortage import shortage_behind

assert sys.platform != "win32"

# The variable that every simulator has from its first instant, so that none depends on being reported.
MARK = f"SEEKER_RUN_{os.urandom(6).hex()}"

_ORDERLY_END = 0
_MILLISECONDS_BETWEEN_READS = 100
_SECONDS_BETWEEN_SWEEPS = 1.0
_SECONDS_FOR_A_LAST_START = 0.3  # a process that was forked as we died has no mark until it runs its program
_SCRIPT = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import serve; serve(sys.argv[1])"

_lock = threading.Lock()
_process: subprocess.Popen[bytes] | None = None


def start() -> None:
    """Before the first simulator. Raises OSError if the machine has no room for it."""
    global _process
    with _lock:
        if _process is None:
            root = os.path.dirname(os.path.dirname(seeker.__file__))
            try:
                _process = subprocess.Popen(
                    [sys.executable, "-I", "-S", "-c", _SCRIPT, MARK, *filter(os.path.isabs, sys.path), root],
                    bufsize=0,
                    cwd="/",
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    start_new_session=True,
                )
                atexit.register(_dismiss, _process)
            except OSError as error:
                if shortage_behind(error):  # otherwise go on without it: every orderly stop still works
                    raise


def watch(session: int) -> None:
    _tell(session)


def release(session: int) -> None:
    _tell(-session)


def _tell(number: int) -> None:
    if _process and _process.stdin:
        with suppress(OSError, ValueError):
            _process.stdin.write(b"%d " % number)


def _dismiss(process: subprocess.Popen[bytes]) -> None:
    _tell(_ORDERLY_END)
    with suppress(OSError, subprocess.TimeoutExpired):
        process.communicate(timeout=2)


def serve(mark: str) -> None:
    """The reaper itself. It hears +SESSION and -SESSION, and its input closes when we die, however we die."""
    from seeker.simulators.processes.posix import descendants

    running, exited, rest, orderly = set[int](), set[int](), b"", False
    anything, hang_up, next_sweep = select.poll(), select.poll(), 0.0
    anything.register(0, select.POLLIN)
    hang_up.register(0, 0)
    while True:
        if anything.poll(1000 * _SECONDS_BETWEEN_SWEEPS if exited else None):
            if not (data := os.read(0, 1 << 16)):
                break
            *words, rest = (rest + data).split(b" ")
            for number in map(int, words):
                orderly |= number == _ORDERLY_END
                (running if number > 0 else exited).add(abs(number))
                (exited if number > 0 else running).discard(abs(number))
        if exited and time.monotonic() > next_sweep:
            descendants.kill_leftovers(exited, mark)
            exited, next_sweep = set(), time.monotonic() + _SECONDS_BETWEEN_SWEEPS
        hang_up.poll(_MILLISECONDS_BETWEEN_READS)
    descendants.kill(running, mark, bool)
    if not orderly:
        time.sleep(_SECONDS_FOR_A_LAST_START)
        descendants.kill((), mark, bool)
