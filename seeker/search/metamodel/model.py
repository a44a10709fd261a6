"""What all the data say about the objective and the constraints: a Gaussian process for each."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from seeker.search.context import Search
from seeker.search.tools.unit_cube import UnitCube, distances
from seeker.stats.appraisal import PENALTY
from seeker.stats.common_seeds import Runs
from seeker.stats.feasibility import variance_near_bound
from seeker.stats.gaussian_process import GaussianProcess, Observations
from seeker.stats.moments import Bools, Floats, Moments, ranking
from seeker.study.space import Point

_WINDOW = 300  # systems in a fit, whose cost grows with the cube of this
_DEAR, _MOST_DEAR = 0.8, 20  # standard deviations of one replication; systems within them of the best


class Metamodel:
    def __init__(self, search: Search, cube: UnitCube) -> None:
        self._search, self._cube = search, cube
        self.objective = GaussianProcess(cube.axes, cube.origins)
        self._constraints = [GaussianProcess(cube.axes, cube.origins) for _ in search.limits]
        self.prices = np.zeros(len(search.limits))  # of a unit of each constraint, in the objective's units
        self._doubts = np.zeros(len(search.limits))
        self._excess_knees: list[float] = []
        self._fits, self._far = 0, 1.0
        self.ranked: list[Point] = []  # the systems of the fit, by their merit

    def fit(self, centre: Point | None = None) -> None:
        """Around the centre, which by default is the best system so far."""
        search, cube = self._search, self._cube
        centre = centre or next(iter(search.working(self.ranked[:5])), None) or search.leaders[0]
        points = self._window(centre)
        runs, places = search.runs(points), cube.of(points)
        features, middle = cube.features(places), cube.features(cube.of([centre]))[0]
        afresh = self._fits in (0, 3, 8, 16)
        steps = 15 if afresh else 6 if self._fits < 8 or self._fits % 2 else 0
        self._fits += 1
        top = np.sort(runs.moments.mean)[-1 - len(points) // 20]
        gaps = top - runs.moments.mean
        # Far beyond the usual gap, only the order of magnitude counts.
        knee = 4 * float(np.median(np.abs(gaps))) + search.delta
        self._far = float(np.quantile(np.abs(gaps), 0.8)) + search.delta
        self._knee = top - knee, knee
        gaps = np.minimum(gaps, knee) + knee * np.log(np.maximum(gaps / knee, 1))
        remoteness = np.zeros(len(gaps)) if search.limits else self._remoteness(gaps)
        data = Observations(features, top - gaps, runs.count, _overlap(runs), remoteness, *_noise(runs.moments, gaps))
        self.objective.fit(data, middle, steps, afresh)
        self._excess_knees = []
        for model, limit, excess in zip(self._constraints, search.limits, runs.excesses, strict=True):
            # Near the bound this is the excess itself; a queue that explodes far from it is tamed.
            knee = 5 * limit.tolerance + 3 * variance_near_bound(excess) ** 0.5 + (limit.chance is not None)
            values = knee * np.arcsinh(excess.mean / knee)
            self._excess_knees.append(knee)
            noise, freedom = _noise(excess, np.abs(values))
            if limit.chance is not None:
                noise, freedom = limit.chance * (1 - limit.chance), 30
            model.fit(
                replace(data, values=values, remoteness=np.abs(values), noise=noise, freedom=freedom), middle, steps
            )
        self._price_constraints(cube.of([centre]))
        self._merits = self.merit(places)
        self.ranked = [points[index] for index in ranking(self._merits)]

    def _remoteness(self, gaps: Floats) -> Floats:
        """Slight for middling systems, which carry most of the signal; the gap itself for the worst."""
        gaps = np.maximum(gaps, 0)
        return gaps**2 / (gaps + self._far)

    def _window(self, centre: Point) -> list[Point]:
        """Mostly the nearest systems, with the leaders and a thinned-out view of the rest."""
        search, cube = self._search, self._cube
        points = search.working(search.samples)
        if len(points) <= _WINDOW:
            return points
        nearness = distances(cube.features(cube.of(points)), cube.features(cube.of([centre])))[:, 0]
        order = np.argsort(nearness / np.sqrt([search.samples[point].n for point in points]), kind="stable")
        near, far = order[: _WINDOW * 2 // 3], np.sort(order[_WINDOW * 2 // 3 :])
        kept = np.r_[near, far[np.linspace(0, len(far) - 1, _WINDOW // 3).astype(int)]]
        return list(dict.fromkeys([*(points[index] for index in kept), *search.working(search.leaders[:10])]))

    def _price_constraints(self, centre: Floats) -> None:
        if not self._constraints:
            return
        cube = self._cube
        around = cube.features(
            cube.moved(centre, cube.rng.normal(0, np.maximum(0.05, cube.step), (40, cube.dimension)), 0.2)
        )
        gain = self.objective.mean(around).std() + 0.1 * self._search.delta
        for index, (model, limit) in enumerate(zip(self._constraints, self._search.limits, strict=True)):
            self.prices[index] = gain / max(model.mean(around).std(), 0.2 * limit.tolerance)
            self._doubts[index] = min(model.deviation(cube.features(centre))[0], 2 * limit.tolerance)

    def merit(self, places: Floats, spare: float = 0.0) -> Floats:
        """The predicted objective, less a fine for each constraint without `spare` tolerances to spare."""
        features = self._cube.features(places)
        merit = self.objective.mean(features)
        for model, limit, price, doubt in zip(
            self._constraints, self._search.limits, self.prices, self._doubts, strict=True
        ):
            merit -= PENALTY * price * np.maximum(model.mean(features) + 0.5 * doubt + spare * limit.tolerance, 0)
        return merit

    def is_dear(self, points: list[Point]) -> Bools:
        """New systems so near the best that the selection would spend dozens of replications to dismiss each.

        The first few are what the search is for. After that, others teach as much for less.
        """
        zone = min(_DEAR * self.objective.noise**0.5 - self._search.delta, 4 * self._search.delta)
        if np.count_nonzero(self._merits > self._merits.max() - zone) < _MOST_DEAR:
            return np.zeros(len(points), bool)
        gaps = self._merits.max() - self.merit(self._cube.of(points))
        new = np.array([point not in self._search.samples for point in points], bool)
        return np.asarray(new & (gaps < zone) & (gaps > -self._search.delta / 20))

    def forecast(self, places: Floats) -> Floats:
        """The objective in its own units: two standard errors below the prediction, at it, and two above."""
        features, (level, knee) = self._cube.features(places), self._knee
        values = self.objective.mean(features) + np.outer([-2, 0, 2], self.objective.deviation(features))
        return np.where(values >= level, values, level - knee * np.expm1(np.clip((level - values) / knee, 0, 20)))

    def excess_forecast(self, places: Floats) -> tuple[Floats, list[Floats]]:
        """A column for each constraint, in its own units; and their covariances, which are right near the bounds."""
        features, excess = self._cube.features(places), np.zeros((len(places), len(self._constraints)))
        for column, (model, knee) in enumerate(zip(self._constraints, self._excess_knees, strict=True)):
            excess[:, column] = knee * np.sinh(np.clip(model.mean(features) / knee, -20, 20))
        return excess, [model.covariance(features) for model in self._constraints]

    def objective_covariances(self, places: Floats) -> tuple[Floats, Floats]:
        """Of the predicted objective, and of one replication of each on the same seed."""
        features = self._cube.features(places)
        return self.objective.covariance(features), self.objective.noise_covariance(features, np.zeros(len(places)), 1)

    def uncertainty(self, places: Floats, n: int) -> tuple[Floats, Floats]:
        """The covariances of the merit, and of the noise that n common seeds would add to it."""
        features = self._cube.features(places)
        means = self.objective.mean(features)
        remoteness = np.zeros(len(means)) if self._constraints else self._remoteness(means.max() - means)
        signal, noise = self.objective.covariance(features), self.objective.noise_covariance(features, remoteness, n)
        for model, price in zip(self._constraints, self.prices, strict=True):
            excess, covariance = model.mean(features), model.covariance(features)
            binds = price * (excess + 3 * np.sqrt(np.abs(np.diag(covariance))) > 0).any()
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
    """Among the third of the systems that matter most. Shared seeds make their variances count for less."""
    close = moments.take(remoteness <= np.quantile(remoteness, 1 / 3))
    freedom = int((close.n - 1).sum())
    return float(close.squares.sum() / max(freedom, 1)), min(freedom // 4, 20)
