"""What a caller sees while a command works, and how an interrupt stops it."""

import logging
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from types import FrameType

from seeker.api import arguments
from seeker.api.notebook import NotebookProgress, is_in_a_notebook
from seeker.api.wording import in_python_terms
from seeker.engine.observer import Observer, Progress
from seeker.engine.options import Options
from seeker.frontend.progress import TerminalProgress
from seeker.study import scalars

_LOG = logging.getLogger("seeker")


class Watcher(Observer):
    """It logs every note, and passes all on to the display of progress, if there is one."""

    def __init__(self, display: Observer | None = None) -> None:
        self._is_shown, self._display = display is not None, display or Observer()

    def note(self, text: str) -> None:
        _LOG.info(text := in_python_terms(text))
        self._display.note(text)

    def warn(self, text: str) -> None:
        # Python prints a logger's warnings by default, which would show this twice.
        _LOG.log(logging.INFO if self._is_shown else logging.WARNING, text := in_python_terms(text))
        self._display.warn(text)

    def remark(self, text: str) -> None:
        self._display.remark(text)

    def update(self, progress: Progress) -> None:
        self._display.update(progress)


@contextmanager
def working(
    database: Path | None, progress: object, workers: object = None, scheduler: object = None, keep_data: object = False
) -> Iterator[Options]:
    """The options for a command. After an interrupt it stops in order, and then KeyboardInterrupt is raised."""
    if not isinstance(scheduler, str | os.PathLike | None):
        raise arguments.wrong("scheduler", "an address, such as `client.scheduler.address`, or a file", scheduler)
    size, address = arguments.read("workers", workers, scalars.count), arguments.read("scheduler", scheduler, str)
    keep_data = arguments.switch("keep_data", keep_data)
    with _display(is_in_a_notebook() if progress is None else arguments.switch("progress", progress)) as display:
        watcher = Watcher(display)
        with _deferring_interrupts(watcher):
            yield Options(watcher, size, address, keep_data)
        if watcher.interrupted:
            raise _interrupt(database)


@contextmanager
def _display(is_wanted: bool) -> Iterator[Observer | None]:
    if not is_wanted:
        yield None
        return
    with NotebookProgress() if is_in_a_notebook() else closing(TerminalProgress()) as display:
        yield display


@contextmanager
def _deferring_interrupts(observer: Observer) -> Iterator[None]:
    """Only the main thread gets signals. The caller's own handler still decides whether one is an interrupt."""
    callers = signal.getsignal(signal.SIGINT)
    if not callable(callers) or threading.current_thread() is not threading.main_thread():
        yield
        return

    def handle(number: int, frame: FrameType | None) -> None:
        try:
            callers(number, frame)
        except KeyboardInterrupt:
            if observer.ask_to_stop():
                raise

    signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, callers)


def _interrupt(database: Path | None) -> KeyboardInterrupt:
    kept = f"Every finished replication is kept in {database}, and the same call, or `seeker.resume`, carries on."
    interrupt = KeyboardInterrupt(kept if database else "Nothing was stored.")
    vars(interrupt)["_render_traceback_"] = [f"Interrupted. {interrupt}"].copy  # IPython shows only this
    return interrupt
