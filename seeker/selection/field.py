"""What a selection procedure is given."""

from collections.abc import Generator
from dataclasses import dataclass

from seeker.rounds import Reply, Round, Verdict
from seeker.stats.moments import Moments

# No reply to a procedure holds a failure: the engine drops the system and starts the procedure again.
Procedure = Generator[Round, Reply, Verdict]

# Replications on this stream are taken without a look at any output, so later selections reuse them.
FIRST_STAGE = "first-stage"


@dataclass(frozen=True)
class Field:
    moments: Moments  # of the systems to choose from, as the search left them
    alpha: float
    delta: float

    def __len__(self) -> int:
        return len(self.moments)
