"""Serving a round: from the store where it can, from the workers where it must."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from seeker import clock
from seeker.engine.budgeting import open_ledger
from seeker.engine.meter import Meter
from seeker.engine.work import Shop, Variables, Work
from seeker.phrases import counted, duration
from seeker.rounds import Budget, Reply, Round
from seeker.stats.moments import Ints
from seeker.store.records import Stage

LARGEST_ROUND = 50_000_000


class Dispatcher(Shop):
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
        work = Work(self, meter, request, systems, variables, again)
        slots = work.sheet.empty_slots()
        if request.purpose and len(slots):
            self.announce(meter, request, len(slots), len(slots) > meter.replications_left and not request.divisible)
        if self.observer.interrupted:
            stage.stopped_by = "interrupt"
        elif len(slots) and meter.seconds_left <= 0:
            stage.stopped_by = "time"
        elif len(slots) > meter.replications_left:
            if request.divisible:
                work.run(slots[: int(meter.replications_left)])
            stage.stopped_by = stage.stopped_by or "replications"
        else:
            work.run(slots)
        if advice := self.idleness.advice(self.study.batch, self.pool.size):
            self.observer.note(advice)
        if stage.stopped_by:
            return work.sheet.reply(self.study.sign, Budget(1.0, 0)) if request.divisible else None
        return work.sheet.reply(self.study.sign, Budget() if again else meter.end_round())

    @contextmanager
    def metering(self, stage: Stage, activity: str, origin: object = None) -> Iterator[Meter]:
        """For a stage that a budget may pay for."""
        ledger = open_ledger(self.study, self.store) if stage.budget else None
        stage.seconds += clock.now() - self.charged_until if ledger else 0
        yield Meter(stage, self.store, self.pool.size, activity, origin, ledger=ledger)
        self.charged_until = clock.now()

    def announce(self, meter: Meter, request: Round, replications: int, capped: bool) -> None:
        pace = meter.pace()
        time = f", about {duration(pace * replications)}" if pace else ""
        self.observer.note(
            f"{request.purpose or 'The next step'} takes {counted(replications, 'replication')} of "
            f"{counted(int(np.count_nonzero(request.count)), 'system')}{time}."
            + (" That is over the cap, and a part of it would prove nothing, so it is not started." if capped else "")
        )
