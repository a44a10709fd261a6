"""The metamodels of a search, and which of them leads it."""

import math
from itertools import islice

import numpy as np

from seeker.search.context import Search
from seeker.search.metamodel.broad import BroadMetamodel
from seeker.search.metamodel.local import LocalMetamodel
from seeker.search.metamodel.model import Metamodel
from seeker.search.metamodel.passing import MarginMetamodel, PassingMetamodel
from seeker.search.metamodel.replicates import PureError, leaders_to_replicate, pure_error, suspect_to_replicate
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.common_seeds import Runs
from seeker.stats.kernels import variance_allowance
from seeker.study.space import Point, Space

# A frame has an entry for every pair of values. And the broad model has terms for lists, which a local one lacks.
_MOST_VALUES, _MOST_VALUES_WITH_LISTS = 40, 12

# Amid more noise, the broad model is the better one even where it fits badly: it pools more, and explores more.
_CALM = 20  # standard deviations between the best system and a poor one
_STEEP = 1000  # beyond which the broad model can fit a tight cluster, and still put its optimum far up a wall
_FIRST_SYSTEMS, _POOR = 100, 0.8  # a poor one is at this quantile of their distances from the best

_JUDGES = 20  # the best systems
_MISS_TO_LOSE_THE_LEAD, _MISS_TO_REGAIN_IT = 2.5, 1.5  # standard errors, at the median; noise alone gives 0.67
_FEWEST_FREEDOM, _FREEDOM_TO_DECIDE, _MORE_IF_UNDECIDED = 3, 15, 3  # replications of systems that have run before
_RISK_OF_MORE_NOISE = 0.05  # than a miss is measured in
_STALE = 3  # times the broad model's standard deviation

# A chance that many systems have is left to the broad model, which assumes nothing about the margins' shapes.
_SYSTEMS_TO_TELL, _SELDOM = 30, 0.1

_FITS_TO_SETTLE, _MORE_FITS_OF_A_FRAME = 2, 5


class Metamodels:
    def __init__(self, search: Search, cube: UnitCube, may_be_local: bool) -> None:
        self._search, self.broad = search, BroadMetamodel(search, cube)
        self._local = _local_model(search, cube) if may_be_local and suits_a_local_model(search.space) else None
        self.leader: Metamodel = self.broad
        # With fewer than a full quadratic has coefficients, a frame is guesswork, and the broad model does far better.
        self._fewest_systems = math.comb(cube.dimension + 2, 2)
        self._needs_replicates = self._is_undecided = False

    def fit(self, centre: Point | None = None) -> Metamodel:
        """Returns the leader."""
        if not isinstance(self._local, MarginMetamodel):
            self.broad.fit(centre)
        self.leader = self._local if self._local and self._needs_the_local_one() else self.broad
        self.broad.only_explores = self.leader is not self.broad
        if self.leader is not self.broad:
            self.leader.fit(centre)
        return self.leader

    def _needs_the_local_one(self) -> bool:
        if isinstance(self._local, MarginMetamodel):
            return True
        if len(self._search.samples) < self._fewest_systems:
            return False
        noise, spread = pure_error(self._search), self._spread()
        deviation = float(self.broad.weights @ noise.variances) ** 0.5
        # Noise that has shrunk with the gap shows in a fit that is closer than the replications allow.
        self._needs_replicates = noise.freedom < _FEWEST_FREEDOM or deviation > _STALE * self.broad.noise**0.5
        self._is_undecided = False
        if noise.freedom < _FEWEST_FREEDOM or spread <= _CALM * deviation:
            return False
        if self.leader is self._local and spread > _STEEP * deviation:
            return True
        most = _MISS_TO_LOSE_THE_LEAD if self.leader is self.broad else _MISS_TO_REGAIN_IT
        self._is_undecided = self._miss(noise, 1) > most and noise.freedom < _FREEDOM_TO_DECIDE
        return self._miss(noise, variance_allowance(noise.freedom, _RISK_OF_MORE_NOISE)) > most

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
        if self._is_undecided:
            return leaders_to_replicate(search, _MORE_IF_UNDECIDED)
        return leaders_to_replicate(search) if self._needs_replicates else []

    def _spread(self) -> float:
        """From the best system to a poor one."""
        search = self._search
        means = search.runs(search.working(islice(search.samples, _FIRST_SYSTEMS))).moments.mean
        return float(np.quantile(np.abs(means - search.samples[search.leaders[0]].mean), _POOR)) if len(means) else 0

    def _miss(self, noise: PureError, allowance: float) -> float:
        """How far the broad model's prediction of a good system from the others usually is from its own mean."""
        (residuals, n), weights = self.broad.residuals(_JUDGES), self.broad.weights
        variances = allowance * (weights @ noise.variances) / n + weights @ noise.negligible
        return float(np.sqrt(np.median(weights @ residuals**2 / variances)))


def _local_model(search: Search, cube: UnitCube) -> LocalMetamodel:
    guidance = search.guidance
    if not guidance or not is_led_by_margins(search, search.runs(search.working(search.samples))):
        return LocalMetamodel(search, cube)
    if guidance.objective:
        return PassingMetamodel(search, cube, guidance, guidance.objective)
    return MarginMetamodel(search, cube, guidance)


def is_led_by_margins(search: Search, runs: Runs) -> bool:
    """Where the objective is a condition, or the first of these systems seldom met that of a chance constraint."""
    if not search.guidance or not suits_a_local_model(search.space):
        return False
    first = runs.excess[runs.owners < _SYSTEMS_TO_TELL] if runs.excess is not None else np.empty((0, 0))
    chances = zip(search.guidance.constraints, first.T, strict=True)
    return bool(search.guidance.objective) or any(each and np.mean(own <= 0) < _SELDOM for each, own in chances)


def suits_a_local_model(space: Space) -> bool:
    return not space.orders and len(space.variables) <= (_MOST_VALUES_WITH_LISTS if space.has_lists else _MOST_VALUES)
