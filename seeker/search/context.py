"""What a search method knows, and how it asks for more."""

from collections.abc import Generator, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import islice
from random import Random
from typing import Annotated, TypeVar

import numpy as np
from annotated_types import Ge

from seeker.rounds import Budget, Reply, Round
from seeker.stats.moments import Moments, ranking
from seeker.study.space import Point, Space, Undecided

_Result = TypeVar("_Result")
Steps = Generator[Round, Reply, _Result]
Replications = Annotated[int, Ge(1)]


@dataclass(slots=True)
class Sample:
    n: int = 0
    mean: float = 0.0
    squares: float = 0.0
    failed: bool = False
    drawn: int = 0  # seeds of this stretch's stream that the system has used


@dataclass
class Search:
    space: Space
    rng: Random
    delta: float
    batch: int
    start: tuple[Point, ...] = ()
    samples: dict[Point, Sample] = field(default_factory=dict)  # every visited system; warm from the store
    budget: Budget = field(default_factory=Budget)
    _leader: Point | None = None
    _last_unvisited: list[Point] = field(default_factory=list)

    def read_budget(self) -> Steps[None]:
        yield from self._run({})

    def replicate(self, points: Iterable[Point], n: int) -> Steps[None]:
        """Bring each system up to n replications. None is ever run twice."""
        yield from self.replicate_each(dict.fromkeys(points, n))

    def replicate_each(self, wanted: Mapping[Point, int]) -> Steps[None]:
        more = {}
        for point, n in wanted.items():
            sample = self.samples.get(point) or Sample()
            if not sample.failed and sample.n < n:
                more[point] = n - sample.n
        if more:
            yield from self._run(more)

    def _run(self, more: dict[Point, int]) -> Steps[None]:
        points = list(more)
        samples = [self.samples.setdefault(point, Sample()) for point in points]
        first = np.array([sample.drawn for sample in samples], np.int64)
        reply = yield Round(points, first, np.array(list(more.values()), np.int64), divisible=True)
        self.budget = reply.budget
        pooled = self.moments(points)
        pooled.add(np.arange(len(points)), reply.moments())
        columns = (pooled.n, pooled.mean, pooled.squares, reply.failed)
        for point, sample, *row in zip(points, samples, *(column.tolist() for column in columns), strict=True):
            sample.n, sample.mean, sample.squares, sample.failed = row
            sample.drawn += more[point]
        stale = self._leader is None or self._leader in more
        rivals = self.samples if stale or self._leader is None else [self._leader, *points]
        self._leader = max(self.working(rivals), key=lambda point: self.samples[point].mean, default=None)

    @property
    def leader(self) -> Point | None:
        """The system with the best mean so far."""
        return self._leader

    def moments(self, points: Iterable[Point]) -> Moments:
        samples = [self.samples[point] for point in points]
        return Moments(
            np.array([sample.n for sample in samples], np.int64),
            np.array([sample.mean for sample in samples], float),
            np.array([sample.squares for sample in samples], float),
        )

    def working(self, points: Iterable[Point]) -> list[Point]:
        """Those that have outputs and have never failed."""
        return [point for point in points if self.samples[point].n and not self.samples[point].failed]

    def ranked(self, points: Iterable[Point]) -> list[Point]:
        """The working ones, best mean first."""
        working = self.working(points)
        return [working[index] for index in ranking(self.moments(working).mean)]

    def unvisited(self, count: int, besides: Iterable[Point] = ()) -> list[Point]:
        """Random new systems; fewer than `count` only when no more can be found."""
        found: dict[Point, None] = {}
        taken = set(besides)
        misses = 0
        while len(found) < count:
            if not self._last_unvisited and misses >= 20:
                self._last_unvisited = self._list_unvisited(count, taken | set(found))
                if not self._last_unvisited:
                    break
            point = self._last_unvisited.pop() if self._last_unvisited else self.space.sample(self.rng)
            if point is None or point in self.samples or point in taken or point in found:
                misses += 1
            else:
                found[point] = None
                misses = 0
        return list(found)

    def _list_unvisited(self, count: int, taken: set[Point]) -> list[Point]:
        """Sampling keeps meeting visited systems, so few are left: walk the space for them."""
        most = len(self.samples) + count
        points: list[Point] = []
        new = (point for point in self.space.points(2 * most) if point not in self.samples and point not in taken)
        try:
            for point in islice(new, most):
                points.append(point)
        except Undecided:
            pass
        self.rng.shuffle(points)
        return points
