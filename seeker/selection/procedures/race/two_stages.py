"""The race's fallback for a few near ties: Rinott's two stages on fresh data, at the full alpha.

Sample sizes depend on variances and skewness alone, which for normal outputs say nothing about the means. So whatever
sizes have been reached support delta = max h S_i / sqrt(n_i), and the second stage can stop or carry on.
"""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from seeker.rounds import Reply, Round, Verdict
from seeker.selection.field import Field, Procedure
from seeker.selection.tools.search_estimates import SearchEstimates
from seeker.selection.tools.stages import LARGEST_SAMPLE, select_largest
from seeker.stats.moments import TINY, Floats, Ints, SkewMoments, error_of_skewness, positions
from seeker.stats.normality import FEWEST_TO_TRUST
from seeker.stats.rinott import rinott_constant
from seeker.stats.tails import skewed_multiple

PILOT, TWO_STAGES = "pilot", "two-stages"  # their streams
_SMALL_FIELD = 10
_MOST_CORRELATION = 0.7
_MOST_VARIANCE_RATIO = 16.0  # between two systems; beyond it, the race's safeguards are needed
_LEAST_PILOT, _PILOT_SHARE = 8, 0.06  # the second is of the size of the stages
_LONGEST_FIRST_STAGE = 200
_RACE_MULTIPLE = 5.0  # standard deviations over the room, whose square is what the race spends on a rival among few
_GROWTH = 0.1
_SKEWNESS_BY_CHANCE = 1.0  # of its standard error
_POOLED_FLOOR = 0.5  # no system counts as calmer than this share of the pooled variance
_LATER = 0.9  # of the variance of all values, so that it seldom binds where they are normal


def first_stage_if_cheaper(field: Field) -> Generator[Round, Reply, tuple[Field, int]]:
    """Rinott's first stage, or 0 for a race; and the field with the pilot that it took to tell.

    The choice never reads the two stages' own data, so it costs no confidence, even when delta is tightened.
    """
    drawn = 0
    while len(field) <= _SMALL_FIELD:
        estimates = SearchEstimates(field.runs, favourite=field.favourite)
        sizes = rinott_constant(len(field), field.alpha, FEWEST_TO_TRUST) ** 2 * estimates.variance / field.delta**2
        first_stage = int(np.clip(np.median(sizes) / 2, FEWEST_TO_TRUST, _LONGEST_FIRST_STAGE))
        if not _is_cheaper(estimates, np.maximum(sizes, first_stage).sum(), field.delta):
            break
        known = int((estimates.pairs if field.common_seeds else field.runs.count).min())
        lacking = max(_LEAST_PILOT, int(_PILOT_SHARE * np.median(sizes))) - known
        if lacking <= 0:
            return field, first_stage
        count = min(lacking, max(known, _LEAST_PILOT))
        field = yield from with_more_runs(field, PILOT, drawn, np.full(len(field), count))
        drawn += count
    return field, 0


def _is_cheaper(estimates: SearchEstimates, cost: float, delta: float) -> bool:
    own = np.where(estimates.moments.n >= _LEAST_PILOT, estimates.moments.variance, estimates.variance)
    if estimates.correlation > _MOST_CORRELATION or own.max() >= _MOST_VARIANCE_RATIO * own.min():
        return False
    rooms = delta + np.maximum(estimates.lead - estimates.luck, 0)
    rivals = np.delete(
        _RACE_MULTIPLE**2 * (1 - estimates.correlation) * estimates.variance / rooms**2, estimates.baseline
    )
    return bool(cost < rivals.sum() + max(FEWEST_TO_TRUST, np.sqrt(rivals @ rivals)))


def with_more_runs(field: Field, stream: str, first: int, count: Ints) -> Generator[Round, Reply, Field]:
    """They count as search data: they steer, and no statement rests on them."""
    systems, common = np.arange(len(field)), stream == PILOT
    reply = yield Round(systems, np.array(first), count, stream, common=common, divisible=True)
    seeds = np.full(len(reply.values), -1)
    if common and field.common_seeds:  # numbers that no run has used stand in for the seeds
        unused = np.setdiff1d(np.arange(count.max() + len(field.runs.seeds)), field.runs.seeds)
        seeds = unused[positions(np.zeros_like(count), reply.count)]
    return replace(field, runs=field.runs.extended(systems, reply.count, reply.values, seeds))


def two_stages(field: Field, first_stage: int) -> Procedure:
    systems, moments = np.arange(len(field)), SkewMoments.empty(len(field))
    standing = Verdict(SearchEstimates(field.runs, favourite=field.favourite).order, pick=None, met=False)
    sizes, first_variance, remaining = np.full(len(field), first_stage), None, None
    while not standing.met:
        reply = yield Round(
            systems, moments.n.copy(), np.maximum(sizes - moments.n, 0), TWO_STAGES,
            common=False, divisible=True, standing=standing, remaining=remaining,
        )  # fmt: skip
        moments.add(systems, SkewMoments.of(reply.values, reply.count))
        if moments.n.min() < first_stage:
            continue
        first_variance = moments.variance if first_variance is None else first_variance
        spread = _guarded_spread(field, moments, first_variance, first_stage)
        needed = np.ceil(np.minimum(spread / field.delta**2, LARGEST_SAMPLE))
        met = bool((moments.n >= needed).all())
        achieved = field.delta if met else float(np.sqrt(spread / moments.n).max())
        standing = replace(select_largest(systems, moments.mean, achieved), met=met)
        reached = (moments.n / np.maximum(needed, 1)).min()
        share = min(1, reached + max(_GROWTH * reached, field.batch / max(needed.sum(), 1)))
        sizes = np.maximum(np.ceil(share * needed).astype(np.int64), field.drawn.get(TWO_STAGES, 0))
        remaining = float((np.maximum(needed, sizes) - moments.n).clip(0).sum())
    return standing


def _guarded_spread(field: Field, moments: SkewMoments, first_variance: Floats, first_stage: int) -> Floats:
    """(h S)^2, and more where later values show that a first stage lacked its share of a long tail."""
    h, k = rinott_constant(len(field), field.alpha, first_stage), len(field)
    skewness = np.maximum(np.abs(moments.skewness) - _SKEWNESS_BY_CHANCE * error_of_skewness(moments.n), 0)
    freedom = moments.n - 1 + field.moments.n - 1
    squares = moments.squares + field.moments.squares
    variance = np.maximum(squares / freedom, _POOLED_FLOOR * squares.sum() / (freedom.sum() + TINY))
    multiple = np.sqrt(2) * skewed_multiple(np.full(k, h / np.sqrt(2)), skewness, moments.n)
    spread: Floats = np.maximum(h**2 * first_variance, _LATER * multiple**2 * variance)
    return spread
