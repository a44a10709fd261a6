"""A running stage's clock and budget."""

import math

from seeker import clock
from seeker.engine.observer import Progress
from seeker.rounds import Budget
from seeker.store.records import Stage
from seeker.store.store import Store


def stream_name(origin: object, name: str) -> str:
    return f"{origin}/{name}"


class Meter:
    def __init__(
        self, stage: Stage, store: Store, workers: int, activity: str, origin: object = None, limited: bool = True
    ) -> None:
        """Streams are named after the `origin`, which by default is the stage itself."""
        self.stage = stage
        self.time_limit = (limited and stage.time_limit) or math.inf
        self._replication_limit = (limited and stage.replication_limit) or math.inf
        self.progress = Progress(stage.phase, activity)
        self.round = 0
        self.used = store.replications.counts_by_stage().get(stage.id, 0)
        self._origin = origin or stage.id
        self._store, self._workers = store, workers
        self._zero = clock.now() - stage.seconds  # time between runs does not count
        self.thought = 0.0  # seconds that the method took to ask for this round
        self._round_began = stage.seconds
        self._readings = store.budget_readings(stage.id)
        stage.stopped_by = None

    def stream(self, name: str) -> str:
        return stream_name(self._origin, name)

    @property
    def seconds(self) -> float:
        return clock.now() - self._zero

    @property
    def seconds_left(self) -> float:
        return self.time_limit - self.seconds

    @property
    def replications_left(self) -> float:
        return max(0, self._replication_limit - self.used)

    @property
    def spent(self) -> float:
        shares = (
            self.seconds / self.time_limit,
            self.used / self._replication_limit,
        )
        return min(1.0, max(shares))

    def pace(self) -> float | None:
        """Clock seconds for each replication, with all workers going."""
        if self.used >= 10 * self._workers:
            return self.seconds / self.used
        run_time = self._store.replications.recent_seconds()
        return run_time / self._workers if run_time else None

    def end_round(self) -> Budget:
        """The budget as it stood when this round first ended: a replay must not read the clock."""
        if self.round not in self._readings:
            left, thinking = self.replications_left, 0.0
            if self.stage.time_limit:
                pace, thinking = self.pace(), self.thought / max(self.seconds - self._round_began, 1e-9)
                left = min(left, max(0, self.seconds_left / pace)) if pace else math.inf
            self._readings[self.round] = self.spent, None if math.isinf(left) else left, thinking
            self._store.add_budget_reading(self.stage.id, self.round, *self._readings[self.round])
        spent, stored_left, thinking = self._readings.pop(self.round)
        self.round, self._round_began = self.round + 1, self.seconds
        return Budget(spent, math.inf if stored_left is None else stored_left, thinking)

    @property
    def is_replaying(self) -> bool:
        return bool(self._readings)

    def refund(self, seconds: float) -> None:
        self._zero += seconds

    def commit(self) -> None:
        self.stage.seconds = self.seconds
        self._store.save_stage(self.stage)
        self._store.commit()
