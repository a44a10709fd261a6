"""The visited systems as the search's kind of model sees them, checked against each one's own replications."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seeker.search.context import Search
from seeker.search.metamodel.leading import Metamodels, is_led_by_margins
from seeker.search.metamodel.model import Metamodel
from seeker.search.metamodel.passing import PassingMetamodel
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.appraisal import Appraisal, merits_of, most_complementary
from seeker.stats.common_seeds import Runs
from seeker.stats.feasibility import Limit, violations
from seeker.stats.moments import Bools, Floats, Ints, ranking
from seeker.study.space import Point

_MOST_LEADING, _MOST_OTHERS = 500, 100  # systems that the model is given; the rest are judged by their own data
_MOST_MISFIT = 3.0  # standard errors between a system's own mean and what is believed of it
_LENT_FREEDOM, _FEWEST_FREEDOM = 3, 5
_MOST_NOISE = 2  # times the leaders' pooled variance
_CANDIDATES, _DRAWS, _MOST_COMPLEMENTARY = 60, 400, 12
_OPTIMISM = 1.0  # standard errors, in the order of the later finalists
_DOUBT = 1.5  # times the model's own: a fitted model is too sure
_DOUBT_OF_A_CHANCE = 0.5  # but its first-order errors overstate those of a chance
_MOST_LUCK_OF_A_CHANCE = 0.15  # by which another system may seem likelier to pass, and the favourite stay first


def appraise(search: Search, points: Sequence[Point], runs: Runs, favourite: int | None) -> Appraisal:
    """`search` is new, and only describes the study. `favourite` is the search method's own."""
    limits = search.limits
    by_data = np.lexsort((-runs.scores(), violations(limits, runs)))
    centre = int(by_data[0]) if favourite is None else favourite
    fit = _fit(search, points, runs, by_data, centre)
    is_passing = isinstance(fit.model, PassingMetamodel)
    variances = _of_passing(runs) if is_passing else _own_variances(runs, by_data, fit.model.objective.noise)
    predicted = fit.model.forecast(fit.places)[1]
    means, errors = runs.levelled()[0].copy(), np.sqrt(variances / runs.count)
    predicted = np.where(fit.may_lead, predicted, np.minimum(predicted, means[fit.systems]))
    means[fit.systems] = _held_to(predicted, means[fit.systems], errors[fit.systems])
    excess = _excess(fit, runs, limits)
    merits = merits_of(means, excess.means + excess.errors / 2, fit.model.prices)

    # Of hundreds of predicted chances the highest is lucky, whereas the search has tested its favourite for rounds.
    is_plausible = means[fit.systems].max() - means[centre] < _MOST_LUCK_OF_A_CHANCE
    keeps_favourite = is_passing and favourite is not None and not limits and is_plausible
    best = int(np.lexsort((fit.systems != centre, -merits[fit.systems] * (not keeps_favourite)))[0])

    # Against the best: by each system's own data, or by the model where that is surer.
    signal, shared = fit.model.objective_covariances(fit.places)
    doubt = _DOUBT_OF_A_CHANCE if keeps_favourite else _DOUBT
    signal = doubt**2 * signal + np.diag((means[fit.systems] - predicted) ** 2)
    errors, noise = np.hypot(errors, errors[fit.systems[best]]), variances + variances[fit.systems[best]]
    errors[fit.systems] = np.minimum(np.sqrt(_of_differences(signal, best)), errors[fit.systems])
    noise[fit.systems] = np.minimum(_of_differences(shared, best), noise[fit.systems])
    if keeps_favourite:
        means = np.minimum(means, means[centre])

    order = _order_of_finalists(fit, best, means, errors, signal, excess)
    is_surely_infeasible = ((excess.means > 0) & (excess.noise == 0)).any(axis=1)
    order = order[np.argsort(is_surely_infeasible[order], kind="stable")]
    prices = np.tile(fit.model.prices, (len(points), 1))
    return Appraisal(order, means, errors, noise, excess.means, excess.errors, excess.noise, prices)


class _Fit(NamedTuple):
    model: Metamodel
    systems: Ints  # that it was given, and covers
    places: Floats
    may_lead: Bools


