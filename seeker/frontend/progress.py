"""Progress and notes on standard error, and the words for progress anywhere."""

import sys
import time
from contextlib import ExitStack, suppress

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from seeker.digits import at_most
from seeker.engine.observer import Observer, Progress
from seeker.frontend.consoles import console_options
from seeker.phrases import counted, duration, figure, printable, shortened
from seeker.report.formats.terminal import say

SECONDS_BETWEEN_FRAMES = 0.2
_COLUMNS, _BAR = 80, 10
_FIRST_PLAIN_LINE, _LONGEST_PLAIN_PAUSE = 5.0, 300.0


class _Stderr(Console):
    def on_broken_pipe(self) -> None:
        self.quiet = True  # nobody listens any more, which is no reason to stop simulating


class TerminalProgress(Observer):
    def __init__(self, quiet: bool = False) -> None:
        self._console = _Stderr(stderr=True, **console_options(sys.stderr))
        self._quiet = quiet
        self._live: Live | None = None
        self._exit = ExitStack()
        self._started = time.monotonic()
        self._next_update = self._started + (0 if self._console.is_interactive else _FIRST_PLAIN_LINE)

    def close(self) -> None:
        with suppress(OSError):
            self._exit.close()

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
        self._next_update = now + SECONDS_BETWEEN_FRAMES
        with suppress(OSError):
            if self._live is None:
                live = Live(console=self._console, transient=True, auto_refresh=False, redirect_stdout=False)
                self._live = self._exit.enter_context(live)
            self._live.update(_panel(progress), refresh=True)


def _panel(progress: Progress) -> RenderableType:
    bar = Table.grid(padding=(0, 1))
    bar.add_row(Text(heading(progress), "bold"), ProgressBar(1, progress.share or 0, width=_BAR), share_done(progress))
    lines = (Text(f"  {printable(line)}", no_wrap=True, overflow="ellipsis") for line in details(progress) if line)
    return Group(bar, *lines)


def _plain_line(progress: Progress) -> str:
    line = f"{progress.phase.capitalize()}: {share_done(progress)}; {counted(progress.replications, 'replication')}"
    more = f", best {figure(progress.best_mean, 3)}" if progress.best_mean is not None else ""
    more = f", delta {at_most(progress.delta[0])}" if progress.delta else more
    return line + more * (len(line + more) < _COLUMNS)


def heading(progress: Progress) -> str:
    return f"{progress.phase.capitalize()} ({shortened(printable(progress.activity), 16)})"


def share_done(progress: Progress) -> str:
    left = "" if progress.seconds_left is None else f", {duration(progress.seconds_left)} left"
    return f"{progress.share or 0:.0%} of {progress.share_of}{left}"


def details(progress: Progress) -> list[str]:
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
