"""The signals that stop a command."""

import os
import signal
from types import FrameType
from typing import Self

from seeker.frontend.progress import TerminalProgress


class Display(TerminalProgress):
    """As a context, it turns Ctrl-C and SIGTERM into an orderly stop."""

    def __init__(self, quiet: bool = False) -> None:
        super().__init__(quiet)
        self.signal: int | None = None
        self._terminals = [descriptor for descriptor in (1, 2) if os.isatty(descriptor)]

    def __enter__(self) -> Self:
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            number = getattr(signal, name, None)
            if number and not (name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN):  # nohup
                self._exit.callback(signal.signal, number, signal.signal(number, self._stop))
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _stop(self, number: int, _: FrameType | None) -> None:
        for descriptor in self._terminals:
            if not os.isatty(descriptor):  # it was closed, and writing there would now fail
                with open(os.devnull, "wb") as nowhere:
                    os.dup2(nowhere.fileno(), descriptor)
        if self.ask_to_stop():
            raise SystemExit(128 + number)
        self.signal = self.signal or number
