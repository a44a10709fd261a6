"""A simulator's process, with everything that it starts."""

import signal
import sys
from collections.abc import Mapping, Sequence

from seeker.simulators.processes.streams import ERRORS, OUTPUT

if sys.platform == "win32":
    from seeker.simulators.processes.windows.process import Process
else:
    from seeker.simulators.processes.posix.process import Process

TAIL_BYTES = 1 << 16
_FIRST_WINDOWS_STATUS = 0x40000000
_WINDOWS_STATUSES = {
    0xC0000005: "an access violation",
    0xC00000FD: "a stack overflow",
    0xC0000135: "a DLL that it needs was not found",
    0xC000007B: "a DLL that it needs is for another kind of machine",
}


class Child:
    """Raises OSError if the process cannot start. `end` must always be called, once."""

    def __init__(self, arguments: Sequence[str] | str, directory: str, env: Mapping[str, str]) -> None:
        self._process = Process(arguments, directory, env)
        self._pipes = self._process.pipes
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
            return None if self._process.exits_within(seconds) else b""
        pieces = self._pipes.read(seconds)
        if not pieces and self._process.poll() is not None:
            # It is gone, yet its pipes are open: something that it left behind holds them.
            pieces = self._pipes.read(0)
            if not pieces:
                return None
        output = b"".join(piece for stream, piece in pieces if stream == OUTPUT)
        errors = b"".join(piece for stream, piece in pieces if stream == ERRORS)
        self.output_tail = (self.output_tail + output)[-TAIL_BYTES:]
        self.error_tail = (self.error_tail + errors)[-TAIL_BYTES:]
        return output

    def end(self, patience: float = 0.0) -> int:
        """End the process and its children. Returns its exit code."""
        if patience:
            self._process.exits_within(patience)
        return self._process.end()


def describe_exit(code: int) -> str:
    if code < 0 and -code in signal.valid_signals():
        return f"The simulator was ended by signal {-code} ({signal.strsignal(-code)})."
    if code >= _FIRST_WINDOWS_STATUS:
        cause = f": {_WINDOWS_STATUSES[code]}" if code in _WINDOWS_STATUSES else ""
        return f"The simulator exited with code 0x{code:08X}{cause}."
    return f"The simulator exited with code {code}."
