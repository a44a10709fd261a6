"""What a search's data and model say of the visited systems. It steers and forecasts, and proves nothing."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Self

import numpy as np

from seeker.stats.moments import Floats, Ints

PENALTY = 5  # for breaking a constraint, as a multiple of what breaking it gains


@dataclass(frozen=True)
class Appraisal:
    """A row for each system. Larger is better, and the favourite is the first of `order`."""

    order: Ints  # as finalists: the first ones are good, and unlike each other
    means: Floats  # of the objective
    errors: Floats  # of each mean less the favourite's
    noise: Floats  # the variance of one replication less the favourite's on the same seed
    # With a column for each constraint on an output:
    excess: Floats
    excess_errors: Floats
    excess_noise: Floats  # the variance of one replication
    prices: Floats  # of a unit of excess, in the objective's units
    jump: float = 0.0  # by which any system's value may change, however steady it seems: 1 for pass or fail

    @property
    def favourite(self) -> int:
        return int(self.order[0])

    @cached_property
    def merits(self) -> Floats:
        return merits_of(self.means, self.excess + self.excess_errors / 2, self.prices)

    def closer(self, share: float) -> Self:
        """With this share of each system's distance from the favourite."""
        return replace(self, means=self.means[self.favourite] + share * (self.means - self.means[self.favourite]))

    def of(self, systems: Ints) -> Self:
        """For these alone, in this order."""
        rows = {each.name: getattr(self, each.name)[systems] for each in fields(self)[1:-1]}
        return replace(self, order=np.arange(len(systems)), **rows)


def merits_of(means: Floats, excess: Floats, prices: Floats) -> Floats:
    merits: Floats = means - PENALTY * (prices * np.maximum(excess, 0)).sum(axis=-1)
    return merits


def most_complementary(draws: Floats, given: list[int], count: int) -> list[int]:
    """Each next column is the one that most raises the expected best of those before it, over the rows."""
    chosen, best = list(given), draws[:, given].max(axis=1)
    while len(chosen) < count:
        gains = np.maximum(draws - best[:, None], 0).mean(axis=0)
        if gains.max() <= 0:
            break
        chosen.append(int(gains.argmax()))
        best = np.maximum(best, draws[:, chosen[-1]])
    return chosen