class _Excess(NamedTuple):
    """With a row for each system and a column for each constraint."""

    means: Floats
    errors: Floats
    noise: Floats
    covariances: list[Floats]  # for each constraint, among the model's systems


def _fit(search: Search, points: Sequence[Point], runs: Runs, best_first: Ints, centre: int) -> _Fit:
    rest = best_first[_MOST_LEADING:]
    systems = np.unique(np.r_[centre, best_first[:_MOST_LEADING], rest[:: len(rest) // _MOST_OTHERS + 1]])
    known = [points[index] for index in systems]
    if not is_led_by_margins(search, runs):  # another model would take the stand-ins for the values themselves
        search.guidance = None
    search.warm_up(known, runs.of(systems), ())
    cube = UnitCube(search)
    model, places = Metamodels(search, cube, may_be_local=True).settled(points[centre]), cube.of(known)
    covered, may_lead = model.covers(places), model.may_lead(search.runs(known), places)
    return _Fit(model, systems[covered], places[covered], may_lead[covered])


def _excess(fit: _Fit, runs: Runs, limits: tuple[Limit, ...]) -> _Excess:
    n, modelled = runs.count, fit.systems
    noise = _columns([limit.deviations(each) ** 2 for limit, each in zip(limits, runs.excesses, strict=True)], n)
    if (n - 1).sum() < _FEWEST_FREEDOM:  # single replications show no noise of their own
        noise = np.maximum(noise, fit.model.excess_noise)
    means, errors = _columns([each.mean for each in runs.excesses], n), np.sqrt(noise / n[:, None])
    predicted, covariances = fit.model.excess_forecast(fit.places)
    means[modelled] = _held_to(predicted, means[modelled], errors[modelled])
    of_the_model = _DOUBT * np.sqrt(_columns([np.diag(each).clip(0) for each in covariances], modelled))
    errors[modelled] = np.minimum(errors[modelled], of_the_model)
    return _Excess(means, errors, noise, covariances)


def _order_of_finalists(fit: _Fit, best: int, means: Floats, errors: Floats, signal: Floats, excess: _Excess) -> Ints:
    """First those that most raise the expected best of the field, over draws from the posterior; then by optimism."""
    prices = fit.model.prices
    optimistic = merits_of(means + _OPTIMISM * errors, excess.means - _OPTIMISM * excess.errors, prices)
    hopeful = ranking(optimistic[fit.systems])
    some = np.r_[best, hopeful[hopeful != best][: _CANDIDATES - 1]]
    rng, rows = np.random.default_rng(0), fit.systems[some]
    excess_draws = [_draws(rng, _DOUBT**2 * each[np.ix_(some, some)]) for each in excess.covariances]
    draws = merits_of(
        means[rows] + _draws(rng, signal[np.ix_(some, some)]),
        excess.means[rows] + (np.stack(excess_draws, axis=-1) if excess_draws else 0),
        prices,
    )
    first = rows[most_complementary(draws, [0], _MOST_COMPLEMENTARY)]
    order: Ints = np.r_[first, np.setdiff1d(ranking(optimistic), first, assume_unique=True)]
    return order


def _own_variances(runs: Runs, best_first: Ints, by_the_model: float) -> Floats:
    """A model that misses a feature calls it noise, so the leaders' own replications have the last word."""
    moments, usual = runs.moments, by_the_model
    leaders = moments.take(best_first[runs.count[best_first] > 1][: _CANDIDATES // 2])
    if (freedom := int((leaders.n - 1).sum())) >= _FEWEST_FREEDOM:
        usual = min(usual, _MOST_NOISE * float(leaders.squares.sum()) / freedom)
    variances: Floats = (moments.squares + _LENT_FREEDOM * usual) / (moments.n - 1 + _LENT_FREEDOM)
    return variances


def _of_passing(runs: Runs) -> Floats:
    """By Laplace's rule, since three passes in a row show no variance, and say little against the margins."""
    chances = (np.abs(runs.moments.mean) * runs.count + 1) / (runs.count + 2)
    return np.asarray(chances * (1 - chances))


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
