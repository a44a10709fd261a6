"""A simulator's process on Linux and macOS."""

import os
import selectors
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import count

from seeker.simulators.processes.posix import pipes, reaper

assert sys.platform != "win32"

_SECONDS_TO_OBEY = 0.5
_serial_numbers = count(1)


class Process:
    def __init__(self, arguments: Sequence[str] | str, directory: str, env: Mapping[str, str]) -> None:
        reaper.start()
        self._mark = str(next(_serial_numbers))
        self._process = subprocess.Popen(
            arguments,
            shell=isinstance(arguments, str),
            bufsize=0,
            cwd=directory,
            env={**env, reaper.MARK: self._mark},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            # Its own group: we can end its children with it, and Ctrl-C is not taken for its failure.
            start_new_session=True,
        )
        reaper.watch(self._process.pid)
        assert self._process.stdin and self._process.stdout and self._process.stderr
        self.pipes = pipes.PolledPipes(self._process.stdin, self._process.stdout, self._process.stderr)

    def poll(self) -> int | None:
        return self._process.poll()

    def exits_within(self, seconds: float) -> bool:
        if self._process.poll() is None and hasattr(os, "pidfd_open"):
            # Popen's timed wait sleeps in steps, which would slow a quick simulator.
            with suppress(OSError), open(os.pidfd_open(self._process.pid), "rb", 0) as handle:
                selector = selectors.PollSelector()
                selector.register(handle, selectors.EVENT_READ)
                return bool(selector.select(seconds))
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(seconds)
        return self._process.returncode is not None

    def end(self) -> int:
        """Politely, and then not."""
        if self._process.poll() is None:
            self._end_descendants()
        else:  # the reaper looks for what is left in other groups, which would slow a quick simulator here
            self._kill_group()
        reaper.release(self._process.pid)
        self.pipes.close()
        return self._process.wait()

    def _end_descendants(self) -> None:
        from seeker.simulators.processes.posix import descendants  # late, since most runs never need psutil

        ours = ({self._process.pid}, reaper.MARK, self._mark.__eq__)
        found = descendants.find(*ours)  # now, while each still has its parent
        descendants.signal_all(found, signal.SIGTERM)
        self.exits_within(_SECONDS_TO_OBEY)
        descendants.signal_all(found, signal.SIGKILL)
        self._kill_group()
        descendants.kill(*ours)

    def _kill_group(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)
