"""How the engine speaks to whoever is watching, and hears that it should stop."""

from dataclasses import dataclass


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

    def note(self, text: str) -> None:
        pass

    def remark(self, text: str) -> None:
        """A line of progress, which unlike a note may be dropped."""

    def update(self, progress: Progress) -> None:
        pass
