"""The metamodel of the whole space."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from seeker.search.context import Search
from seeker.search.metamodel.model import Metamodel, observations
from seeker.search.metamodel.optimum import climbed
from seeker.search.metamodel.terms import terms_of
from seeker.search.metamodel.transforms import ExcessTransform, ObjectiveTransform
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.common_seeds import Runs
from seeker.stats.feasibility import Limit
from seeker.stats.gaussian_process import GaussianProcess
from seeker.stats.kernels import Observations, distances
from seeker.stats.moments import Bools, Floats, Ints, Moments, SkewMoments
from seeker.study.space import Point

# Steps of the optimizer on the hyperparameters. They move less as the data grow.
_FITS_AFRESH, _STEPS_AFRESH = (0, 3, 8, 16), 15
_EARLY_FITS, _STEPS = 8, 6  # after those, only every other fit moves them
_FITS_FOR_A_MOVE = 6  # or one in so many, while the model only explores
_EFFORT_WITH_LISTS = 5 / 3  # their terms are more hyperparameters

# What replications say about the noise, before the fit.
_SHARE_THAT_MATTERS = 1 / 3  # of the systems: the best, or those nearest to the bound
_VALUES_FOR_A_FREEDOM, _MOST_FREEDOM = 4, 20  # shared seeds make their variances count for less
_FREEDOM_OF_A_CHANCE = 30  # its variance on the bound is known
_OUTLYING = 10  # times the median standard deviation: normal noise gives no system one so large

_PRICING_REACH, _PRICING_CHANGE = 0.05, 0.2  # a share of a range; the chance of another choice


class BroadMetamodel(Metamodel):
    def __init__(self, search: Search, cube: UnitCube) -> None:
        self._processes = [process_on(cube) for _ in range(1 + len(search.limits))]
        super().__init__(search, cube, self._processes[0], self._processes[1:])
        self._fits, self._is_steep, self.only_explores = 0, False, False

    def _usual_centre(self) -> Point:
        return self._best_of_the_last_fit()

    def _distances(self, features: Floats, centre: Floats) -> Floats:
        return distances(features, centre)[:, 0]

    def _fit_processes(self, runs: Runs, features: Floats, centre: Point) -> None:
        middle, (steps, afresh) = self._cube.features(self._cube.of([centre]))[0], self._effort()
        self._moments, data = runs.moments, observations(runs, features)
        fit = partial(self._fit_objective, data, runs.moments, middle, steps, afresh)
        rival = self._processes[0].copy()
        loss, self._transform = fit(self._processes[0], self._is_steep)
        if afresh and not self._constraints:  # or else the very best may be infeasible
            other, transform = fit(rival, not self._is_steep)
            if other < loss:
                self._is_steep, self._transform = not self._is_steep, transform
                self.objective = self._processes[0] = rival
        self._fit_constraints(data, runs, middle, steps)

    def _fit_objective(
        self,
        data: Observations,
        moments: Moments,
        middle: Floats,
        steps: int,
        afresh: bool,
        process: GaussianProcess,
        is_steep: bool,
    ) -> tuple[float, ObjectiveTransform]:
        """Returns the loss in the objective's own units, so that transforms can be compared."""
        transform = ObjectiveTransform.of(moments.mean, self._search.delta, is_steep)
        gaps, slopes = transform.gaps(moments.mean), transform.slopes(moments.mean)
        noise, freedom = pooled_noise(replace(moments, squares=moments.squares * slopes**2), gaps)
        # Amid outliers, a mean far above the rest is as doubtful as one far below, and would draw the search away.
        remoteness = self._remoteness_under(transform, np.abs(gaps) if _shows_outliers(moments) else gaps)
        data = replace(data, values=transform.top - gaps, remoteness=remoteness, noise=noise, freedom=freedom)
        return process.fit(data, middle, steps, afresh) - np.log(slopes).sum(), transform

    def _effort(self) -> tuple[int, bool]:
        fits, self._fits = self._fits, self._fits + 1
        return effort(fits, self._search.space.has_lists, self.only_explores)

    def _remoteness(self, gaps: Floats) -> Floats:
        return self._remoteness_under(self._transform, gaps)

    def _remoteness_under(self, transform: ObjectiveTransform, gaps: Floats) -> Floats:
        """Under constraints the highest means may be infeasible, so a low one is not remote."""
        return np.zeros(len(gaps)) if self._constraints else transform.remoteness(gaps)

    def _fit_constraints(self, data: Observations, runs: Runs, middle: Floats, steps: int) -> None:
        constraints = zip(self._processes[1:], self._search.limits, runs.excesses, strict=True)
        self._to_excesses = [fit_constraint(*each, data, middle, steps).inverse for each in constraints]

    def covers(self, places: Floats) -> Bools:
        return np.ones(len(places), bool)

    def predicted_optimum(self, spare: float) -> Point:
        return climbed(self._cube, self, spare)

    def best_systems(self, optimum: Point) -> list[Point]:
        return [optimum, *self.ranked]

    def _around(self, centre: Floats, count: int) -> Floats:
        cube = self._cube
        steps = cube.rng.normal(0, np.maximum(_PRICING_REACH, cube.step), (count, cube.dimension))
        return cube.moved(centre, steps, _PRICING_CHANGE)

    def _in_own_units(self, values: Floats) -> Floats:
        return self._transform.inverse(values)

    def residuals(self, count: int) -> tuple[Floats, Ints]:
        """Of the best so many systems, each left out in turn, with a row for each process; and their replications."""
        rows = self._ranked_rows[:count]
        residuals = np.array([process.residuals()[rows] for process in self._processes])
        residuals[0] /= self._transform.slopes(self._moments.mean[rows])
        return residuals, self._moments.n[rows]


