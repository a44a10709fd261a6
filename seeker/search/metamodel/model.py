"""What all the data say about the objective and the constraints: a Gaussian process for each."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np
from scipy.sparse import csr_array

from seeker.search.context import Search
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.appraisal import PENALTY
from seeker.stats.common_seeds import Runs
from seeker.stats.kernels import Observations
from seeker.stats.moments import Bools, Floats, ranking
from seeker.study.space import Point

# The systems in a fit, whose cost grows with the cube of their number.
_WINDOW, _NEAREST_IN_THE_WINDOW, _LEADERS_IN_THE_WINDOW = 300, 200, 10
_MORE_WITH_LISTS = 200  # of the nearest: a vector or an order has many effects to learn
_CANDIDATES_FOR_THE_CENTRE = 5  # of the last fit's best, in case some have failed since

# A constraint's price is the objective's spread over its own, at random systems near the centre.
_PRICING_SYSTEMS = 40
_LEAST_GAIN, _LEAST_SPREAD = 0.1, 0.2  # in deltas, and in tolerances
_MOST_SPREAD_OF_A_CHANCE = 0.5  # what stands in for one can spread further
_MOST_ERROR = 2  # in tolerances: of a constraint's prediction, as far as a merit allows for it
_MAY_BIND = 3  # standard errors inside a bound

# Each system near the best costs the selection dozens of replications. A wider zone saves those, and searches less.
_NEAR_IN_DEVIATIONS, _NEAR_IN_DELTAS = 0.8, 4  # of one replication, less delta; and at most
_MOST_NEAR = 20  # systems, after which a new one must be predicted to be better
_PARTS_OF_A_DELTA = 20  # by one of these

Inverse = Callable[[Floats], Floats]  # from a process's predictions to its output's own units


class Process(Protocol):
    @property
    def noise(self) -> float: ...

    @property
    def own_noise(self) -> float: ...

    def mean(self, features: Floats) -> Floats: ...

    def covariance(self, features: Floats) -> Floats: ...

    def noise_covariance(self, features: Floats, remoteness: Floats, n: int) -> Floats: ...


class Metamodel(ABC):
    def __init__(self, search: Search, cube: UnitCube, objective: Process, constraints: Sequence[Process]) -> None:
        self._search, self._cube, self.objective, self._constraints = search, cube, objective, list(constraints)
        self.prices = np.zeros(len(search.limits))  # of a unit of each constraint, in the objective's units
        self._errors = np.zeros(len(search.limits))  # of each constraint at the centre
        self._to_excesses: list[Inverse] = []
        self.ranked: list[Point] = []  # the systems of the fit that may lead, by their merit

    @abstractmethod
    def _usual_centre(self) -> Point: ...

    @abstractmethod
    def _distances(self, features: Floats, centre: Floats) -> Floats: ...

    @abstractmethod
    def _fit_processes(self, runs: Runs, features: Floats, centre: Point) -> None: ...

    @abstractmethod
    def covers(self, places: Floats) -> Bools:
        """Whether its predictions there mean something."""

    @abstractmethod
    def predicted_optimum(self, spare: float) -> Point:
        """The allowed system of the highest merit, with `spare` tolerances to spare."""

    @abstractmethod
    def best_systems(self, optimum: Point) -> list[Point]:
        """Those to recommend, best first, if the round simulates this optimum."""

    @abstractmethod
    def _around(self, centre: Floats, count: int) -> Floats:
        """Random places nearby."""

    @abstractmethod
    def _remoteness(self, gaps: Floats) -> Floats: ...

    @abstractmethod
    def _in_own_units(self, values: Floats) -> Floats:
        """From predictions of the objective."""

    def fit(self, centre: Point | None = None) -> None:
        """Around the centre, which by default is the best system so far."""
        centre = centre or self._usual_centre()
        points = self._points = self._window(centre)
        runs, places = self._search.runs(points), self._cube.of(points)
        self._fit_processes(runs, self._cube.features(places), centre)
        self._price_constraints(self._cube.of([centre]))
        covered = np.flatnonzero(self.may_lead(runs, places))
        self._merits = self.merit(places[covered])
        self._ranked_rows = covered[ranking(self._merits)]
        self.ranked = [points[index] for index in self._ranked_rows]

    def may_lead(self, runs: Runs, places: Floats) -> Bools:
        return self.covers(places)

    def _best_of_the_last_fit(self) -> Point:
        return [*self._search.working(self.ranked[:_CANDIDATES_FOR_THE_CENTRE]), *self._search.leaders][0]

    def _window(self, centre: Point) -> list[Point]:
        """Mostly the nearest systems, with the leaders and a thinned-out view of the rest."""
        search, cube = self._search, self._cube
        points = search.working(search.samples)
        more = _MORE_WITH_LISTS * search.space.has_lists
        if len(points) <= _WINDOW + more:
            return points
        nearness = self._distances(cube.features(cube.of(points)), cube.features(cube.of([centre])))
        order = np.argsort(nearness, kind="stable")
        near, far = order[: _NEAREST_IN_THE_WINDOW + more], np.sort(order[_NEAREST_IN_THE_WINDOW + more :])
        thinned = far[np.linspace(0, len(far) - 1, _WINDOW - _NEAREST_IN_THE_WINDOW).astype(int)]
        leaders = search.working(search.leaders[:_LEADERS_IN_THE_WINDOW])
        return list(dict.fromkeys([*(points[index] for index in np.r_[near, thinned]), *leaders]))

    def _price_constraints(self, centre: Floats) -> None:
        if not self._constraints:
            return
        cube = self._cube
        around = cube.features(self._around(centre, _PRICING_SYSTEMS))
        gain = self.objective.mean(around).std() + _LEAST_GAIN * self._search.delta
        for index, (model, limit) in enumerate(zip(self._constraints, self._search.limits, strict=True)):
            spread = min(model.mean(around).std(), np.inf if limit.chance is None else _MOST_SPREAD_OF_A_CHANCE)
            self.prices[index] = gain / max(spread, _LEAST_SPREAD * limit.tolerance)
            self._errors[index] = min(_deviations(model, cube.features(centre))[0], _MOST_ERROR * limit.tolerance)

    def merit(self, places: Floats, spare: float = 0.0) -> Floats:
        """The predicted objective, less a penalty for each constraint without `spare` tolerances to spare."""
        features = self._cube.features(places)
        merit = self.objective.mean(features)
        for model, limit, price, error in zip(
            self._constraints, self._search.limits, self.prices, self._errors, strict=True
        ):
            merit -= PENALTY * price * np.maximum(model.mean(features) + error / 2 + spare * limit.tolerance, 0)
        return merit

    def costly_to_select(self, points: list[Point]) -> Bools:
        """New systems so near the best that the selection would spend dozens of replications to dismiss each.

        The first few are what the search is for. After that, others teach as much for less.
        """
        delta = self._search.delta
        zone = min(_NEAR_IN_DEVIATIONS * self.objective.noise**0.5 - delta, _NEAR_IN_DELTAS * delta)
        if np.count_nonzero(self._merits > self._merits.max() - zone) < _MOST_NEAR:
            return np.zeros(len(points), bool)
        places, new = self._cube.of(points), np.array([point not in self._search.samples for point in points], bool)
        gaps = self._merits.max() - self.merit(places)
        return np.asarray(new & self.covers(places) & (gaps < zone) & (gaps > -delta / _PARTS_OF_A_DELTA))

    def forecast(self, places: Floats) -> Floats:
        """The objective in its own units: two standard errors below the prediction, at it, and two above."""
        features = self._cube.features(places)
        values = self.objective.mean(features) + np.outer([-2, 0, 2], _deviations(self.objective, features))
        return self._in_own_units(values)

    def excess_forecast(self, places: Floats) -> tuple[Floats, list[Floats]]:
        """A column for each constraint, in its own units; and their covariances, which are right near the bounds."""
        features, excess = self._cube.features(places), np.zeros((len(places), len(self._constraints)))
        for column, (model, to_excess) in enumerate(zip(self._constraints, self._to_excesses, strict=True)):
            excess[:, column] = to_excess(model.mean(features))
        return excess, [model.covariance(features) for model in self._constraints]

    def objective_covariances(self, places: Floats) -> tuple[Floats, Floats]:
        """Of the predicted objective, and of one replication of each on the same seed."""
        features = self._cube.features(places)
        return self.objective.covariance(features), self.objective.noise_covariance(features, np.zeros(len(places)), 1)

    def uncertainty(self, places: Floats, n: int) -> tuple[Floats, Floats]:
        """The covariances of the merit, and of the noise that n common seeds would add to it."""
        features = self._cube.features(places)
        means = self.objective.mean(features)
        remoteness = self._remoteness(means.max() - means)
        signal, noise = self.objective.covariance(features), self.objective.noise_covariance(features, remoteness, n)
        for model, price in zip(self._constraints, self.prices, strict=True):
            excess, covariance = model.mean(features), model.covariance(features)
            binds = price * (excess + _MAY_BIND * np.sqrt(np.abs(np.diag(covariance))) > 0).any()
            signal += binds**2 * covariance
            noise += binds**2 * model.noise_covariance(features, np.abs(excess), n)
        return signal, noise

    @property
    def excess_noise(self) -> Floats:
        """The variance of one replication, for each constraint."""
        return np.array([model.noise for model in self._constraints])

    @property
    def weights(self) -> Floats:
        """Of the objective's variance and each constraint's, in that of the merit."""
        return np.asarray(np.r_[1, self.prices] ** 2)

    @property
    def noise(self) -> float:
        """The variance of one replication's merit."""
        return float(self.weights @ [process.noise for process in (self.objective, *self._constraints)])

    @property
    def noise_to_resolve(self) -> float:
        """The part of that which common seeds do not cancel, and so calls for replications."""
        return float(self.weights @ [process.own_noise for process in (self.objective, *self._constraints)])


def observations(runs: Runs, features: Floats) -> Observations:
    """Of the objective as it is, with nothing known of its noise."""
    return Observations(features, runs.moments.mean, runs.count, _overlap(runs), np.zeros(len(features)), 0, 0)


def _deviations(process: Process, features: Floats) -> Floats:
    return np.sqrt(np.maximum(np.diag(process.covariance(features)), 0))


def _overlap(runs: Runs) -> Floats:
    known = runs.seeds >= 0
    seeds, owners = np.unique(runs.seeds[known], return_inverse=True)[1], runs.owners[known]
    shares = csr_array((1 / runs.count[owners], (owners, seeds)), shape=(len(runs.count), len(seeds) + 1))
    overlap: Floats = (shares @ shares.T).toarray()
    np.fill_diagonal(overlap, 1 / runs.count)
    return overlap
