"""How a command is to be run."""

from dataclasses import dataclass, field

from seeker import clock
from seeker.engine.observer import Observer


@dataclass(frozen=True)
class Options:
    """None of it changes the result."""

    observer: Observer
    workers: int | None = None
    scheduler: str | None = None
    keep_data: bool = False
    started: float = field(default_factory=clock.now)  # the command, which a time budget counts from
