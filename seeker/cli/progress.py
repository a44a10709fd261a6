"""Progress and notes on standard error, and the signals that stop a run."""

import os
import signal
import time
from contextlib import ExitStack, suppress
from types import FrameType
from typing import Self

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from seeker.digits import at_most
from seeker.engine.observer import Observer, Progress
from seeker.phrases import counted, duration, figure, printable, shortened
from seeker.report.formats.terminal import say

_SECONDS_BETWEEN_FRAMES = 0.2
_SECONDS_TO_STOP = 3.0
_COLUMNS, _BAR = 80, 10
_FIRST_PLAIN_LINE, _LONGEST_PLAIN_PAUSE = 5.0, 300.0


class _Stderr(Console):
    def on_broken_pipe(self) -> None:
        self.quiet = True  # nobody listens any more, which is no reason to stop simulating


class Display(Observer):
    """As a context, it turns Ctrl-C and SIGTERM into an orderly stop."""

    def __init__(self, quiet: bool = False) -> None:
        self.signal: int | None = None
        self._console = _Stderr(stderr=True)
        self._quiet = quiet
        self._terminals = [descriptor for descriptor in (1, 2) if os.isatty(descriptor)]
        self._live: Live | None = None
        self._exit = ExitStack()
        self._started = self._asked = time.monotonic()
        self._next_update = self._started + (0 if self._console.is_interactive else _FIRST_PLAIN_LINE)

    def __enter__(self) -> Self:
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            number = getattr(signal, name, None)
            if number and not (name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN):  # nohup
                self._exit.callback(signal.signal, number, signal.signal(number, self._stop))
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(OSError):
            self._exit.close()

    def _stop(self, number: int, _: FrameType | None) -> None:
        for descriptor in self._terminals:
            if not os.isatty(descriptor):  # it was closed, and writing there would now fail
                with open(os.devnull, "wb") as nowhere:
                    os.dup2(nowhere.fileno(), descriptor)
        if self.interrupted and time.monotonic() > self._asked + _SECONDS_TO_STOP:
            raise SystemExit(128 + number)  # a user's own method may never come back to ask
        if not self.interrupted:
            self.interrupted, self.signal, self._asked = True, number, time.monotonic()

    def note(self, text: str) -> None:
        with suppress(OSError):
            say(self._console, text)

    def remark(self, text: str) -> None:
        if not self._quiet:
            self.note(text)

    def update(self, progress: Progress) -> None:
        now = time.monotonic()
        if self._quiet or now < self._next_update:
            return
        if not self._console.is_interactive:
            self._next_update = now + min((now - self._started) / 2 + _FIRST_PLAIN_LINE, _LONGEST_PLAIN_PAUSE)
            self.note(_plain_line(progress))
            return
        self._next_update = now + _SECONDS_BETWEEN_FRAMES
        with suppress(OSError):
            if self._live is None:
                live = Live(console=self._console, transient=True, auto_refresh=False, redirect_stdout=False)
                self._live = self._exit.enter_context(live)
            self._live.update(_panel(progress), refresh=True)


def _panel(progress: Progress) -> RenderableType:
    bar = Table.grid(padding=(0, 1))
    heading = Text(f"{progress.phase.capitalize()} ({shortened(printable(progress.activity), 16)})", "bold")
    bar.add_row(heading, ProgressBar(1, progress.share or 0, width=_BAR), _share(progress))
    lines = (Text(f"  {printable(line)}", no_wrap=True, overflow="ellipsis") for line in _details(progress) if line)
    return Group(bar, *lines)


def _plain_line(progress: Progress) -> str:
    line = f"{progress.phase.capitalize()}: {_share(progress)}; {counted(progress.replications, 'replication')}"
    more = f", best {figure(progress.best_mean, 3)}" if progress.best_mean is not None else ""
    more = f", delta {at_most(progress.delta[0])}" if progress.delta else more
    return line + more * (len(line + more) < _COLUMNS)


def _share(progress: Progress) -> str:
    left = "" if progress.seconds_left is None else f", {duration(progress.seconds_left)} left"
    return f"{progress.share or 0:.0%} of {progress.share_of}{left}"


def _details(progress: Progress) -> list[str]:
    systems = counted(progress.systems, "system")
    if progress.contenders is not None:
        systems = f"{progress.contenders:,} of {systems} in contention"
    mean = "" if progress.best_mean is None else f" {figure(progress.best_mean, 3)} at"
    achieved, requested = progress.delta or (None, None)
    return [
        f"{counted(progress.replications, 'replication')} in {duration(progress.seconds)}, {systems}",
        f"delta {at_most(achieved)} so far{f', closing on {figure(requested)}' if requested else ''}"
        if achieved
        else "",
        progress.best and f"best so far:{mean} {shortened(progress.best, 120)}",
    ]