def process_on(cube: UnitCube, terms: Callable[[UnitCube, Floats, Floats], list[Floats]] = terms_of) -> GaussianProcess:
    return GaussianProcess(cube.features.owners, cube.features.origins, cube.dimension, partial(terms, cube))


def effort(fits: int, has_lists: bool, only_explores: bool = False) -> tuple[int, bool]:
    """The optimizer's steps after so many fits, and whether it also tries other starts."""
    afresh = fits in _FITS_AFRESH
    moves = fits < _EARLY_FITS or fits % (_FITS_FOR_A_MOVE if only_explores else 2) == 1
    steps = _STEPS_AFRESH if afresh else _STEPS * moves
    return round(steps * _EFFORT_WITH_LISTS) if has_lists else steps, afresh


def fit_constraint(
    process: GaussianProcess, limit: Limit, excess: SkewMoments, data: Observations, middle: Floats, steps: int
) -> ExcessTransform:
    transform = ExcessTransform.of(limit, excess)
    values = transform.apply(excess.mean)
    remoteness = np.abs(values)
    noise, freedom = pooled_noise(excess, remoteness)
    if limit.chance is not None:
        noise, freedom = limit.chance * (1 - limit.chance), _FREEDOM_OF_A_CHANCE
        # Only the guidance's slope is remote. To trust a failure less than a pass would flatter every system.
        remoteness = np.maximum(remoteness - 1, 0)
    process.fit(replace(data, values=values, remoteness=remoteness, noise=noise, freedom=freedom), middle, steps)
    return transform


def _shows_outliers(moments: Moments) -> bool:
    variances = moments.take(moments.n > 1).variance
    return bool(len(variances) and variances.max() > _OUTLYING**2 * np.median(variances))


def pooled_noise(moments: Moments, remoteness: Floats) -> tuple[float, int]:
    """The pooled variance of the systems that matter most, and its degrees of freedom."""
    close = moments.take(remoteness <= np.quantile(remoteness, _SHARE_THAT_MATTERS))
    freedom = int((close.n - 1).sum())
    return float(close.squares.sum() / max(freedom, 1)), min(freedom // _VALUES_FOR_A_FREEDOM, _MOST_FREEDOM)
