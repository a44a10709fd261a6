"""Serving a round: from the store where it can, from the workers or the user where it must."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import count

import numpy as np

from seeker import clock
from seeker.engine.budget.balance import open_balance
from seeker.engine.data.judge import refuse_a_tiny_scale
from seeker.engine.observer import Observer
from seeker.engine.running.dispatcher import JOBS_AHEAD, Dispatcher
from seeker.engine.running.faults import FaultWatch
from seeker.engine.running.meter import Meter
from seeker.engine.running.recorder import Recorder, Variables
from seeker.engine.running.seeds import SHARED, Scramble, Seeds
from seeker.engine.running.slots import Slots
from seeker.engine.running.trips import TripNeeded, Trips
from seeker.engine.running.units import UnitWatch
from seeker.phrases import counted, duration
from seeker.rounds import Budget, Reply, Round
from seeker.simulators.spec import Job
from seeker.stats.moments import Ints
from seeker.store.records import SEARCH, SELECTION, Stage
from seeker.store.store import Store
from seeker.study.model import Study
from seeker.workers import Pool

LARGEST_ROUND = 50_000_000


class RoundRunner:
    def __init__(
        self, study: Study, store: Store, pool: Pool | None, observer: Observer, started: float | None = None
    ) -> None:
        """Without a pool, the user runs the simulator.

        A time budget counts from when the command `started`, and pays for the time between its stages too.
        """
        self.study, self.store, self._pool, self.observer = study, store, pool, observer
        self._trips = Trips(study, store)
        self.seeds = Seeds(store, Scramble(study.seed, *study.simulator.seed_range))
        self._charged_until = started or clock.now()
        self._faults, self._units = FaultWatch(study, store), UnitWatch(study, store)
        self._dispatcher = pool and Dispatcher(pool, self._faults, observer, store.replications.recent_seconds() or 0.0)
        self._job_ids, self._largest = count(1), np.zeros(len(study.objectives))

    @property
    def workers(self) -> int:
        return self._pool.size if self._pool else 1

    @property
    def evaluation_stream(self) -> str:
        """One for all evaluations: two what-ifs share their seeds, and a repeated one costs nothing."""
        return f"{self.seeds.scramble.name}/{'common' if self.study.common_seeds else 'independent'}"

    def serve(
        self, meter: Meter, request: Round, systems: Ints, variables: Variables, again: bool = False
    ) -> Reply | None:
        """If the round is cut short, the stage's `stopped_by` says why; the reply is then None or partial.

        `again` says that the round is of stored failures, which get another try.
        """
        stage = meter.stage
        if (size := int(request.count.sum())) > LARGEST_ROUND:
            self.observer.note(
                f"{request.purpose or 'The next step'} would take {size:,} replications, over the limit of "
                f"{LARGEST_ROUND:,}. Choose a larger delta or another procedure."
            )
            stage.stopped_by = "replications"
            return None
        slots, stream = Slots(self.study, request, systems), meter.stream(request.stream)
        recorder = Recorder(self.study, self.store.replications, self._faults, self._units, meter, stream, slots, again)
        recorder.recall(request, systems, variables)
        self._run_what_is_missing(meter, request, recorder, variables)
        if advice := self._dispatcher and self._dispatcher.idleness.advice(self.study.batch, self.workers):
            self.observer.note(advice)
        self._largest = np.maximum(self._largest, slots.largest())
        refuse_a_tiny_scale(self._largest)
        if stage.stopped_by:
            return slots.reply(Budget(1.0, 0)) if request.divisible else None
        return slots.reply(Budget() if again else self.end_round(meter))

    def end_round(self, meter: Meter) -> Budget:
        return replace(meter.end_round(), trips=self._trips.left(meter.stage, meter.round))

    @contextmanager
    def metering(self, stage: Stage, activity: str, origin: object = None) -> Iterator[Meter]:
        """For a stage that a budget may pay for."""
        balance = open_balance(self.study, self.store) if stage.budget else None
        stage.seconds += clock.now() - self._charged_until if balance else 0
        yield Meter(stage, self.store, self.workers, activity, origin, balance=balance)
        self._charged_until = clock.now()

    def announce(self, meter: Meter, request: Round, replications: int, capped: bool) -> None:
        pace = self._pool and meter.pace()
        time = f", about {duration(pace * replications)}" if pace else ""
        self.observer.note(
            f"{request.purpose or 'The next step'} takes {counted(replications, 'replication')} of "
            f"{counted(int(np.count_nonzero(request.count)), 'system')}{time}."
            + (" That is over the cap, and a part of it would prove nothing, so it is not started." if capped else "")
        )

    def _run_what_is_missing(self, meter: Meter, request: Round, recorder: Recorder, variables: Variables) -> None:
        stage, missing = meter.stage, recorder.slots.empty()
        is_over_the_cap = len(missing) > meter.replications_left
        if request.purpose and len(missing):
            self.announce(meter, request, len(missing), is_over_the_cap and not request.divisible)
        if self.observer.interrupted:
            stage.stopped_by = "interrupt"
        elif len(missing) and meter.seconds_left <= 0:
            stage.stopped_by = "time"
        elif len(missing) and meter.replications_left and self._trips.left(stage) <= 0:
            stage.stopped_by = "trips"
        elif is_over_the_cap:
            if request.divisible:
                self._run(missing[: int(meter.replications_left)], request, recorder, variables)
            stage.stopped_by = stage.stopped_by or "replications"
        else:
            self._run(missing, request, recorder, variables)

    def _run(self, slots: Ints, request: Round, recorder: Recorder, variables: Variables) -> None:
        if not len(slots):
            return
        meter, is_shared = recorder.meter, request.common and self.study.common_seeds
        if meter.stage.phase == SEARCH:
            self.store.outdate_selections()
        self._reserve_seeds(recorder.stream, *recorder.slots.describe(slots), is_shared)
        if meter.stage.phase == SELECTION:  # what a deadline leaves of a round is then the same seeds of all systems
            slots = recorder.slots.seed_by_seed(slots)
        jobs = self._jobs(slots, recorder, variables, is_shared)
        if not self._dispatcher:
            places = [(*recorder.places[job.id][1:], job.seed) for job in jobs]
            self._trips.request(meter.stage, meter.round, recorder.stream, places)
            meter.commit()
            raise TripNeeded
        self._dispatcher.run(jobs, len(slots), meter, recorder.record)

    def _reserve_seeds(self, stream: str, systems: Ints, positions: Ints, is_shared: bool) -> None:
        if is_shared:
            self.seeds.reserve(stream, np.array([SHARED]), np.array([positions.max() + 1]))
        else:
            last = np.flatnonzero(np.diff(systems, append=-1))
            self.seeds.reserve(stream, systems[last], positions[last] + 1)

    def _jobs(self, slots: Ints, recorder: Recorder, variables: Variables, is_shared: bool) -> Iterator[Job]:
        for start in range(0, len(slots), JOBS_AHEAD):
            some = slots[start : start + JOBS_AHEAD]
            systems, positions = recorder.slots.describe(some)
            seeds = self.seeds.at(recorder.stream, np.full_like(systems, SHARED) if is_shared else systems, positions)
            values = {system: variables(system) for system in set(systems.tolist())}
            for slot, system, position, seed in np.column_stack((some, systems, positions, seeds)).tolist():
                job = Job(next(self._job_ids), seed, values[system])
                recorder.places[job.id] = slot, system, position
                yield job
