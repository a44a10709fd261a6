"""What a search method knows, and how it asks for more."""

from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from random import Random
from typing import Annotated, Any, TypeVar

import numpy as np
from annotated_types import Ge

from seeker.rounds import Budget, Reply, Round, in_blocks
from seeker.search.guidance import Guidance
from seeker.stats.common_seeds import Runs
from seeker.stats.feasibility import Limit, violations
from seeker.stats.fronts import Aim
from seeker.stats.moments import Floats, Ints, positions
from seeker.study.space import Point, Space, Undecided

_Result = TypeVar("_Result")
Steps = Generator[Round, Reply, _Result]
Replications = Annotated[int, Ge(1)]


_STORED, _MAIN, _FRESH = _STREAMS = range(3)
_MOST_IDLE_CALLS = 10_000
_NO_ROWS = np.empty((0, 0))
_LEADERS, _FEWEST_LEADERS = 30, 3
_MOST_MISSES = 20  # of sampling for a new system, before the space is walked
_GROWTH_TO_RESCALE = 1.1  # of the data, from one scaling of the guidance to the next
_QUARTILES = (0.25, 0.75)
_DELTA_OF_SPREAD = 0.15  # of the leaders' means: what stands in for a delta that the study does not give


def _label(positions: Ints, stream: int) -> Ints:
    """A method never sees seeds, but equal labels mean equal seeds."""
    return len(_STREAMS) * positions + stream


def negligible_among(means: Sequence[float]) -> float:
    """A difference too small to matter beside those between these means; 0 if they are all equal."""
    quartiles = np.quantile(means, _QUARTILES) if len(means) else np.zeros(2)
    return _DELTA_OF_SPREAD * float(np.ptp(quartiles) or np.ptp([*means, quartiles[0]]))


class Stalled(Exception):
    """The method keeps asking for what it already has, so it has nothing more to try."""


@dataclass(slots=True)
class Sample:
    rows: Floats = field(default_factory=lambda: _NO_ROWS)  # of each run: value, seed's label, excesses, others
    mean: float = 0.0
    failed: bool = False
    drawn: int = 0  # seeds of this stage's main stream that the system has used
    unguided: Floats = field(default_factory=lambda: _NO_ROWS)  # under guidance: the true rows, then their margins

    @property
    def n(self) -> int:
        return len(self.rows)


