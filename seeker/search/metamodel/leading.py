"""The metamodels of a search, and which of them leads it."""

from itertools import islice

import numpy as np

from seeker.search.context import Search
from seeker.search.metamodel.broad import BroadMetamodel
from seeker.search.metamodel.local import LocalMetamodel
from seeker.search.metamodel.model import Metamodel
from seeker.search.metamodel.passing import PassingMetamodel
from seeker.search.metamodel.replicates import PureError, leaders_to_replicate, pure_error, suspect_to_replicate
from seeker.search.tools.unit_cube import UnitCube
from seeker.study.space import Point, Space

# A frame has an entry for every pair of values. And the broad model has terms for lists, which a local one lacks.
_MOST_VALUES, _MOST_VALUES_WITH_LISTS = 40, 12

# Amid more noise, the broad model is the better one even where it fits badly: it pools more, and explores more.
_CALM = 20  # standard deviations between the best system and a poor one
_FIRST_SYSTEMS, _POOR = 100, 0.8  # a poor one is at this quantile of their distances from the best

_JUDGES = 20  # the best systems
_MISS_TO_LOSE_THE_LEAD, _MISS_TO_REGAIN_IT = 4.0, 2.0  # standard errors, at the median; noise alone gives 0.67
_FEWEST_FREEDOM = 3
# Any model fits badly at first. Later, a broad one can fit a tight cluster and still put its optimum far up a wall.
_TO_KEEP_THE_LEAD = 6  # rounds
_STALE = 3  # times the broad model's standard deviation

_FITS_TO_SETTLE, _MORE_FITS_OF_A_FRAME = 2, 8


class Metamodels:
    def __init__(self, search: Search, cube: UnitCube, may_be_local: bool) -> None:
        self._search, self.broad = search, BroadMetamodel(search, cube)
        self._local = _local_model(search, cube) if may_be_local and suits_a_local_model(search.space) else None
        self.leader: Metamodel = self.broad
        self._needs_replicates, self._local_rounds = False, 0

    def fit(self, centre: Point | None = None) -> Metamodel:
        """Returns the leader."""
        if not isinstance(self._local, PassingMetamodel):
            self.broad.fit(centre)
        self.leader = self._local if self._local and self._needs_the_local_one() else self.broad
        if self.leader is not self.broad:
            self.leader.fit(centre)
            self._local_rounds += 1
        return self.leader

    def _needs_the_local_one(self) -> bool:
        if isinstance(self._local, PassingMetamodel):
            return True
        noise = pure_error(self._search)
        # Noise that has shrunk with the gap shows in a fit that is closer than the replications allow.
        is_stale = self.broad.weights @ noise.variances > _STALE**2 * self.broad.noise
        self._needs_replicates = noise.freedom < _FEWEST_FREEDOM or bool(is_stale)
        if noise.freedom < _FEWEST_FREEDOM or not self._is_calm(noise):
            return False
        return self._local_rounds >= _TO_KEEP_THE_LEAD or self._lacks_fit(noise)

    def settled(self, centre: Point) -> Metamodel:
        """The leader, for data that come all at once and not round by round."""
        for _ in range(_FITS_TO_SETTLE):
            leader = self.fit(centre)
        for _ in range(0 if leader is self.broad else _MORE_FITS_OF_A_FRAME):
            leader.fit(centre)
        return leader

    def to_replicate(self) -> list[Point]:
        """Systems to run again, if the round would otherwise say nothing of the noise."""
        search = self._search
        if self._local and self.leader is self._local:
            leaders = leaders_to_replicate(search) if self._local.is_near_the_noise else []
            return leaders + suspect_to_replicate(search, self._local.suspects())
        return leaders_to_replicate(search) if self._needs_replicates else []

    def _is_calm(self, noise: PureError) -> bool:
        search = self._search
        means = search.runs(search.working(islice(search.samples, _FIRST_SYSTEMS))).moments.mean
        spread = np.quantile(np.abs(means - search.samples[search.leaders[0]].mean), _POOR) if len(means) else 0
        return bool(spread**2 > _CALM**2 * (self.broad.weights @ noise.variances))

    def _lacks_fit(self, noise: PureError) -> bool:
        """Whether the broad model predicts each of the best systems from the others far worse than noise explains."""
        (residuals, n), weights = self.broad.residuals(_JUDGES), self.broad.weights
        misses = weights @ residuals**2 / (weights @ noise.variances / n + weights @ noise.negligible)
        most = _MISS_TO_LOSE_THE_LEAD if self.leader is self.broad else _MISS_TO_REGAIN_IT
        return bool(np.median(misses) > most**2)


def _local_model(search: Search, cube: UnitCube) -> LocalMetamodel:
    if search.guidance and search.guidance.objective:
        return PassingMetamodel(search, cube, search.guidance, search.guidance.objective)
    return LocalMetamodel(search, cube)


def suits_a_local_model(space: Space) -> bool:
    return not space.orders and len(space.variables) <= (_MOST_VALUES_WITH_LISTS if space.has_lists else _MOST_VALUES)
