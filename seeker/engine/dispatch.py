"""Serving a round: from the store where it can, from the workers where it must."""

import numpy as np

from seeker.engine.meter import Meter
from seeker.engine.work import Shop, Variables, Work
from seeker.phrases import counted, duration
from seeker.rounds import Budget, Reply, Round
from seeker.stats.moments import Ints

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
            self._announce(meter, request, len(slots))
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

    def _announce(self, meter: Meter, request: Round, replications: int) -> None:
        pace = meter.pace()
        time = f", about {duration(pace * replications)}" if pace else ""
        capped = replications > meter.replications_left and not request.divisible
        self.observer.note(
            f"{request.purpose} takes {counted(replications, 'replication')} of "
            f"{counted(int(np.count_nonzero(request.count)), 'system')}{time}."
            + (" That is over the cap, and a part of it would prove nothing, so it is not started." if capped else "")
        )
