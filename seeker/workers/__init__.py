"""Where replications run."""

from collections.abc import Sequence
from typing import Protocol

from seeker.simulators.spec import Job, Outcome


class Pool(Protocol):
    @property
    def lost_seconds(self) -> float:
        """Clock time that faults of the machine or the cluster have cost so far. No budget pays for it."""

    @property
    def size(self) -> int:
        """How many replications can run at once."""

    @property
    def outstanding(self) -> int:
        """Jobs submitted and neither collected nor withdrawn."""

    def submit(self, jobs: Sequence[Job], urgent: bool = False) -> None: ...

    def collect(self, seconds: float) -> list[Outcome]:
        """Those that finish within the time; sooner, if there is a reason to look at them."""

    def withdraw(self) -> None:
        """Drop the jobs that have not started."""

    def abandon(self) -> list[Outcome]:
        """End the running jobs too. Returns those that had finished."""

    def close(self) -> None: ...
