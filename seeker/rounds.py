"""What search methods and selection procedures exchange with whoever drives them.

Both are generators: they yield a `Round` and are sent its `Reply`. Larger objective values are
better here; the engine flips the sign of a study that minimizes.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from seeker.stats.moments import Bools, Floats, Ints, Moments

Kind = Literal["within-delta", "best-if-clear", "subset", "cover"]

_IN_BLOCKS = re.compile(r" in blocks of ([1-9]\d*)$")


def in_blocks(stream: str, length: int) -> str:
    """The name of a stream on which each system runs whole blocks of seeds, which need not be the first."""
    return f"{stream} in blocks of {length}"


def block_length(stream: str) -> int:
    """0 for any other stream."""
    return int(found[1]) if (found := _IN_BLOCKS.search(stream)) else 0


class Estimate(NamedTuple):
    """Of the pick, from the first replications of a stream whose length no value decided."""

    stream: str
    replications: int
    mean: float
    interval: tuple[float, float]
    pairs: int = 0  # of those seeds, the ones that the current system ran too
    gain: float = 0.0  # over the current system
    gain_interval: tuple[float, float] = (0.0, 0.0)
    upper_limits: tuple[float, ...] | None = None  # of the constraints' excesses, if the verdict rests on them


class FrontEstimate(NamedTuple):
    """Of one system, with a row for each of several objectives. The intervals of a verdict's systems hold together."""

    replications: int
    means: Floats
    intervals: Floats  # infinite where there is none
    # Over the current system, on seeds that both ran. These intervals hold together too.
    pairs: int = 0
    gains: Floats | None = None
    gain_intervals: Floats | None = None


class Cover(NamedTuple):
    """With several objectives, in place of a pick."""

    members: Ints
    deltas: Floats | None  # that the data support; None if they support no statement
    estimates: tuple[FrontEstimate, ...] = ()  # of the members
    current: FrontEstimate | None = None


@dataclass(frozen=True)
class Verdict:
    """What a procedure can say about the systems of its field, which it knows by index."""

    contenders: Ints  # not ruled out as the best; best first
    pick: int | None
    kind: Kind = "within-delta"
    met: bool = True
    delta: float | None = None  # the indifference amount that the data support
    alpha: float | None = None  # the error rate that is proved, where it is above the one asked for
    gaps: Floats | None = None  # for each contender, the most that it can trail the best
    # Under constraints on outputs: whether the promise covers feasibility, and who was ruled out by them.
    feasibility: Literal["guaranteed", "judged", "not-shown"] | None = None
    infeasible: Ints | None = None
    warnings: tuple[str, ...] = ()
    without_margin: Ints | None = None  # ruled out by the constraints too, but not shown to break them
    closest: Ints | None = None  # every system, by how close to the pick it seems
    finalists: Ints | None = None  # the systems that it speaks of, where those are not all
    estimate: Estimate | None = None
    unaffordable: "Round | None" = None  # the step that a cap did not allow
    noise: float = 0.0  # the variance of one difference between leading systems, where the procedure has measured it
    by_fallback: bool = False  # whether a final made it, after the procedure could state nothing
    cover: Cover | None = None

    def in_field(self, systems: Ints, size: int) -> "Verdict":
        """From a field of these systems to the field, of this size, that they were taken from."""

        def placed(indices: Ints | None) -> Ints | None:
            return None if indices is None else systems[indices]

        return replace(
            self,
            contenders=systems[self.contenders],
            pick=None if self.pick is None else int(systems[self.pick]),
            infeasible=placed(self.infeasible),
            without_margin=placed(self.without_margin),
            closest=placed(self.closest),
            finalists=systems if len(systems) < size else None,
        )


@dataclass(frozen=True)
class Round:
    """Asks for `count[i]` replications of `systems[i]`, on the seeds of `stream` from `first[i]` on."""

    systems: Sequence[Any] | Ints  # grid points in a search, indices of the field in a selection
    first: Ints
    count: Ints
    stream: str = "main"
    common: bool = True  # whether systems may share the stream's seeds
    divisible: bool = False  # whether a part of the round is of use when a cap or a stop cuts it short
    purpose: str = ""  # if given, the user is told the round's cost before it is spent
    standing: Verdict | None = None  # what holds if the selection ends before the reply
    remaining: float | None = None  # a guess at the replications still to come, this round's included
    recommended: Sequence[Any] = ()  # of a search: the best systems in its own judgement, best first
    outputs: tuple[str, ...] = ()  # names of outputs to return beside the objective
    margins: bool = False  # whether to return the margins of the study's conditions

    def __post_init__(self) -> None:
        for name in ("first", "count"):  # one number serves for all the systems
            object.__setattr__(self, name, np.broadcast_to(getattr(self, name), len(self.systems)).astype(np.int64))


@dataclass(frozen=True)
class Budget:
    spent: float = 0.0  # a share, from 0 to 1
    left: float = np.inf  # replications that the rest will buy; infinite while that is unknown
    thinking: float = 0.0  # under a time budget, the share of the last round's clock time that the method took
    trips: float = np.inf  # the rounds that may still be asked for, where a person runs each one by hand

    @property
    def by_trips(self) -> bool:
        return bool(self.trips < np.inf)

    @property
    def for_a_trip(self) -> int:
        """An even share of the replications that are left."""
        return max(int(self.left / max(self.trips, 1)), 1)

    @property
    def share_left(self) -> float:
        """To divide by, so never quite 0."""
        return max(1 - self.spent, 0.01)


@dataclass(frozen=True)
class Reply:
    """Objective values in the order asked, whatever order they arrived in."""

    values: Floats  # `count[0]` values of the first request, then those of the second, and so on
    count: Ints  # 0 where the system failed; short of the request only in a divisible round
    failed: Bools
    budget: Budget = field(default_factory=Budget)
    excess: Floats | None = None  # beside each value, how far each constraint on an output is beyond its bound
    outputs: Floats | None = None  # beside each value, the outputs that were asked for; NaN where there is none
    margins: Floats | None = None  # beside each value, if asked for: how far each comparison was from failing
    others: Floats | None = None  # beside each value, those of the further objectives

    @property
    def objectives(self) -> Floats:
        """A column for each."""
        return self.values[:, None] if self.others is None else np.column_stack((self.values, self.others))

    def moments(self) -> Moments:
        return Moments.of(self.values, self.count)
