"""The visited systems as the search's kind of model sees them, checked against each one's own replications."""

from collections.abc import Sequence
from random import Random

import numpy as np

from seeker.search.context import Search
from seeker.search.metamodel.model import Metamodel
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.appraisal import Appraisal, merits_of, most_complementary
from seeker.stats.common_seeds import Runs
from seeker.stats.feasibility import Limit, violations
from seeker.stats.moments import Floats, Ints, ranking
from seeker.study.space import Point, Space

_MOST_LEADING, _MOST_OTHERS = 500, 100  # systems that the model is given; the rest are judged by their own data
_MOST_MISFIT = 3.0  # standard errors between a system's own mean and what is believed of it
_LENT_FREEDOM, _FEWEST_FREEDOM = 3, 5
_CANDIDATES, _DRAWS, _MOST_COMPLEMENTARY = 60, 400, 12
_OPTIMISM = 1.0  # standard errors, in the order of the later finalists
_DOUBT = 1.5  # times the model's own: a fitted model is too sure


def fitted_metamodel(
    space: Space, points: Sequence[Point], runs: Runs, limits: tuple[Limit, ...], centre: Point, delta: float | None
) -> tuple[UnitCube, Metamodel]:
    search = Search(space, Random(0), delta or 0, 1, limits=limits)
    search.warm_up(list(points), runs, ())
    cube = UnitCube(search)
    model = Metamodel(search, cube)
    for _ in range(2):
        model.fit(centre)
    return cube, model


def appraise(
    space: Space, points: Sequence[Point], runs: Runs, limits: tuple[Limit, ...], favourite: int | None
) -> Appraisal:
    """`favourite` is the search method's own."""
    by_data = np.lexsort((-runs.scores(), violations(limits, runs.excesses) if limits else np.zeros(len(points))))
    centre = int(by_data[0]) if favourite is None else favourite
    rest = by_data[_MOST_LEADING:]
    modelled = np.unique(np.r_[centre, by_data[:_MOST_LEADING], rest[:: len(rest) // _MOST_OTHERS + 1]])
    known = [points[index] for index in modelled]
    cube, model = fitted_metamodel(space, known, runs.of(modelled), limits, points[centre], None)
    places, n = cube.of(known), runs.count

    variances = _own_variances(runs, by_data, model.objective.noise)
    means, errors = runs.levelled()[0].copy(), np.sqrt(variances / n)
    predicted = model.forecast(places)[1]
    means[modelled] = _held_to(predicted, means[modelled], errors[modelled])
    excess_noise = _columns([limit.deviations(each) ** 2 for limit, each in zip(limits, runs.excesses, strict=True)], n)
    if (n - 1).sum() < _FEWEST_FREEDOM:  # single replications show no noise of their own
        excess_noise = np.maximum(excess_noise, model.excess_noise)
    excess, excess_errors = _columns([each.mean for each in runs.excesses], n), np.sqrt(excess_noise / n[:, None])
    predicted_excess, excess_covariances = model.excess_forecast(places)
    excess[modelled] = _held_to(predicted_excess, excess[modelled], excess_errors[modelled])
    of_the_model = _DOUBT * np.sqrt(_columns([np.diag(each).clip(0) for each in excess_covariances], modelled))
    excess_errors[modelled] = np.minimum(excess_errors[modelled], of_the_model)
    merits = merits_of(means, excess + excess_errors / 2, model.prices)

    best = int(merits[modelled].argmax())
    signal, shared = model.objective_covariances(places)
    signal = _DOUBT**2 * signal + np.diag((means[modelled] - predicted) ** 2)
    errors, noise = np.hypot(errors, errors[modelled[best]]), variances + variances[modelled[best]]
    errors[modelled] = np.minimum(np.sqrt(_of_differences(signal, best)), errors[modelled])
    noise[modelled] = np.minimum(_of_differences(shared, best), noise[modelled])

    hopes = merits_of(means + _OPTIMISM * errors, excess - _OPTIMISM * excess_errors, model.prices)
    by_hope = ranking(hopes[modelled])
    some = np.r_[best, by_hope[by_hope != best][: _CANDIDATES - 1]]
    rng, rows = np.random.default_rng(0), modelled[some]
    excess_draws = [_draws(rng, _DOUBT**2 * each[np.ix_(some, some)]) for each in excess_covariances]
    draws = merits_of(
        means[rows] + _draws(rng, signal[np.ix_(some, some)]),
        excess[rows] + (np.stack(excess_draws, axis=-1) if limits else 0),
        model.prices,
    )
    first = rows[most_complementary(draws, [0], _MOST_COMPLEMENTARY)]
    order = np.r_[first, np.setdiff1d(ranking(hopes), first, assume_unique=True)]
    prices = np.tile(model.prices, (len(n), 1))
    return Appraisal(order, means, errors, noise, excess, excess_errors, excess_noise, prices)


def _own_variances(runs: Runs, best_first: Ints, by_the_model: float) -> Floats:
    """A model that misses a feature calls it noise, so the leaders' own replications have the last word."""
    moments, usual = runs.moments, by_the_model
    leaders = moments.take(best_first[runs.count[best_first] > 1][: _CANDIDATES // 2])
    if (freedom := int((leaders.n - 1).sum())) >= _FEWEST_FREEDOM:
        usual = min(usual, 2 * float(leaders.squares.sum()) / freedom)
    variances: Floats = (moments.squares + _LENT_FREEDOM * usual) / (moments.n - 1 + _LENT_FREEDOM)
    return variances


def _held_to(predicted: Floats, own: Floats, errors: Floats) -> Floats:
    return np.clip(predicted, own - _MOST_MISFIT * errors, own + _MOST_MISFIT * errors)


def _columns(columns: list[Floats], like: Ints) -> Floats:
    return np.array(columns, float).reshape(len(columns), len(like)).T


def _of_differences(covariance: Floats, first: int) -> Floats:
    variances: Floats = np.maximum(np.diag(covariance) + covariance[first, first] - 2 * covariance[first], 0)
    return variances


def _draws(rng: np.random.Generator, covariance: Floats) -> Floats:
    spread, directions = np.linalg.eigh(covariance)
    root = (directions * np.sqrt(spread.clip(0))) @ directions.T
    draws: Floats = rng.normal(size=(_DRAWS, len(spread))) @ root
    return draws
