"""What an experiment asks for, and what it concludes from the effects."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from seeker.experiments.factors import Region
from seeker.stats.effects.regression import Effect
from seeker.stats.moments import Floats
from seeker.study.space import Point

SHARE_OF_THE_LARGEST = 0.1  # effect: what stands in for a delta that is not given
MOST_DELTAS_TO_FIX = 2  # at the far end of an interval


class Request(NamedTuple):
    systems: list[Point]
    seeds: list[int]  # numbered from 0; runs with the same number share a seed


class Question(NamedTuple):
    replications: int
    deltas: Sequence[float | None]  # of each response: the objectives, then the constraints on outputs
    confidence: float
    seed: int

    @property
    def alpha_for_each(self) -> float:
        return (1 - self.confidence) / len(self.deltas)


@dataclass(frozen=True)
class Response:
    effects: list[Effect]  # of each factor in its order, then of pairs
    residuals: Floats
    given_delta: float | None

    @cached_property
    def delta(self) -> float:
        real = (effect.change for effect in self.effects if effect.is_real)
        return self.given_delta or SHARE_OF_THE_LARGEST * max(real, default=0.0)

    def matters(self, effect: Effect) -> bool:
        return effect.is_real and effect.change >= self.delta


@dataclass(frozen=True)
class Curvature:
    """By how much each response changes when these factors are in the middle, and not at their ends."""

    factors: list[int]
    effects: list[Effect]
    is_uneven: bool  # whether that change depends on the corner, as it does where they act together with others


@dataclass(frozen=True)
class Findings:
    region: Region
    responses: list[Response]
    curvature: Curvature | None = None
    failed: list[Point] = field(default_factory=list)

    @property
    def idle(self) -> list[int]:
        """The factors that matter to no response, alone or in a pair."""
        active = {
            factor
            for response in self.responses
            for effect in filter(response.matters, response.effects)
            for factor in effect.factors
        }
        return [factor for factor in range(len(self.region.factors)) if factor not in active]

    @property
    def suspects(self) -> list[int]:
        """The factors among which one or more must be curved, or act with another."""
        bend = self.curvature
        return (
            bend.factors
            if bend and (bend.is_uneven or any(map(Response.matters, self.responses, bend.effects)))
            else []
        )

    @property
    def doing_little(self) -> list[int]:
        """The idle ones that are shown to, also if their slope goes on beyond the range that was tried."""
        suspects = self.suspects
        return [index for index in self.idle if index not in suspects and self._does_little(index)]

    @property
    def to_fix(self) -> list[int]:
        return self.region.untied(self.doing_little)

    def _does_little(self, index: int) -> bool:
        factor = self.region.factors[index]
        if factor.is_narrowed and not factor.variable.ordered:
            return False
        allowed = MOST_DELTAS_TO_FIX * factor.share_of_range
        return all(each.effects[index].largest_change <= allowed * each.delta for each in self.responses)


# It is sent a row of responses for each run, which is NaN where the run failed.
Experiment = Generator[Request, Floats, Findings]
