"""What all the data say about the objective and the constraints: a Gaussian process for each."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.sparse import csr_array

from seeker.search.context import Search
from seeker.search.metamodel.terms import terms_of
from seeker.search.metamodel.transforms import ExcessTransform, ObjectiveTransform
from seeker.search.tools.unit_cube import UnitCube, distances
from seeker.stats.appraisal import PENALTY
from seeker.stats.common_seeds import Runs
from seeker.stats.gaussian_process import GaussianProcess, Observations
from seeker.stats.moments import Bools, Floats, Moments, ranking
from seeker.study.space import Point

# The systems in a fit, whose cost grows with the cube of their number.
_WINDOW, _NEAREST_IN_THE_WINDOW, _LEADERS_IN_THE_WINDOW = 300, 200, 10
_MORE_WITH_LISTS = 200  # of the nearest: a vector or an order has many effects to learn
_CANDIDATES_FOR_THE_CENTRE = 5  # of the last fit's best, in case some have failed since

# Steps of the optimizer on the hyperparameters. They move less as the data grow.
_FITS_AFRESH, _STEPS_AFRESH = (0, 3, 8, 16), 15
_EARLY_FITS, _STEPS = 8, 6  # after those, only every other fit moves them
_EFFORT_WITH_LISTS = 5 / 3  # their terms are more hyperparameters

# What replications say about the noise, before the fit.
_SHARE_THAT_MATTERS = 1 / 3  # of the systems: the best, or those nearest to the bound
_VALUES_FOR_A_FREEDOM, _MOST_FREEDOM = 4, 20  # shared seeds make their variances count for less
_FREEDOM_OF_A_CHANCE = 30  # its variance on the bound is known

# A constraint's price is the objective's spread over its own, at random systems near the centre.
_PRICING_SYSTEMS, _PRICING_REACH, _PRICING_CHANGE = 40, 0.05, 0.2  # a share of a range; the chance of another choice
_LEAST_GAIN, _LEAST_SPREAD = 0.1, 0.2  # in deltas, and in tolerances
_MOST_ERROR = 2  # in tolerances: of a constraint's prediction, as far as a merit allows for it
_MAY_BIND = 3  # standard errors inside a bound

# Each system near the best costs the selection dozens of replications. A wider zone saves those, and searches less.
_NEAR_IN_DEVIATIONS, _NEAR_IN_DELTAS = 0.8, 4  # of one replication, less delta; and at most
_MOST_NEAR = 20  # systems, after which a new one must be predicted to be better
_PARTS_OF_A_DELTA = 20  # by one of these


class Metamodel:
    def __init__(self, search: Search, cube: UnitCube) -> None:
        self._search, self._cube = search, cube
        inputs = cube.features.owners, cube.features.origins, cube.dimension, partial(terms_of, cube)
        self.objective = GaussianProcess(*inputs)
        self._constraints = [GaussianProcess(*inputs) for _ in search.limits]
        self.prices = np.zeros(len(search.limits))  # of a unit of each constraint, in the objective's units
        self._errors = np.zeros(len(search.limits))  # of each constraint at the centre
        self._excess_transforms: list[ExcessTransform] = []
        self._fits = 0
        self.ranked: list[Point] = []  # the systems of the fit, by their merit

    def fit(self, centre: Point | None = None) -> None:
        """Around the centre, which by default is the best system so far."""
        search, cube = self._search, self._cube
        centre = centre or [*search.working(self.ranked[:_CANDIDATES_FOR_THE_CENTRE]), *search.leaders][0]
        points = self._window(centre)
        runs, places, middle = search.runs(points), cube.of(points), cube.features(cube.of([centre]))[0]
        steps, afresh = self._effort()
        data = self._observations(runs, places)
        self.objective.fit(data, middle, steps, afresh)
        self._fit_constraints(data, runs, middle, steps)
        self._price_constraints(cube.of([centre]))
        self._merits = self.merit(places)
        self.ranked = [points[index] for index in ranking(self._merits)]

    def _window(self, centre: Point) -> list[Point]:
        """Mostly the nearest systems, with the leaders and a thinned-out view of the rest."""
        search, cube = self._search, self._cube
        points = search.working(search.samples)
        more = _MORE_WITH_LISTS * search.space.has_lists
        if len(points) <= _WINDOW + more:
            return points
        nearness = distances(cube.features(cube.of(points)), cube.features(cube.of([centre])))[:, 0]
        order = np.argsort(nearness, kind="stable")
        near, far = order[: _NEAREST_IN_THE_WINDOW + more], np.sort(order[_NEAREST_IN_THE_WINDOW + more :])
        thinned = far[np.linspace(0, len(far) - 1, _WINDOW - _NEAREST_IN_THE_WINDOW).astype(int)]
        leaders = search.working(search.leaders[:_LEADERS_IN_THE_WINDOW])
        return list(dict.fromkeys([*(points[index] for index in np.r_[near, thinned]), *leaders]))

    def _effort(self) -> tuple[int, bool]:
        """The optimizer's steps in this fit, and whether it also tries other starts."""
        fits, self._fits = self._fits, self._fits + 1
        afresh = fits in _FITS_AFRESH
        steps = _STEPS_AFRESH if afresh else _STEPS if fits < _EARLY_FITS or fits % 2 else 0
        return round(steps * _EFFORT_WITH_LISTS) if self._search.space.has_lists else steps, afresh

    def _observations(self, runs: Runs, places: Floats) -> Observations:
        self._transform = transform = ObjectiveTransform.of(runs.moments.mean, self._search.delta)
        gaps = transform.gaps(runs.moments.mean)
        features, noise = self._cube.features(places), _noise(runs.moments, gaps)
        return Observations(features, transform.top - gaps, runs.count, _overlap(runs), self._remoteness(gaps), *noise)

    def _remoteness(self, gaps: Floats) -> Floats:
        """Under constraints the highest means may be infeasible, so a low one is not remote."""
        return np.zeros(len(gaps)) if self._constraints else self._transform.remoteness(gaps)

    def _fit_constraints(self, data: Observations, runs: Runs, middle: Floats, steps: int) -> None:
        self._excess_transforms = []
        for model, limit, excess in zip(self._constraints, self._search.limits, runs.excesses, strict=True):
            self._excess_transforms.append(transform := ExcessTransform.of(limit, excess))
            values = transform.apply(excess.mean)
            noise, freedom = _noise(excess, np.abs(values))
            if limit.chance is not None:
                noise, freedom = limit.chance * (1 - limit.chance), _FREEDOM_OF_A_CHANCE
            own = replace(data, values=values, remoteness=np.abs(values), noise=noise, freedom=freedom)
            model.fit(own, middle, steps)

    def _price_constraints(self, centre: Floats) -> None:
        if not self._constraints:
            return
        cube = self._cube
        steps = cube.rng.normal(0, np.maximum(_PRICING_REACH, cube.step), (_PRICING_SYSTEMS, cube.dimension))
        around = cube.features(cube.moved(centre, steps, _PRICING_CHANGE))
        gain = self.objective.mean(around).std() + _LEAST_GAIN * self._search.delta
        for index, (model, limit) in enumerate(zip(self._constraints, self._search.limits, strict=True)):
            self.prices[index] = gain / max(model.mean(around).std(), _LEAST_SPREAD * limit.tolerance)
            self._errors[index] = min(model.deviation(cube.features(centre))[0], _MOST_ERROR * limit.tolerance)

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
        gaps = self._merits.max() - self.merit(self._cube.of(points))
        new = np.array([point not in self._search.samples for point in points], bool)
        return np.asarray(new & (gaps < zone) & (gaps > -delta / _PARTS_OF_A_DELTA))

    def forecast(self, places: Floats) -> Floats:
        """The objective in its own units: two standard errors below the prediction, at it, and two above."""
        features = self._cube.features(places)
        values = self.objective.mean(features) + np.outer([-2, 0, 2], self.objective.deviation(features))
        return self._transform.inverse(values)

    def excess_forecast(self, places: Floats) -> tuple[Floats, list[Floats]]:
        """A column for each constraint, in its own units; and their covariances, which are right near the bounds."""
        features, excess = self._cube.features(places), np.zeros((len(places), len(self._constraints)))
        for column, (model, transform) in enumerate(zip(self._constraints, self._excess_transforms, strict=True)):
            excess[:, column] = transform.inverse(model.mean(features))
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
    def own_noise(self) -> float:
        """The variance of one replication's merit that common seeds do not cancel."""
        return self.objective.own_noise + float(self.prices**2 @ [model.own_noise for model in self._constraints])


def _overlap(runs: Runs) -> Floats:
    known = runs.seeds >= 0
    seeds, owners = np.unique(runs.seeds[known], return_inverse=True)[1], runs.owners[known]
    shares = csr_array((1 / runs.count[owners], (owners, seeds)), shape=(len(runs.count), len(seeds) + 1))
    overlap: Floats = (shares @ shares.T).toarray()
    np.fill_diagonal(overlap, 1 / runs.count)
    return overlap


def _noise(moments: Moments, remoteness: Floats) -> tuple[float, int]:
    """The pooled variance of the systems that matter most, and its degrees of freedom."""
    close = moments.take(remoteness <= np.quantile(remoteness, _SHARE_THAT_MATTERS))
    freedom = int((close.n - 1).sum())
    return float(close.squares.sum() / max(freedom, 1)), min(freedom // _VALUES_FOR_A_FREEDOM, _MOST_FREEDOM)
