"""What replications on shared seeds say about several systems."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seeker.stats.moments import Floats, Ints, Moments, SkewMoments, positions, ranking

_MOST_SYSTEMS = 100
_MOST_SEEDS = 400


@dataclass(frozen=True)
class Runs:
    """Objective values with their seeds, system after system."""

    count: Ints
    values: Floats
    seeds: Ints  # negative where unknown
    excess: Floats | None = None  # a column for each constraint on an output
    margins: Floats | None = None  # a column for each comparison in the study's conditions
    others: Floats | None = None  # a column for each further objective

    @cached_property
    def objectives(self) -> Floats:
        """A column for each."""
        return self.values[:, None] if self.others is None else np.column_stack((self.values, self.others))

    def in_objective(self, column: int) -> "Runs":
        """As if it were the only one."""
        return Runs(self.count, self.objectives[:, column], self.seeds, self.excess)

    @cached_property
    def moments(self) -> Moments:
        return Moments.of(self.values, self.count)

    @cached_property
    def excesses(self) -> list[SkewMoments]:
        return [] if self.excess is None else [SkewMoments.of(column, self.count) for column in self.excess.T]

    @cached_property
    def owners(self) -> Ints:
        return np.repeat(np.arange(len(self.count)), self.count)

    def rows(self, systems: Ints) -> Ints:
        return positions((np.cumsum(self.count) - self.count)[systems], self.count[systems])

    def of(self, systems: Ints) -> "Runs":
        rows = self.rows(systems)
        beside = (None if table is None else table[rows] for table in (self.excess, self.margins, self.others))
        return Runs(self.count[systems], self.values[rows], self.seeds[rows], *beside)

    def extended(
        self,
        systems: Ints,
        count: Ints,
        values: Floats,
        seeds: Ints,
        excess: Floats | None = None,
        margins: Floats | None = None,
        others: Floats | None = None,
    ) -> "Runs":
        owners = np.concatenate((self.owners, np.repeat(systems, count)))
        order = np.argsort(owners, kind="stable")
        pairs = (self.excess, excess), (self.margins, margins), (self.others, others)
        return Runs(
            np.bincount(owners, minlength=len(self.count)),
            np.concatenate((self.values, values))[order],
            np.concatenate((self.seeds, seeds))[order],
            *(None if own is None or more is None else np.concatenate((own, more))[order] for own, more in pairs),
        )

    def paired_with(self, system: int) -> tuple[Ints, Floats, Floats]:
        """On the seeds that each system shares with this one: their number, its values, and this one's."""
        own = self.rows(np.array([system]))
        own = own[np.argsort(self.seeds[own])]
        partner = own[np.minimum(np.searchsorted(self.seeds[own], self.seeds), len(own) - 1)]
        shared = (self.seeds[partner] == self.seeds) & (self.seeds >= 0)
        count = np.bincount(self.owners[shared], minlength=len(self.count))
        return count, self.values[shared], self.values[partner[shared]]

    def differences_from(self, system: int) -> Moments:
        """Of each system's values less this one's, on the seeds that they share."""
        count, own, others = self.paired_with(system)
        return Moments.of(own - others, count)

    def scores(self) -> Floats:
        """Levelled means less one typical standard error, so that a lucky single run does not rank first."""
        means, shared = self.levelled()
        return means - np.sqrt(self.moments.typical_variance() * (1 - shared) / np.maximum(self.count, 1))

    def levelled(self) -> tuple[Floats, float]:
        """Means without the luck that seeds bring to all systems alike, and that luck's share of the variance.

        It fits value = system + seed + noise to the leading systems, with the seeds as random effects.
        """
        moments = self.moments
        leading = ranking(moments.cautious_means())[:_MOST_SYSTEMS]
        # One wild system would drown what the others say about a seed.
        leading = leading[moments.variance[leading] <= 25 * moments.take(leading).typical_variance()]
        rows = self.rows(leading)
        seeds, uses = np.unique(self.seeds[rows][self.seeds[rows] >= 0], return_counts=True)
        if uses.max(initial=0) < 2:
            return moments.mean, 0.0
        seeds = np.sort(seeds[ranking(uses.astype(float))[:_MOST_SEEDS]])
        rows = rows[np.isin(self.seeds[rows], seeds)]
        effects, share = _seed_effects(self.owners[rows], np.searchsorted(seeds, self.seeds[rows]), self.values[rows])
        index = np.minimum(np.searchsorted(seeds, self.seeds), len(seeds) - 1)
        luck = np.where(seeds[index] == self.seeds, effects[index], 0)
        return moments.mean - np.bincount(self.owners, luck, len(moments)) / np.maximum(moments.n, 1), share


def _seed_effects(systems: Ints, seeds: Ints, values: Floats) -> tuple[Floats, float]:
    _, systems = np.unique(systems, return_inverse=True)
    table = np.zeros((systems.max() + 1, seeds.max() + 1))
    np.add.at(table, (systems, seeds), 1)
    n = table.sum(axis=1)
    centred = values - (np.bincount(systems, values) / n)[systems]
    # The normal equations of the seeds, with the systems' means absorbed.
    spread, directions = np.linalg.eigh(np.diag(table.sum(axis=0)) - table.T @ (table / n[:, None]))
    seen = spread > 1e-9
    spread, directions = spread[seen], directions[:, seen]
    totals = directions.T @ np.bincount(seeds, centred)
    within, freedom = float(centred @ centred), len(values) - len(table)
    if within <= 0 or freedom - len(spread) < 2:
        return np.zeros(table.shape[1]), 0.0
    noise = max(within - float(totals @ (totals / spread)), 0) / (freedom - len(spread))
    share = float(np.clip(1 - noise / (within / freedom), 0, 1 - 1e-9))
    return directions @ (totals * share / (spread * share + 1 - share)), share
