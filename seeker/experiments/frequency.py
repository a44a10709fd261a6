"""A frequency-domain experiment across runs: each factor sweeps its range, and is judged by its harmonics."""

import numpy as np

from seeker.errors import InputError
from seeker.experiments.factors import Factor, Region
from seeker.experiments.failures import failures_among, too_few_runs
from seeker.experiments.findings import Experiment, Findings, Question, Request, Response
from seeker.stats.effects.designs import SWEEP, cosines, sweeps
from seeker.stats.effects.regression import TooFewRuns
from seeker.stats.effects.shares import HARMONICS, LOW_HARMONICS, variance_shares
from seeker.stats.effects.stepwise import MOST_FACTORS_FOR_PAIRS
from seeker.stats.moments import Floats
from seeker.study.space import Point

_RUNS_FOR_A_FACTOR = 16  # by default
_FEWEST_RUNS = 48
_FEWEST_FOR_A_HARMONIC = 3  # runs in which a factor is present


def usual_replications(region: Region) -> int:
    return -(-_RUNS_FOR_A_FACTOR * len(region.factors) // SWEEP) * SWEEP


def frequency(region: Region, question: Question) -> Experiment:
    if len(region.factors) > MOST_FACTORS_FOR_PAIRS:
        raise InputError(
            f"`frequency` takes at most {MOST_FACTORS_FOR_PAIRS} variables, and this study has "
            f"{len(region.factors):,}. Use `factorial`, or fix some first."
        )
    if question.replications < _FEWEST_RUNS:
        raise too_few_runs(region, question.replications, [], usual_replications(region))
    shares = sweeps(len(region.factors), question.replications, question.seed)
    points = region.at_shares(shares)
    present = region.presence(points)
    is_seen = present.sum(axis=0) >= [_FEWEST_FOR_A_HARMONIC * _harmonics(factor) for factor in region.factors]
    if not is_seen.all():
        region = region.holding(dict.fromkeys(np.flatnonzero(~is_seen).tolist(), "cannot be judged from so few runs"))
        shares, present = shares[:, is_seen], present[:, is_seen]
        points = region.at_shares(shares)
    values = yield Request(points, list(range(len(points))))
    worked = ~np.isnan(values).any(axis=1)
    failed = failures_among(points, values)
    columns = [
        (_columns(factor, points, shares[:, index]) * present[:, [index]])[worked]
        for index, factor in enumerate(region.factors)
    ]
    low = [min(_harmonics(each), LOW_HARMONICS) if each.variable.ordered else each.size - 1 for each in region.factors]
    try:
        responses = [
            Response(*variance_shares(columns, low, own, question.alpha_for_each), delta)
            for own, delta in zip(values[worked].T, question.deltas, strict=True)
        ]
    except TooFewRuns:
        raise too_few_runs(region, len(points), failed, usual_replications(region)) from None
    return Findings(region, responses, failed=failed)


def _harmonics(factor: Factor) -> int:
    return min(factor.size - 1, HARMONICS) if factor.variable.ordered else factor.size - 1


def _columns(factor: Factor, points: list[Point], shares: Floats) -> Floats:
    """Runs at the same level stand at the middle of its part of the sweep."""
    if not factor.variable.is_logarithmic or factor.size <= HARMONICS + 1:
        shares = np.array([(point[factor.axis] - factor.low + 1 / 2) / factor.size for point in points])
    return cosines(shares, _harmonics(factor))
