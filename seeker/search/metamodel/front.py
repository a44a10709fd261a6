"""The metamodel of several objectives: a process for each that has noise, and for each constraint on an output."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seeker.search.context import Search
from seeker.search.metamodel.broad import effort, fit_constraint, process_on
from seeker.search.metamodel.model import observations
from seeker.search.metamodel.objective import ObjectiveModel
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.common_seeds import Runs
from seeker.stats.fronts import FrontAppraisal
from seeker.stats.kernels import distances, solved
from seeker.stats.moments import Floats, Ints, ranking
from seeker.stats.seed_factors import Levelled, without_seed_factors
from seeker.stats.trade_offs import Frame, spanning
from seeker.study.space import Point

# The systems in a fit, whose cost grows with the cube of their number. The rest of it is a thinned-out view.
_WINDOW, _SMALL_WINDOW = 300, 120
_NEAREST, _MOST_REPLICATED, _LATEST = 0.45, 0.25, 0.15  # shares of it
_STEPS_TO_SETTLE = 8
_MEMBERS = 60  # that stand for the front
_LEAST_BROKEN = 5  # systems that stand in for it while none looks feasible
_LEAST_EXTENT = 0.5  # of the front, in median deviations of all systems' means
_MOST_MISFIT, _MORE_IF_SINGLE = 3.0, 6.0  # standard errors between a system's own mean and what is believed of it
_DOUBT = 1.5  # times the model's own: a fitted model is too sure
_AT_ONCE = 500  # predictions, which bounds the memory


class Beliefs(NamedTuple):
    """A row for each system."""

    features: Floats
    means: Floats  # a column for each objective
    excess: Floats  # and for each constraint

    def take(self, rows: Ints) -> "Beliefs":
        return Beliefs(*(table[rows] for table in self))

    def joined(self, more: "Beliefs") -> "Beliefs":
        return Beliefs(*map(np.vstack, zip(self, more, strict=True)))


class FrontMetamodel:
    def __init__(self, search: Search, cube: UnitCube) -> None:
        self._search, self._cube, self._fits = search, cube, 0
        self._objectives = {column: ObjectiveModel(cube) for column, aim in enumerate(search.aims) if not aim.exact}
        self._levelled: dict[int, Levelled] = {}  # the objectives whose seeds' factors are divided out
        self._constraints = [process_on(cube) for _ in search.limits]
        self._tolerances = np.array([limit.tolerance for limit in search.limits])

    def fit(self, points: Sequence[Point], runs: Runs, at_once: bool = False) -> None:
        """`at_once` is for data that do not come round by round. It sets `visited`, `front` and `frame`."""
        self._runs, features = runs, self._cube.features(self._cube.of(points))
        self._columns, earlier = [runs.in_objective(column) for column in range(len(self._search.aims))], self._levelled
        self._levelled = {j: found for j in self._objectives if (found := without_seed_factors(self._columns[j]))}
        for column, levelled in self._levelled.items():
            self._columns[column] = levelled.runs
        self._moments = [each.moments for each in self._columns]
        own = Beliefs(
            features, *(_table([each.mean for each in kind], runs) for kind in (self._moments, runs.excesses))
        )
        self._believe(self._checked(own) if self._fits else own)
        steps, afresh = effort(self._fits * (self._levelled.keys() == earlier.keys()), self._search.space.has_lists)
        if afresh and (at_once or len(points) > _SMALL_WINDOW):  # trying other starts on all would take long
            self._fit_processes(_SMALL_WINDOW, steps, afresh)
            self._believe(self._checked(own))
            steps, afresh = _STEPS_TO_SETTLE, False
        self._fit_processes(_WINDOW, steps, afresh)
        self._believe(self._checked(own))
        self._fits += 1

    def _believe(self, visited: Beliefs) -> None:
        self.visited, self.front = visited, self.leading(visited, _MEMBERS)
        spread = np.median(np.abs(visited.means - np.median(visited.means, axis=0)), axis=0)
        self.frame = Frame.around(visited.means[self.front], _LEAST_EXTENT * spread)

    def leading(self, beliefs: Beliefs, most: int) -> Ints:
        """Those that span the front; or, if none looks feasible, those that come closest."""
        broken = self.violations(beliefs.excess)
        feasible = np.flatnonzero(broken == 0)
        return feasible[spanning(beliefs.means[feasible], most)] if len(feasible) else ranking(-broken)[:_LEAST_BROKEN]

    def violations(self, excess: Floats) -> Floats:
        return np.asarray((np.maximum(excess, 0) / self._tolerances).sum(axis=-1))

    def _fit_processes(self, size: int, steps: int, afresh: bool) -> None:
        visited = self.visited
        gaps = self.frame.gaps(visited.means, visited.means[self.front])
        rows = self._rows = self._window(size, np.abs(gaps))
        runs, middle = self._runs.of(rows), visited.features[self.front].mean(axis=0)
        data = observations(runs, visited.features[rows])
        for column, model in self._objectives.items():
            model.fit(data, self._columns[column].of(rows), self.frame.extent[column], middle, steps, afresh)
        constraints = zip(self._constraints, self._search.limits, runs.excesses, strict=True)
        self._excess_transforms = [fit_constraint(*each, data, middle, steps) for each in constraints]

    def _window(self, size: int, gaps: Floats) -> Ints:
        everyone = np.arange(len(gaps))
        if len(gaps) <= size:
            return everyone
        nearest = np.r_[self.front, ranking(-gaps)][: int(_NEAREST * size)]
        replicated = np.lexsort((gaps, -self._runs.count))[: int(_MOST_REPLICATED * size)]
        chosen = np.unique(np.r_[nearest, replicated, everyone[-int(_LATEST * size) :]])
        rest = np.setdiff1d(everyone, chosen)
        return np.union1d(chosen, rest[np.linspace(0, len(rest) - 1, size - len(chosen)).astype(int)])

    def _predicted(self, features: Floats, means: Floats) -> Beliefs:
        """`means` has the exact objectives."""
        means, excess = means.copy(), np.empty((len(features), len(self._constraints)))
        for rows in (slice(start, start + _AT_ONCE) for start in range(0, len(features), _AT_ONCE)):
            for column, model in self._objectives.items():
                means[rows, column] = model.means(features[rows])
            for column, (process, transform) in enumerate(zip(self._constraints, self._excess_transforms, strict=True)):
                excess[rows, column] = transform.inverse(process.mean(features[rows]))
        return Beliefs(features, means, excess)

    def _checked(self, own: Beliefs) -> Beliefs:
        """The predictions, as far as each system's own replications allow them."""
        predicted, n = self._predicted(own.features, own.means), self._runs.count[:, None]
        self._variances = np.zeros_like(own.means)
        for column, model in self._objectives.items():
            self._variances[:, column] = model.variances(self._moments[column], predicted.means[:, column])
        limits = zip(self._search.limits, self._runs.excesses, strict=True)
        seen = _table([limit.deviations(excess) ** 2 for limit, excess in limits], self._runs)
        self._excess_variances = np.maximum(seen, np.array([each.noise for each in self._constraints]) / n)
        leeway = (_MOST_MISFIT + _MORE_IF_SINGLE / n**2) / np.sqrt(n)
        means, excess = (leeway * np.sqrt(variances) for variances in (self._variances, self._excess_variances))
        return Beliefs(
            own.features,
            np.clip(predicted.means, own.means - means, own.means + means),
            np.clip(predicted.excess, own.excess - excess, own.excess + excess),
        )

    def of_new(self, points: Sequence[Point]) -> Beliefs:
        """An exact objective that has no value is NaN."""
        search, means = self._search, np.zeros((len(points), len(self._search.aims)))
        if search.exact_values:
            means[:, [aim.exact for aim in search.aims]] = search.exact_values(points)
        return self._predicted(self._cube.features(self._cube.of(points)), means)

    def draws(self, beliefs: Beliefs, count: int, doubt: float) -> tuple[Floats, Floats]:
        """So many tables of the objectives, and of the excesses, that may be the truth."""

        def steps(covariance: Floats) -> Floats:
            root = solved(covariance + np.finfo(float).tiny * np.eye(len(covariance)), np.zeros(len(covariance)))[0]
            return doubt * self._cube.rng.normal(size=(count, len(root))) @ root.T

        means, excess = (np.tile(table, (count, 1, 1)) for table in beliefs[1:])
        for column, model in self._objectives.items():
            means[..., column] = model.shifted(beliefs.means[:, column], steps(model.covariance(beliefs.features)))
        for column, (process, transform) in enumerate(zip(self._constraints, self._excess_transforms, strict=True)):
            drawn = transform.apply(beliefs.excess[:, column]) + steps(process.covariance(beliefs.features))
            excess[..., column] = transform.inverse(drawn)
        return means, excess

    @property
    def is_levelled(self) -> bool:
        """Whether all that is left of the noise is each system's own."""
        return len(self._levelled) == len(self._objectives) > 0

    def links(self, most: int) -> list[int]:
        """Visited systems that would tie a new seed's factor, and those of unrelated seeds, to the rest."""
        return list(dict.fromkeys(row for own in self._levelled.values() for row in own.links[:most].tolist()))

    @property
    def noise(self) -> Floats:
        """The part of one replication's variance that common seeds leave, for each visited system and objective."""
        models = self._objectives
        unshared = [models[column].unshared if column in models else 0 for column in range(len(self._columns))]
        return np.asarray(self._variances * unshared)

    def appraisal(self) -> FrontAppraisal:
        visited, rows, n = self.visited, self._rows, self._runs.count[:, None]
        errors, excess_errors = np.sqrt(2 * self._variances / n), np.sqrt(self._excess_variances / n)
        features = visited.features[rows]
        apart = distances(features, features) + np.diag(np.full(len(rows), np.inf))
        for column, model in self._objectives.items() if len(rows) > 1 else ():
            covariance, nearest = model.covariance(features), apart.argmin(axis=1)
            own = np.diag(covariance)
            variances = np.maximum(own + own[nearest] - 2 * covariance[np.arange(len(rows)), nearest], own / 2)
            of_the_model = _DOUBT * np.sqrt(variances.clip(0)) / model.slopes(visited.means[rows, column])
            errors[rows, column] = np.minimum(errors[rows, column], of_the_model)
        for column, process in enumerate(self._constraints):
            of_the_model = _DOUBT * np.sqrt(np.diag(process.covariance(features)).clip(0))
            excess_errors[rows, column] = np.minimum(excess_errors[rows, column], of_the_model)
        return FrontAppraisal(visited.means, errors, 2 * self.noise, visited.excess, excess_errors)


def appraise_front(search: Search, points: Sequence[Point], runs: Runs) -> FrontAppraisal:
    """`search` is new, and only describes the study."""
    model = FrontMetamodel(search, UnitCube(search))
    model.fit(points, runs, at_once=True)
    return model.appraisal()


def _table(columns: list[Floats], runs: Runs) -> Floats:
    return np.array(columns, float).reshape(len(columns), len(runs.count)).T
