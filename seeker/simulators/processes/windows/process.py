"""A simulator's process on Windows."""

import _winapi
import math
import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import ExitStack

from seeker.simulators.processes.windows import cmd, job, pipes
from seeker.simulators.processes.windows.commands import SHELL

assert sys.platform == "win32"

_BATCH_FILE = "SEEKER_BATCH_FILE"  # from a variable, its path may hold even a `%`


class Process:
    def __init__(self, arguments: Sequence[str] | str, directory: str, env: Mapping[str, str]) -> None:
        """The first of several arguments is a full path."""
        if not isinstance(arguments, str) and cmd.is_batch_file(arguments[0]):
            env = {**env, _BATCH_FILE: arguments[0]}
            arguments = " ".join([f'"%{_BATCH_FILE}%"', *map(cmd.quoted, arguments[1:])])
        if isinstance(arguments, str):
            # No AutoRun commands, no `!name!`, and only the outer quotes are taken off.
            program, line = SHELL, f'cmd.exe /d /v:off /s /c "{arguments}"'
        else:
            program, line = arguments[0], subprocess.list2cmdline(arguments)
        self._code: int | None = None
        with ExitStack() as their_ends, ExitStack() as if_it_fails:
            self._job = job.JobObject()
            if_it_fails.callback(self._job.end)
            self.pipes = pipes.OverlappedPipes(their_ends)
            if_it_fails.callback(self.pipes.close)
            self._handle = self._job.start(program, line, os.path.abspath(directory), env, self.pipes.theirs)
            if_it_fails.pop_all()

    def poll(self) -> int | None:
        self.exits_within(0)
        return self._code

    def exits_within(self, seconds: float) -> bool:
        if self._code is None:
            if _winapi.WaitForSingleObject(self._handle, math.ceil(1000 * seconds)) != _winapi.WAIT_OBJECT_0:
                return False
            self._code = _winapi.GetExitCodeProcess(self._handle)
        return True

    def end(self) -> int:
        self.poll()
        self._job.end()
        self.pipes.close()
        self._code = job.ENDED_BY_US if self._code is None else self._code
        _winapi.CloseHandle(self._handle)
        return self._code
