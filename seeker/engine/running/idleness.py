"""Noticing that rounds are too small to keep the workers busy."""

_BUSY_ENOUGH = 0.75
_JOBS_FOR_EACH_WORKER = 16  # in a round: then the wait for its last job costs little


class Idleness:
    def __init__(self) -> None:
        self._rounds = self._jobs = 0
        self._busy = self._available = 0.0  # worker-seconds
        self._said = False

    def add(self, jobs: int, busy: float, available: float) -> None:
        self._rounds += 1
        self._jobs += jobs
        self._busy += busy
        self._available += available

    def advice(self, batch: int, workers: int) -> str | None:
        """At most once."""
        suitable = _JOBS_FOR_EACH_WORKER * workers
        if self._said or self._rounds < 2 or batch >= suitable or self._jobs >= suitable * self._rounds:
            return None
        if self._busy >= _BUSY_ENOUGH * self._available or self._available < workers or self._busy < 0.01 * self._jobs:
            return None
        self._said = True
        return (
            f"The {workers:,} workers have been busy only {self._busy / self._available:.0%} of the time, waiting for "
            f"rounds to end. `batch: {suitable}` in the study would give them larger rounds."
        )
