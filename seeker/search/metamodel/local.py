"""The metamodel of the best system's neighbourhood, which is rescaled to it."""

from dataclasses import replace

import numpy as np

from seeker.search.context import Search
from seeker.search.metamodel.model import Inverse, Metamodel, observations
from seeker.search.metamodel.population import evolved
from seeker.search.metamodel.replicates import pure_error
from seeker.search.metamodel.transforms import ExcessTransform
from seeker.search.tools.ellipsoid import steps_in_ellipsoid
from seeker.search.tools.moves import log_uniform
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.common_seeds import Runs
from seeker.stats.kernels import Observations
from seeker.stats.local_process import NARROW, TRUSTED, WIDE, LocalProcess, best_predictor
from seeker.stats.moments import Bools, Floats
from seeker.study.space import Point

# Distances are in units of the median distance of a process's data.
_PRICING_REACH = (0.3, 1.0)
_OPTIMISM = 2.0  # standard errors
_FAR_FROM_NOISE = 100  # standard deviations, in a typical value: beyond it, the noise need not be known well
_SUSPECTS = 3  # of the outliers
_RESOLUTION = 0.05  # of a typical value in the neighbourhood: while that exceeds delta, finer differences can wait


class LocalMetamodel(Metamodel):
    def __init__(self, search: Search, cube: UnitCube) -> None:
        features = len(cube.features.owners)
        self._rivals = [LocalProcess(features, extent) for extent in (NARROW, WIDE)]  # for the objective
        self._objective = self._rivals[0]
        super().__init__(search, cube, self._objective, [LocalProcess(features) for _ in search.limits])
        self.hopefuls: list[Point] = []  # what the last climb to its optimum ended on

    def _usual_centre(self) -> Point:
        """By its own data, since a better system may have turned up outside the neighbourhood."""
        return self._search.leaders[0]

    def _distances(self, features: Floats, centre: Floats) -> Floats:
        return np.asarray(np.linalg.norm((features - centre) @ self._frame, axis=1))

    @property
    def _plain(self) -> list[LocalProcess]:
        """The processes that are fitted to an output itself."""
        return [process for process in (self.objective, *self._constraints) if isinstance(process, LocalProcess)]

    @property
    def _framed(self) -> list[LocalProcess]:
        return self._plain

    @property
    def _frame(self) -> Floats:
        """All side by side, so that a place is near only if it is so for each process."""
        return np.asarray(np.hstack([process.frame for process in self._framed]) / len(self._framed) ** 0.5)

    def _fit_processes(self, runs: Runs, features: Floats, centre: Point) -> None:
        self._middle, noise = self._cube.features(self._cube.of([centre]))[0], pure_error(self._search)
        data = replace(observations(runs, features), freedom=noise.freedom)
        first, *others = noise.variances + noise.negligible
        self._fit_objective(replace(data, noise=first), runs, centre)
        self._to_excesses = [
            self._fit_constraint(index, replace(data, values=excess.mean, noise=variance), runs)
            for index, (excess, variance) in enumerate(zip(runs.excesses, others, strict=True))
        ]

    def _fit_constraint(self, index: int, data: Observations, runs: Runs) -> Inverse:
        process = self._constraints[index]
        assert isinstance(process, LocalProcess)
        process.fit(data, self._middle)
        return ExcessTransform(process.linear_range).inverse

    def _fit_objective(self, data: Observations, runs: Runs, centre: Point) -> None:
        self._level = self._search.samples[centre].mean
        for process in self._rivals:
            process.fit(replace(data, values=data.values - self._level), self._middle)
        self.objective = self._objective = best_predictor(self._rivals, data.values)

    def covers(self, places: Floats) -> Bools:
        """A chance allows for the doubt about its margins, so it holds anywhere."""
        features, within = self._cube.features(places), np.ones(len(places), bool)
        for process in self._plain:
            within &= np.linalg.norm(process.placed(features), axis=1) < TRUSTED
        return within

    def near(self, centre: Floats, count: int, least: float, most: float) -> Floats:
        """Random places in the neighbourhood's shape, at distances that are evenly spread in the logarithm."""
        frame = self._frame[self._cube.features.firsts]
        return steps_in_ellipsoid(self._cube, centre, frame, log_uniform(self._cube.rng, least, most, count))

    def predicted_optimum(self, spare: float) -> Point:
        """Of the new systems, if any is found: the visited ones have their own data."""
        self.hopefuls = evolved(self._search, self._cube, self, self.near, spare)
        return next((point for point in self.hopefuls if point not in self._search.samples), self.ranked[0])

    def best_systems(self, optimum: Point) -> list[Point]:
        """Where noise is slight, what was seen beats what is only predicted."""
        return self.ranked

    @property
    def is_near_the_noise(self) -> bool:
        return self._objective.scale**2 < _FAR_FROM_NOISE**2 * self._objective.noise

    def suspects(self) -> list[Point]:
        """The systems whose values it believes least."""
        return [self._points[row] for row in self._objective.outliers()[:_SUSPECTS]]

    def worth_learning_from(self, points: list[Point]) -> list[Point]:
        return points

    def promise(self, points: list[Point]) -> float:
        """How much better than the best visited system one of these might well be."""
        places = self._cube.of([self.ranked[0], *points])
        merits, signal = self.merit(places), self.uncertainty(places, 1)[0]
        doubt = np.sqrt(np.maximum(np.diag(signal) + signal[0, 0] - 2 * signal[0], 0))
        return float((merits + _OPTIMISM * doubt - merits[0])[self.covers(places)].max())

    @property
    def noise_to_resolve(self) -> float:
        return super().noise_to_resolve * min(1, (self._search.delta / (_RESOLUTION * self._objective.scale)) ** 2)

    def _around(self, centre: Floats, count: int) -> Floats:
        return self.near(centre, count, *_PRICING_REACH)

    def _remoteness(self, gaps: Floats) -> Floats:
        return gaps

    def _in_own_units(self, values: Floats) -> Floats:
        return self._level + ExcessTransform(self._objective.linear_range).inverse(values)
