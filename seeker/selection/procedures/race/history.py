"""Every value that the race has seen, the search's included, with the champion's on the same seed."""

import numpy as np

from seeker.stats.common_seeds import Runs
from seeker.stats.moments import Floats, Ints, Moments, positions


class History:
    def __init__(self, searched: Runs, champion: int) -> None:
        self.owners, self.values = searched.owners, searched.values
        self.moments = searched.moments.copy()
        self.fresh = np.zeros_like(searched.count)  # each system's replications in the race
        # Seeds are numbered from 0. An unknown one is shared with no other value.
        seeds = np.where(searched.seeds < 0, -1 - np.arange(len(self.values)), searched.seeds)
        self._seeds = np.unique(seeds, return_inverse=True)[1]
        self._reference = np.full(self._seeds.max() + 1, np.nan)  # by seed
        self.champion = champion
        self.change_champion(champion)

    def add(self, systems: Ints, count: Ints, values: Floats) -> None:
        """One heat: every system starts from the same new seed."""
        owners, seeds = np.repeat(systems, count), positions(np.full(len(count), len(self._reference)), count)
        self.owners, self.values = np.append(self.owners, owners), np.append(self.values, values)
        self._seeds = np.append(self._seeds, seeds)
        self._reference = np.append(self._reference, np.full(count.max(initial=0), np.nan))
        self._reference[seeds[owners == self.champion]] = values[owners == self.champion]
        self.moments.add(systems, Moments.of(values, count))
        self.fresh[systems] += count

    def change_champion(self, champion: int) -> None:
        """On seeds that the new champion did not run, the old one stands in for it, moved by their difference."""
        own = self.owners == champion
        advantages = self.values[own] - self.partners[own]
        advantages = advantages[~np.isnan(advantages)]
        self._reference += advantages.mean() if len(advantages) else np.nan
        self._reference[self._seeds[own]] = self.values[own]
        self.champion = champion

    @property
    def partners(self) -> Floats:
        """Beside each value, the champion's on the same seed; NaN where there is none."""
        return self._reference[self._seeds]
