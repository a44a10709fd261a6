"""A few systems on the same fresh seeds, for as long as can be afforded. No value decides how long that is."""

import math
from collections.abc import Generator, Iterable
from dataclasses import replace

import numpy as np

from seeker.phrases import counted
from seeker.rounds import Estimate, Reply, Round, Verdict
from seeker.selection.bounded.allowance import Allowance
from seeker.selection.bounded.terms import ESTIMATES_ALPHA, Terms
from seeker.selection.field import CONFIRMATION, Field
from seeker.stats.common_seeds import Runs
from seeker.stats.fixed_samples import Shape, difference_bounds, mean_bounds, ranges_of
from seeker.stats.moments import Floats, Ints, positions, ranking
from seeker.stats.normality import FEWEST_TO_TRUST

_CAREFUL_STEP = 0.6  # of what seems affordable, where the clock or a failure may change that
_LENDERS = 30  # the leading systems of the search, whose values show the outputs' shapes too
_RARE = 10  # a warning speaks of an event in one run of so many
_LONGEST_ROUND = 100_000


class CommonSample:
    def __init__(self, field: Field, terms: Terms, allowance: Allowance, stream: str, systems: Ints) -> None:
        self._field, self._terms, self._allowance, self._stream = field, terms, allowance, stream
        # For each system, a row for each seed: the objective, the constraints' excesses, and any further objectives.
        width = max(len(field.aims), 1) + len(field.limits)
        self.rows = {system: np.empty((0, width)) for system in systems.tolist()}

    def in_objective(self, column: int) -> "CommonSample":
        """What has been drawn, as if this were the only objective."""
        field, aim = self._field, self._field.aims[column]
        alone = replace(field, runs=field.runs.in_objective(column), exact=aim.exact, failing=aim.failing, aims=())
        sample = CommonSample(alone, self._terms, self._allowance, self._stream, np.empty(0, np.int64))
        columns = [column and column + len(field.limits), *range(1, 1 + len(field.limits))]
        sample.rows = {system: rows[:, columns] for system, rows in self.rows.items()}
        return sample

    def with_the_search(self, systems: Ints) -> Runs:
        """The field's runs, and these systems' here."""
        runs, rows = self._field.runs, [self.rows[system] for system in systems.tolist()]
        count = np.array(list(map(len, rows)))
        values, excess, others = np.hsplit(np.concatenate(rows), [1, 1 + len(self._field.limits)])
        seeds = positions(np.full(len(count), runs.seeds.max() + 1), count) if self._field.common_seeds else None
        return runs.extended(
            systems, count, values[:, 0], np.full(len(values), -1) if seeds is None else seeds, excess, None, others
        )

    def size(self, systems: Iterable[int]) -> int:
        return min(len(self.rows[system]) for system in systems)

    def values(self, system: int, n: int | None = None) -> Floats:
        return self.rows[system][:n, 0]

    def paired(self, system: int, other: int) -> tuple[Floats, Floats]:
        """Their values on the seeds that both have run."""
        n = self.size([system, other])
        return self.values(system, n), self.values(other, n)

    def fill(
        self, systems: Ints, standing: Verdict, most: float = math.inf, keeping: int = 0
    ) -> Generator[Round, Reply, None]:
        careful = (self._terms.is_timed or self._terms.failures_seen) and not self._terms.by_trips
        while (n := self.size(systems)) < (end := min(most, self._affordable(systems, keeping, n))):
            count = max(math.ceil(_CAREFUL_STEP * (end - n)), min(2, end) - n) if careful else end - n
            more = np.array(min(count, _LONGEST_ROUND))
            if not (yield from self.draw(systems, n, more, standing, (end - n) * len(systems))):
                return

    def draw(
        self, systems: Ints, first: int, count: Ints, standing: Verdict, remaining: float | None = None
    ) -> Generator[Round, Reply, bool]:
        """One round. Returns whether all of it was run."""
        request = Round(
            systems, np.array(first), count, self._stream, divisible=True, standing=standing, remaining=remaining
        )
        reply = yield from self._allowance.spend(request)
        table = np.column_stack([each for each in (reply.values, reply.excess, reply.others) if each is not None])
        for system, rows in zip(systems.tolist(), np.split(table, np.cumsum(reply.count)[:-1]), strict=True):
            self.rows[system] = np.concatenate((self.rows[system][:first], rows))
        return bool((reply.count == request.count).all())

    def _affordable(self, systems: Ints, keeping: int, n: int) -> float:
        affordable = self._allowance.affordable(self._stream, systems, keeping)
        if math.isinf(affordable) and self._terms.is_timed:  # nothing has been timed yet
            return n + 2
        # A statement takes two seeds, so they are tried while there is any time at all.
        return max(affordable, 2) if self._terms.is_timed and self._allowance.left > 0 else affordable

    def shape(self, column: int) -> Shape:
        """Of the objective, or from 1 on of a constraint."""
        runs = self._field.runs
        by_mean = ranking(runs.moments.cautious_means())
        leaders = by_mean[runs.count[by_mean] > 1][:_LENDERS]
        lenders = runs.of(np.setdiff1d(leaders, list(self.rows)))
        own = [
            np.r_[rows[:, column], _column(runs.of(np.array([system])), column) if system < len(runs.count) else []]
            for system, rows in self.rows.items()
        ]
        values = np.concatenate([*own, _column(lenders, column)])
        if column == 0 and self._field.exact:
            return Shape(0.0, 0.0, np.zeros(len(values), np.int64), values)
        shape = Shape.of(values, np.r_[list(map(len, own)), lenders.count])
        if column:
            return shape
        if self._field.failing is not None:  # the values may not show it: all of the leaders' may have passed
            return replace(shape, failing=self._field.failing)
        return replace(shape, parting=self._widest_parting(runs.of(np.sort(leaders))))

    def _widest_parting(self, searched: Runs) -> float:
        n = self.size(self.rows)
        fresh = np.array([self.values(system, n) for system in self.rows])
        widest = float(np.ptp(fresh - fresh[0], axis=1).max()) if n else 0.0
        if not len(searched.count):
            return widest
        count, own, others = searched.paired_with(int(searched.count.argmax()))
        return max(widest, float(ranges_of(own - others, count).max()))

    def estimate(self, pick: int, alpha: float, shape: Shape) -> Estimate:
        """Each interval misses with chance at most alpha."""
        values, current = self.values(pick), self._terms.current
        interval = mean_bounds(values, ESTIMATES_ALPHA * alpha / 2, shape)
        estimate = Estimate(self._stream, len(values), _mean(values), interval)
        if current is None or (n := self.size([pick, current])) < 2:
            return estimate
        own, todays = self.paired(pick, current)
        interval = (0.0, 0.0) if current == pick else difference_bounds(own, todays, alpha / 2, shape)
        return estimate._replace(pairs=n, gain=_mean(own - todays), gain_interval=interval)

    def warnings(self, pick: int, rivals: Iterable[int] | None = None) -> tuple[str, ...]:
        picks, n = len(self.rows[pick]), self.size(self.rows if rivals is None else rivals)
        if n >= FEWEST_TO_TRUST or (self._field.exact and not self._field.limits):
            return ()
        others = f" ({n} of each rival)" if n < picks else ""
        what = "The intervals rest on only" if self._stream == CONFIRMATION else "Only"
        return (
            f"{what} {counted(picks, 'fresh replication')} of the pick{others}, not the usual {FEWEST_TO_TRUST}. "
            f"An event in 1 run of {_RARE} then goes unseen {(1 - 1 / _RARE) ** n:.0%} of the time.",
        )


def _column(runs: Runs, column: int) -> Floats:
    return runs.values if runs.excess is None or not column else runs.excess[:, column - 1]


def _mean(values: Floats) -> float:
    """Exact for a constant."""
    return float(values[0] + (values - values[0]).mean())
