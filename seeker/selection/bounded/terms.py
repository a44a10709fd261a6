"""What a selection was asked for, beyond what its procedure knows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from seeker.stats.appraisal import Appraisal
from seeker.stats.common_seeds import Runs
from seeker.stats.fronts import FrontAppraisal
from seeker.stats.moments import Ints

ESTIMATES_ALPHA = 0.75  # the share for the pick's interval; the other systems' intervals have the rest


@dataclass(frozen=True)
class Terms:
    delta: float | None  # without one, the tightest statement is wanted
    appraise: Callable[[Runs], Appraisal]
    appraise_front: Callable[[Runs], FrontAppraisal]  # in its place, with several objectives
    all_runs: Callable[[], Runs]  # of the field: the search's, and those that the procedure has drawn
    drawn: Mapping[str, Ints]  # as in the field, with one more system at the end
    current: int | None = None  # the index of today's system, which is that last one if it is not in the field
    is_race: bool = True
    is_capped: bool = False
    is_timed: bool = False
    has_budget: bool = False
    spends_all: bool = False  # whether to use up what is left once the statement is made
    failures_seen: bool = False
    by_trips: bool = False  # whether a person runs each round by hand

    @property
    def confirms(self) -> bool:
        """Whether the pick is to run again afterwards."""
        return self.current is not None or self.has_budget
