"""A simulator's process, with everything that it starts."""

import os
import selectors
import shutil
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

from seeker.simulators.processes import reaper
from seeker.simulators.processes.pipes import PolledPipes, ThreadedPipes

TAIL_BYTES = 1 << 16
_SECONDS_TO_OBEY = 0.5
_serial_numbers = count(1)


class Child:
    """Raises OSError if the process cannot start. `end` must always be called."""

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
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        reaper.watch(self._process.pid)
        assert self._process.stdin and self._process.stdout and self._process.stderr
        self._input, self._output, self._errors = (
            self._process.stdin,
            self._process.stdout,
            self._process.stderr,
        )
        pipes = ThreadedPipes if sys.platform == "win32" else PolledPipes
        self._pipes = pipes(self._input, self._output, self._errors)
        self.output_tail = b""
        self.error_tail = b""

    @property
    def exit_code(self) -> int | None:
        return self._process.poll()

    def send(self, data: bytes, last: bool = False) -> None:
        self._pipes.write(data, close=last)

    def read(self, seconds: float) -> bytes | None:
        """What it printed within the time, if anything; None once it has ended and all is read."""
        if not self._pipes.open:
            return None if self._exits_within(seconds) else b""
        pieces = self._pipes.read(seconds)
        if not pieces and self._process.poll() is not None:
            # It is gone, yet its pipes are open: something that it left behind holds them.
            pieces = self._pipes.read(0)
            if not pieces:
                return None
        output = b"".join(piece for pipe, piece in pieces if pipe is self._output)
        errors = b"".join(piece for pipe, piece in pieces if pipe is self._errors)
        self.output_tail = (self.output_tail + output)[-TAIL_BYTES:]
        self.error_tail = (self.error_tail + errors)[-TAIL_BYTES:]
        return output

    def _exits_within(self, seconds: float) -> bool:
        if self._process.poll() is None and hasattr(os, "pidfd_open"):
            # Popen's timed wait sleeps in steps, which would slow a quick simulator.
            with suppress(OSError), open(os.pidfd_open(self._process.pid), "rb", 0) as handle:
                selector = selectors.PollSelector()
                selector.register(handle, selectors.EVENT_READ)
                return bool(selector.select(seconds))
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(seconds)
        return self._process.returncode is not None

    def end(self, patience: float = 0.0) -> int:
        """End the process and its children, politely and then not. Returns its exit code."""
        if patience:
            self._exits_within(patience)
        if sys.platform == "win32":
            if self._process.poll() is None:
                subprocess.run(["taskkill", "/F", "/T", "/PID", str(self._process.pid)], capture_output=True)
        elif self._process.poll() is None:
            self._end_descendants()
        else:  # the reaper looks for what is left in other groups, which would slow a quick simulator here
            self._kill_group()
        reaper.release(self._process.pid)
        self._pipes.close()
        return self._process.wait()

    def _end_descendants(self) -> None:
        from seeker.simulators.processes import descendants  # late, since most runs never need psutil

        ours = ({self._process.pid}, reaper.MARK, self._mark.__eq__)
        found = descendants.find(*ours)  # now, while each still has its parent
        descendants.signal_all(found, signal.SIGTERM)
        self._exits_within(_SECONDS_TO_OBEY)
        descendants.signal_all(found, signal.SIGKILL)
        self._kill_group()
        descendants.kill(*ours)

    def _kill_group(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)


def why_it_cannot_start(program: str, directory: str, error: OSError) -> str:
    path = Path(directory, program)
    if not Path(directory).is_dir():
        return f"The folder {directory} does not exist."
    if path.is_file():
        if os.sep not in program and not shutil.which(program):
            return f"`{program}` is not on the PATH. For the file in {directory}, write ./{program}"
        if not os.access(path, os.X_OK):
            return f"{path} may not be run. Use chmod +x on it, or name its interpreter in the command."
        with path.open("rb") as file:
            first_line = file.readline(200)
        if not first_line.startswith(b"#!"):
            return f"{path} is not a program for this machine, and has no #! line. Name its interpreter."
        if first_line.endswith(b"\r\n"):
            return f"{path} has Windows line endings (CRLF), which spoil its #! line. Save it with LF."
        return f"The interpreter of {path} was not found: {first_line.decode(errors='replace').strip()}"
    if isinstance(error, FileNotFoundError):
        return f"The program `{program}` was not found, on the PATH or from {directory}."
    return f"`{program}` cannot be started: {error.strerror}."


def describe_exit(code: int) -> str:
    if code < 0 and -code in signal.valid_signals():
        return f"The simulator was ended by signal {-code} ({signal.strsignal(-code)})."
    return f"The simulator exited with code {code}."
