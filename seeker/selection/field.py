"""What a selection procedure is given."""

import math
from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from seeker.rounds import Reply, Round, Verdict
from seeker.stats.common_seeds import Runs
from seeker.stats.feasibility import Limit
from seeker.stats.fronts import Aim
from seeker.stats.moments import Ints, Moments

# No reply to a procedure holds a failure: the engine drops the system and starts the procedure again.
Procedure = Generator[Round, Reply, Verdict]

# Replications on this stream are taken without a look at any output, so later selections reuse them.
FIRST_STAGE = "first-stage"
# And so are these, and a race that carries on from a final takes it for its first heat.
FINAL, FALLBACK, CONFIRMATION = "final", "fallback-final", "confirmation"
# The race for a front is steered, as a search is. It is reused all the same, since a study goes on from its front.
FRONT = "front"
REUSABLE = (FIRST_STAGE, FINAL, FALLBACK, CONFIRMATION, FRONT)


@dataclass(frozen=True)
class Field:
    runs: Runs  # of the systems to choose from, as the search left them
    ids: Ints  # rising, and the same for a system in every selection
    alpha: float
    delta: float
    batch: int = 64
    common_seeds: bool = True
    limits: tuple[Limit, ...] = ()
    exact: bool = False  # whether the objective names no output, so that one replication gives its mean
    favourite: int | None = None  # the system that the search method recommends
    # When a selection carries on: how far each system has got in each stream.
    drawn: Mapping[str, Ints] = field(default_factory=dict)
    # Under a cap: the replications that it may draw, and the delta below which it need not aim.
    left: float = math.inf
    finest: float | None = None
    # From the variance of one difference, the delta beyond which a final would make better use of what is left.
    widest_of_use: Callable[[float], float] | None = None
    failing: float | None = None  # the lower value, if the objective is known to pass or fail
    aims: tuple[Aim, ...] = ()  # of several objectives, in place of `delta`, `exact` and `failing`

    def of(self, systems: Ints, favourite: int | None = None) -> "Field":
        """With these alone, which rise."""
        favourite = self.favourite if favourite is None else favourite
        return replace(
            self,
            runs=self.runs.of(systems),
            ids=self.ids[systems],
            favourite=int(np.searchsorted(systems, favourite))
            if favourite is not None and favourite in systems
            else None,
            drawn={stream: ends[systems] for stream, ends in self.drawn.items()},
        )

    @property
    def moments(self) -> Moments:
        return self.runs.moments

    def __len__(self) -> int:
        return len(self.ids)