@dataclass
class Search:
    space: Space
    rng: Random
    delta: float  # given as 0, it follows the spread of the leaders
    batch: int
    start: tuple[Point, ...] = ()
    limits: tuple[Limit, ...] = ()  # the constraints on outputs
    common_seeds: bool = True
    samples: dict[Point, Sample] = field(default_factory=dict)  # of every visited system
    budget: Budget = field(default_factory=Budget)
    leaders: list[Point] = field(default_factory=list)  # the best few so far, best first
    failures: list[Point] = field(default_factory=list)
    recommended: list[Point] = field(default_factory=list)  # set by a method that knows better than the means
    sign: int = 1  # times this, an output in the objective's units is larger where it is better
    ends_on_its_optimum: bool = False  # whether to keep the last replication for what all the others predict
    guidance: Guidance | None = None  # which replaces the values of conditions in `samples`
    # With several objectives. `delta`, `leaders` and `ranked` then speak of the first alone.
    aims: tuple[Aim, ...] = ()
    exact_values: Callable[[Sequence[Point]], Floats] | None = None  # a column for each exact one; NaN if undefined
    screened: int = 0  # of the stored systems, those that `sensitivity` ran
    _kept: int = 0  # replications
    _kept_at_rescaling: int = 0
    _fresh_seeds: int = 0
    _idle_calls: int = 0
    _last_unvisited: list[Point] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._sets_own_delta, self.delta = not self.delta, self.delta or 1.0

    def warm_up(self, points: list[Point], runs: Runs, failed: Iterable[Point]) -> None:
        """Start from stored data."""
        self.failures += failed
        self.samples |= {point: Sample(failed=True) for point in self.failures}
        labels = np.where(runs.seeds < 0, -1, _label(np.unique(runs.seeds, return_inverse=True)[1], _STORED))
        failed_now = np.zeros(len(points), bool)
        reply = Reply(runs.values, runs.count, failed_now, excess=runs.excess, margins=runs.margins, others=runs.others)
        self._keep(points, reply, labels)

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
        self._idle_calls = 0 if more else self._idle_calls + 1
        if self._idle_calls > _MOST_IDLE_CALLS:
            raise Stalled
        if more:
            yield from self._run(more)

    def compare(self, points: Iterable[Point], n: int, outputs: tuple[str, ...] = (), groups: int = 1) -> Steps[Reply]:
        """Run each on the same n new seeds: sharp comparisons, with nothing fitted to a few lucky seeds.

        With more groups, the systems are dealt into so many, and each has its own seeds.
        """
        systems = list(dict.fromkeys(points))
        first, count = n * (np.arange(len(systems)) % groups), np.full(len(systems), n)
        stream = f"from-{self._fresh_seeds}"
        stream = in_blocks(stream, n) if groups > 1 else stream
        reply = yield self._round(systems, first, count, stream=stream, outputs=outputs)
        self._receive(systems, reply, _label(positions(first + self._fresh_seeds, reply.count), _FRESH))
        self._fresh_seeds += n * groups
        return reply

    def join_comparison(self, points: Iterable[Point], n: int) -> Steps[Reply]:
        """Run more systems on the seeds of the last comparison, which had n of them and one group."""
        self._fresh_seeds -= n
        return (yield from self.compare(points, n))

    def untried_start(self) -> list[Point]:
        return [point for point in self.start if point not in self.samples]

    def has_failed(self, point: Point) -> bool:
        return point in self.samples and self.samples[point].failed

    def _run(self, more: dict[Point, int]) -> Steps[None]:
        points, count = list(more), np.array(list(more.values()), np.int64)
        first = np.array([self.samples[point].drawn if point in self.samples else 0 for point in points], np.int64)
        reply = yield self._round(points, first, count)
        self._receive(points, reply, _label(positions(first, reply.count), _MAIN))
        for point, drawn in more.items():
            self.samples[point].drawn += drawn

    def _round(self, points: list[Point], first: Ints, count: Ints, **more: Any) -> Round:
        margins = self.guidance is not None
        return Round(points, first, count, divisible=True, recommended=self.recommended, margins=margins, **more)

    def _receive(self, points: list[Point], reply: Reply, labels: Ints) -> None:
        self.budget = reply.budget
        self._keep(points, reply, labels if self.common_seeds else np.full_like(labels, -1))

    def _keep(self, points: list[Point], reply: Reply, labels: Ints) -> None:
        table = np.column_stack((reply.values, labels, *(() if reply.excess is None else reply.excess.T)))
        if self.aims and reply.others is not None:
            table = np.hstack((table, reply.others))
        ends, means = np.cumsum(reply.count).tolist(), reply.moments().mean.tolist()
        for point, end, n, mean, failed in zip(
            points, ends, reply.count.tolist(), means, reply.failed.tolist(), strict=True
        ):
            sample, rows = self.samples.setdefault(point, Sample()), table[end - n : end]
            sample.rows = np.concatenate((sample.rows, rows)) if sample.n else rows
            sample.mean += (mean - sample.mean) * n / max(sample.n, 1)
            if failed and not sample.failed:
                sample.failed = True
                self.failures.append(point)
        if self.guidance and reply.margins is not None:
            table = np.hstack((table, reply.margins))
            points = self._guide(self.guidance, points, np.split(table, ends))
        self.leaders = self.ranked(dict.fromkeys([*self.leaders, *points]))[:_LEADERS]
        if (
            len(self.leaders) < _FEWEST_LEADERS and self.failures
        ):  # leaders that have failed make room for earlier systems
            self.leaders = self.ranked(self.samples)[:_LEADERS]
        if self._sets_own_delta:
            self.delta = negligible_among([self.samples[point].mean for point in self.leaders]) or self.delta

    def _guide(self, guidance: Guidance, points: list[Point], tables: list[Floats]) -> list[Point]:
        """Returns the systems whose values have changed: all of them, whenever the data have grown by enough."""
        for point, table in zip(points, tables, strict=False):
            sample = self.samples[point]
            sample.unguided = np.concatenate((sample.unguided, table)) if len(sample.unguided) else table
            self._kept += len(table)
        self._restate(guidance, self.working(points))
        if self._kept <= _GROWTH_TO_RESCALE * self._kept_at_rescaling:
            return points
        self._kept_at_rescaling = self._kept
        if points := self.ranked(self.samples):
            guidance.rescale(self.runs(points))
            self._restate(guidance, points)
        return points

    def _restate(self, guidance: Guidance, points: list[Point]) -> None:
        for sample in map(self.samples.__getitem__, points):
            sample.rows = guidance.guided(*np.hsplit(sample.unguided, [-guidance.columns]))
            sample.mean = float(sample.rows[:, 0].mean())

    def runs(self, points: Sequence[Point], as_written: bool = False) -> Runs:
        """Of working systems. `as_written` asks for the study's own values, whatever guides the search."""
        samples, width = [self.samples[point] for point in points], 2 + len(self.limits)
        rows = [sample.unguided[:, :width] if as_written and self.guidance else sample.rows for sample in samples]
        table = np.concatenate(rows) if rows else np.empty((0, width + len(self.aims[1:])))
        count = np.array(list(map(len, rows)), np.int64)
        margins = np.concatenate([sample.unguided[:, width:] for sample in samples]) if rows and self.guidance else None
        excess, others = table[:, 2:width] if self.limits else None, table[:, width:] if self.aims else None
        return Runs(count, table[:, 0], table[:, 1].astype(np.int64), excess, margins, others)

    def working(self, points: Iterable[Point]) -> list[Point]:
        """Those that have outputs and have never failed."""
        return [point for point in points if self.samples[point].n and not self.samples[point].failed]

    def violations(self, points: Sequence[Point]) -> Floats:
        """0 for the working systems that look feasible, by a standard error or more."""
        return violations(self.limits, self.runs(points), 1) if self.limits else np.zeros(len(points))

    def ranked(self, points: Iterable[Point]) -> list[Point]:
        """The working ones: those that look feasible by their means, then the rest by their violation."""
        working = self.working(points)
        means = np.array([self.samples[point].mean for point in working])
        return [working[index] for index in np.lexsort((-means, self.violations(working)))]

    def unvisited(self, count: int, besides: Iterable[Point] = ()) -> list[Point]:
        """Random new systems; fewer than `count` only when no more can be found."""
        found: dict[Point, None] = {}
        taken = set(besides)
        misses = 0
        while len(found) < count:
            if not self._last_unvisited and misses >= _MOST_MISSES:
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
