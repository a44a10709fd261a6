"""Finding and ending everything that a simulator started, also in other process groups and sessions.

Each simulator has a session of its own, and a mark in its environment that its descendants inherit.
"""

import os
import signal
import sys
from collections.abc import Callable, Collection
from contextlib import suppress

import psutil

assert sys.platform != "win32"

_GONE_OR_NOT_OURS = (psutil.Error, OSError)
_MOST_SWEEPS = 20  # a process may start another just as it is ended

IsMarked = Callable[[str], bool]  # of the value of the mark


def find(sessions: Collection[int], mark: str, is_marked: IsMarked) -> list[psutil.Process]:
    """The live processes that are in one of the sessions or have the mark, with their children."""
    found, children = [], dict[int, list[psutil.Process]]()
    for process in _younger_than_us():
        with suppress(*_GONE_OR_NOT_OURS):
            children.setdefault(process.ppid(), []).append(process)
            if os.getsid(process.pid) in sessions or _has_mark(process, mark, is_marked):
                found.append(process)
    for process in found:  # which grows meanwhile
        found += [child for child in children.pop(process.pid, []) if child not in found]
    return found


def signal_all(processes: Collection[psutil.Process], number: int) -> None:
    for process in processes:
        with suppress(*_GONE_OR_NOT_OURS):
            process.send_signal(number)


def kill(sessions: Collection[int], mark: str, is_marked: IsMarked) -> None:
    for _ in range(_MOST_SWEEPS):
        if not (found := find(sessions, mark, is_marked)):
            return
        signal_all(found, signal.SIGKILL)


def kill_leftovers(sessions: Collection[int], mark: str) -> None:
    """Of simulators that have exited. The mark is asked for too, since a session's number can be used again."""
    for pid in psutil.pids():
        with suppress(*_GONE_OR_NOT_OURS):
            if os.getsid(pid) in sessions and _has_mark(process := psutil.Process(pid), mark, bool):
                process.kill()


def _has_mark(process: psutil.Process, mark: str, is_marked: IsMarked) -> bool:
    value = process.environ().get(mark)
    return value is not None and is_marked(value)


def _younger_than_us() -> list[psutil.Process]:
    found = []
    with suppress(*_GONE_OR_NOT_OURS):
        since = psutil.Process().create_time()
        for pid in set(psutil.pids()) - {os.getpid()}:
            with suppress(*_GONE_OR_NOT_OURS):
                process = psutil.Process(pid)
                if process.create_time() >= since and process.status() != psutil.STATUS_ZOMBIE:
                    found.append(process)
    return found
