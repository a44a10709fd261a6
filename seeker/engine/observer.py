"""How the engine speaks to whoever is watching, and hears that it should stop."""

import time
from dataclasses import dataclass

_SECONDS_TO_STOP = 3.0


@dataclass
class Progress:
    phase: str
    activity: str  # the method or the procedure
    replications: int = 0
    share: float | None = None
    share_of: str = "the budget"
    seconds: float = 0.0
    seconds_left: float | None = None
    systems: int = 0
    contenders: int | None = None
    delta: tuple[float, float | None] | None = None  # achieved so far, and requested
    remaining: float | None = None  # a guess at the replications to come, from this round's start
    best: str = ""
    best_mean: float | None = None


class Observer:
    """Ignores everything; the command line's version prints."""

    interrupted = False
    _asked_to_stop = 0.0

    def ask_to_stop(self) -> bool:
        """Returns whether it was asked long ago, in vain: a user's own method may never come back to look."""
        if not self.interrupted:
            self.interrupted, self._asked_to_stop = True, time.monotonic()
        return time.monotonic() > self._asked_to_stop + _SECONDS_TO_STOP

    def note(self, text: str) -> None:
        pass

    def warn(self, text: str) -> None:
        """A note that puts the result in doubt."""
        self.note(text)

    def remark(self, text: str) -> None:
        """A line of progress, which unlike a note may be dropped."""

    def update(self, progress: Progress) -> None:
        pass
