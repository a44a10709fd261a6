"""The signals that stop a command."""

import os
import signal
import sys
from types import FrameType
from typing import Self

from seeker.frontend.progress import TerminalProgress

if sys.platform == "win32":
    from seeker.cli import windows_console

_SIGHUP = 1  # which Windows lacks


class Display(TerminalProgress):
    """As a context, it turns Ctrl-C, Ctrl-Break, SIGTERM and a closed terminal into an orderly stop."""

    def __init__(self, quiet: bool = False) -> None:
        super().__init__(quiet)
        self.signal: int | None = None
        self._terminals = [descriptor for descriptor in (1, 2) if os.isatty(descriptor)]

    def __enter__(self) -> Self:
        if sys.platform == "win32":
            windows_console.break_on_close()
        for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
            number = getattr(signal, name, None)
            if number and not (name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN):  # nohup
                self._exit.callback(signal.signal, number, signal.signal(number, self._stop))
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _stop(self, number: int, _: FrameType | None) -> None:
        if sys.platform == "win32" and number == signal.SIGBREAK:
            number = _SIGHUP if windows_console.was_closed.is_set() else signal.SIGINT  # exit codes as elsewhere
        for descriptor in self._terminals:
            if not os.isatty(descriptor):  # it was closed, and writing there would now fail
                with open(os.devnull, "wb") as nowhere:
                    os.dup2(nowhere.fileno(), descriptor)
        if self.ask_to_stop():
            raise SystemExit(128 + number)
        self.signal = self.signal or number
