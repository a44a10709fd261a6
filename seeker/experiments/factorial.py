"""A two-level design of mirrored pairs, and then a look at the middle of the ranges that seemed not to matter."""

from collections.abc import Generator
from dataclasses import replace

import numpy as np
from scipy.special import fdtri

from seeker.experiments.factors import Region
from seeker.experiments.failures import failures_among, too_few_runs
from seeker.experiments.findings import Curvature, Experiment, Findings, Question, Request, Response
from seeker.stats.effects.contrasts import factorial_effects
from seeker.stats.effects.designs import mirrored_pairs
from seeker.stats.effects.regression import FEWEST_DEGREES_OF_FREEDOM, Effect, TooFewRuns, rounding_of
from seeker.stats.moments import Floats
from seeker.stats.student import half_width
from seeker.study.space import Point

_RUNS_FOR_A_COEFFICIENT, _FEWEST_USUAL, _ROUND_NUMBER = 8, 64, 32  # by default
_SHARE_FOR_THE_MIDDLE = 1 / 8  # of the pairs; it widens the intervals by 7%
_FEWEST_IN_THE_MIDDLE = 4  # pairs
_SPARE_PAIRS = 8  # beyond one for each coefficient, before any go to the middle
_UNEVEN_BY_CHANCE = 0.005
_PAIRS_TO_SEE_PRESENCE = 200


def usual_replications(region: Region) -> int:
    return max(-(-_RUNS_FOR_A_COEFFICIENT * _coefficients(region) // _ROUND_NUMBER) * _ROUND_NUMBER, _FEWEST_USUAL)


def _sizes(region: Region) -> list[int]:
    return [len(factor.extremes) for factor in region.factors]


def _coefficients(region: Region) -> int:
    return sum(size - 1 for size in _sizes(region))


def factorial(region: Region, question: Question) -> Experiment:
    corners = region.at_levels(mirrored_pairs(_sizes(region), _PAIRS_TO_SEE_PRESENCE, 0)[:, 0])
    absent = np.flatnonzero(~region.presence(corners).any(axis=0)).tolist()
    region = region.holding(dict.fromkeys(absent, "cannot exist where the others are at their ends"))
    pairs, in_the_middle = _division(region, question.replications // 2)
    levels = mirrored_pairs(_sizes(region), max(pairs, 1), question.seed).reshape(-1, len(region.factors))
    points, failed = region.at_levels(levels), list[Point]()
    levels = np.where(region.presence(points), levels, -1)
    try:
        # A design that is too small is refused before anything is spent.
        factorial_effects(_sizes(region), levels, np.zeros(len(points)), question.alpha_for_each)
        values = yield Request(points, [run // 2 for run in range(len(points))])
        failed = failures_among(points, values)
        whole = np.repeat(~np.isnan(values.reshape(pairs, -1)).any(axis=1), 2)
        responses = [
            Response(*factorial_effects(_sizes(region), levels[whole], own, question.alpha_for_each), delta)
            for own, delta in zip(values[whole].T, question.deltas, strict=True)
        ]
    except TooFewRuns:
        size = len(points) if failed else question.replications
        raise too_few_runs(region, size, failed, usual_replications(region)) from None
    findings = Findings(region, responses, failed=failed)
    if not in_the_middle:
        return findings
    runs = np.flatnonzero(whole)[: 2 * in_the_middle].tolist()
    return (yield from _in_the_middle(findings, {run: points[run] for run in runs}, values[runs], question))


def _with_a_middle(region: Region) -> list[int]:
    return [index for index, factor in enumerate(region.factors) if factor.has_a_middle]


def _division(region: Region, pairs: int) -> tuple[int, int]:
    """Between the design and the middle."""
    share = max(int(_SHARE_FOR_THE_MIDDLE * pairs), _FEWEST_IN_THE_MIDDLE)
    is_affordable = pairs - share >= _coefficients(region) + _SPARE_PAIRS
    return (pairs - share, share) if is_affordable and _with_a_middle(region) else (pairs, 0)


def _in_the_middle(
    findings: Findings, points: dict[int, Point], at_the_ends: Floats, question: Question
) -> Generator[Request, Floats, Findings]:
    """Some pairs again, on their seeds. Within a pair the slopes cancel, which leaves the curvature."""
    region, movable = findings.region, _with_a_middle(findings.region)
    choices = (region.untied(findings.idle), findings.idle, movable)
    moved = next(filter(None, ([index for index in each if index in movable] for each in choices)))
    rows = [
        [each.middle if index in moved else point[each.axis] for index, each in enumerate(region.factors)]
        for point in points.values()
    ]
    systems = region.systems(rows)
    values = yield Request(systems, [run // 2 for run in points])
    failed = failures_among(systems, values)
    changes = (values - at_the_ends).reshape(-1, 2, values.shape[1]).mean(axis=1)
    changes = changes[~np.isnan(changes).any(axis=1)]
    findings = replace(findings, failed=[*findings.failed, *failed])
    if len(changes) <= FEWEST_DEGREES_OF_FREEDOM:
        return findings
    changes[np.abs(changes) <= list(map(rounding_of, at_the_ends.T))] = 0
    effects = [_mean(own, question.alpha_for_each) for own in changes.T]
    return replace(findings, curvature=Curvature(moved, effects, any(map(_is_uneven, changes.T, findings.responses))))


def _is_uneven(changes: Floats, response: Response) -> bool:
    """By an F test. With noise alone, the mean of two differences has half the variance of a pair's difference."""
    noise, seen = float(response.residuals.var()) / 2, float(changes.var(ddof=1))
    freedom = max(len(response.residuals) - len(response.effects), 1)
    return bool(seen > max(noise * fdtri(len(changes) - 1, freedom, 1 - _UNEVEN_BY_CHANCE), noise + response.delta**2))


def _mean(changes: Floats, alpha: float) -> Effect:
    mean, half = float(changes.mean()), half_width(float(changes.std(ddof=1)), len(changes), 1 - alpha)
    return Effect((), mean, (mean - half, mean + half), abs(mean) > half, abs(mean), abs(mean) + half)
