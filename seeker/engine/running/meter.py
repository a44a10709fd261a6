"""A running stage's clock and budget."""

import math

from seeker import clock
from seeker.engine.budget.balance import Balance
from seeker.engine.observer import Progress
from seeker.rounds import Budget
from seeker.stats.moments import TINY
from seeker.store.records import SEARCH, Stage
from seeker.store.store import Store

SECONDS_TO_STORE = 6e-5  # one replication
_SECONDS_AFTER_PLANNING = 0.3
_WEIGHT_OF_THE_PAST = 0.1  # of a selection's time, that the pace of earlier stages counts for


def stream_name(origin: object, name: str) -> str:
    return f"{origin}/{name}"


class Meter:
    def __init__(
        self,
        stage: Stage,
        store: Store,
        workers: int,
        activity: str,
        origin: object = None,
        limited: bool = True,
        balance: Balance | None = None,
    ) -> None:
        """Streams are named after the `origin`, which by default is the stage itself."""
        self.stage = stage
        self.balance = balance
        self.time_limit = stage.time_limit if limited and stage.time_limit is not None else math.inf
        self._replication_limit = (
            stage.replication_limit if limited and stage.replication_limit is not None else math.inf
        )
        self.progress = Progress(stage.phase, activity)
        self.round = 0
        self.used = store.replications.counts_by_stage()[stage.id]
        self._origin = origin or stage.id
        self._store, self._workers = store, workers
        self._zero = clock.now() - stage.seconds  # time between runs does not count
        self.thought = 0.0  # seconds that the method took to ask for this round
        self._round_began = stage.seconds
        self._readings = store.budget_readings(stage.id)
        stage.stopped_by = None
        self._paced_from = (stage.seconds, self.used) if balance else (0.0, 0)
        self._leave_time_to_select()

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
        return _share_of((self.seconds, self.time_limit), (self.used, self._replication_limit))

    @property
    def nearest_limit(self) -> str:
        by_time = _share_of((self.seconds, self.time_limit)) > _share_of((self.used, self._replication_limit))
        return "time" if by_time else "replications"

    def restart_pace(self) -> None:
        """After planning, which must not leave a short selection with no time at all."""
        self.time_limit = max(self.time_limit, self.seconds + min(_SECONDS_AFTER_PLANNING, self.stage.time_limit or 0))
        self._paced_from = self.seconds, self.used

    def pace(self) -> float | None:
        """Clock seconds for each replication, with all workers going."""
        seconds, used = self.seconds - self._paced_from[0], self.used - self._paced_from[1]
        if used >= 10 * self._workers and (self.stage.phase == SEARCH or math.isinf(self.time_limit)):
            return seconds / used
        run_time = self._store.replications.recent_seconds()
        if run_time is None or self.stage.phase == SEARCH or math.isinf(self.time_limit):
            return run_time / self._workers if run_time else None
        # A selection plans by its pace from the start, when its own few replications would mislead it.
        past = _WEIGHT_OF_THE_PAST * self.time_limit + TINY
        return (seconds + past) / (used + past / (run_time / self._workers + SECONDS_TO_STORE))

    def end_round(self) -> Budget:
        """The budget as it stood when this round first ended: a replay must not read the clock."""
        if self.round not in self._readings:
            left, thinking = self.replications_left, 0.0
            if self.stage.time_limit is not None:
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

    def show(self, done: int, total: int) -> Progress:
        """With so many of the round's replications done."""
        progress, seconds, used = self.progress, self.seconds, self.used
        to_run, seconds_left = self.replications_left, self.seconds_left
        if self.balance:
            earlier = self.balance.spent([stage for stage in self.balance.stages if stage.id != self.stage.id])
            seconds, used, whole = seconds + earlier[0], used + earlier[1], self.balance.allotment
            time, replications = whole.time_limit or math.inf, whole.replication_limit or math.inf
            progress.share = _share_of((seconds, time), (used, replications))
            to_run, seconds_left = replications - used, time - seconds
        elif self.stage.phase == SEARCH:
            progress.share = self.spent
        else:
            to_run = min(to_run, max(total, progress.remaining or 0) - done)
            progress.share = done / total if progress.remaining is None else used / max(used + to_run, 1)
            progress.share_of = "this step" if progress.remaining is None else "the likely cost"
        progress.replications, progress.seconds = used, seconds
        left = min(seconds_left, to_run * seconds / used if used else math.inf)
        progress.seconds_left = None if math.isinf(left) else max(left, 0)
        return progress

    def _leave_time_to_select(self) -> None:
        if self.balance and self.stage.phase == SEARCH and self.stage.time_limit:
            run_time = self._store.replications.recent_seconds()
            most = self.balance.searchs_seconds(self.stage, run_time, self._workers) if run_time else math.inf
            # Two systems are the fewest that a final can compare.
            self.time_limit = min(self.stage.time_limit, most if self.used >= 2 else math.inf)

    def commit(self) -> None:
        self._leave_time_to_select()
        self.stage.seconds = self.seconds
        self._store.save_stage(self.stage)
        self._store.commit()


def _share_of(*spent_and_limit: tuple[float, float]) -> float:
    return min(1.0, max(spent / limit if limit > 0 else 1.0 for spent, limit in spent_and_limit))
