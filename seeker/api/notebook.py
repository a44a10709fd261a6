"""Progress in a notebook: one output that is updated in place, which needs no widgets."""

import sys
import time
from importlib import import_module
from typing import Any, Self

from seeker.engine.observer import Observer, Progress
from seeker.frontend.progress import SECONDS_BETWEEN_FRAMES, details, heading, share_done
from seeker.phrases import duration, printable
from seeker.report.formats.blocks import Words, rendered


def is_in_a_notebook() -> bool:
    """IPython in a terminal has no kernel, and cannot update an output."""
    ipython = sys.modules.get("IPython")
    return bool(ipython and getattr(ipython.get_ipython(), "kernel", None))


class NotebookProgress(Observer):
    def __init__(self) -> None:
        self._heading, self._status, self._share = "Starting", "", 0.0
        self._details: list[str] = []
        self._notes: list[Words] = []
        self._started = self._next_frame = time.monotonic()

    def __enter__(self) -> Self:
        self._output = import_module("IPython.display").display(self._frame(), raw=True, display_id=True)
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        self._heading = "Stopped" if error else "Done"
        self._status = f"after {duration(time.monotonic() - self._started)}"
        self._share, self._details = self._share if error else 1.0, []
        self._draw()

    def note(self, text: str) -> None:
        self._notes.append(Words(text, "aside"))
        self._draw()

    def warn(self, text: str) -> None:
        self._notes.append(Words(f"Warning: {text}", "warning"))
        self._draw()

    def remark(self, text: str) -> None:
        self._details = [text]
        self._draw()

    def update(self, progress: Progress) -> None:
        if time.monotonic() >= self._next_frame:
            self._heading, self._status, self._share = heading(progress), share_done(progress), progress.share or 0
            self._details = list(filter(None, details(progress)))
            self._draw()

    def _draw(self) -> None:
        self._next_frame = time.monotonic() + SECONDS_BETWEEN_FRAMES
        self._output.update(self._frame(), raw=True)

    def _frame(self) -> dict[str, Any]:
        lines = [f"{self._heading} {self._status}", *self._details, *(note.text for note in self._notes)]
        bar = {"heading": self._heading, "status": self._status, "share": self._share, "details": self._details}
        return {"text/plain": printable("\n".join(lines)), "text/html": rendered("progress.html", self._notes, **bar)}
