"""A final for a front: the finalists run on the same seeds, and paired t bounds say how closely some cover all."""

from dataclasses import replace
from functools import cache

import numpy as np

from seeker.rounds import Cover, Verdict
from seeker.selection.bounded.allowance import Allowance
from seeker.selection.bounded.final import unless_too_late, with_todays_system
from seeker.selection.bounded.sample import CommonSample
from seeker.selection.bounded.terms import Terms
from seeker.selection.cover.estimates import FixedEstimates, exact_difference, is_noisy, noisy_objectives, on_few_runs
from seeker.selection.cover.finalists import FEWEST_FOR_A_FINALIST, finalists_of, named_by
from seeker.selection.cover.scales import deltas_of
from seeker.selection.field import Field, Procedure
from seeker.stats.fixed_samples import difference_bounds, excess_bounds
from seeker.stats.fronts import FrontAppraisal
from seeker.stats.moments import Bools, Floats, Ints, ranking
from seeker.stats.normality import FEWEST_TO_TRUST
from seeker.stats.student import upper_quantile

_NEAREST = 3  # members, that are tried as a finalist's cover
_SHARES = 0.5, 0.35, 0.15  # of alpha under constraints: for the objectives, the members' feasibility, and dismissals


def final(
    field: Field, terms: Terms, allowance: Allowance, prior: FrontAppraisal, size: float, stream: str, share: float
) -> Procedure:
    """Of about `size` replications. Its statement has this share of alpha. Today's system runs beside the finalists."""
    for_finalists = size - FEWEST_FOR_A_FINALIST * (terms.current is not None)
    finalists = unless_too_late(finalists_of(field, prior, for_finalists), allowance, stream, np.arange(len(field)))
    runners = with_todays_system(finalists, terms)
    sample = CommonSample(field, terms, allowance, stream, runners)
    covered = finalists if len(finalists) < len(field) else None
    verdict = Verdict(finalists, pick=None, kind="cover", met=False, finalists=covered)
    most = np.inf if terms.is_capped else max(size // len(runners), FEWEST_TO_TRUST)
    yield from sample.fill(runners, verdict, most if is_noisy(field) else 2)
    if (n := sample.size(finalists)) < 2:
        return verdict
    of_objectives, of_passing, of_dismissing = share * field.alpha * np.array(_SHARES if field.limits else (1, 0, 0))
    passed, infeasible, dismissed = _feasibility(field, sample, finalists, of_passing, of_dismissing)
    if field.limits:
        verdict = replace(
            verdict, contenders=finalists[~infeasible], infeasible=finalists[infeasible], feasibility="guaranteed"
        )
    # Any choice of members keeps the statement true.
    eligible = np.flatnonzero(~infeasible)
    seen = terms.appraise_front(sample.with_the_search(finalists)).of(finalists[eligible])
    chosen = eligible[named_by(field, seen, len(finalists), n * len(finalists))] if len(eligible) else eligible
    if not len(chosen):
        return verdict
    members, estimates = finalists[chosen], FixedEstimates(field, sample, field.alpha)
    rivals = np.setdiff1d(finalists[~dismissed], members)
    tail = of_objectives / max(len(finalists) * (len(finalists) - 1), 1) / noisy_objectives(field)
    deltas = _supported(field, estimates, members, rivals, tail, deltas_of(field.aims, prior))
    has_run = terms.current is not None and sample.size([terms.current]) > 1
    cover = Cover(
        members, deltas, tuple(estimates.of(member, terms.current) for member in members.tolist()),
        estimates.of(terms.current) if has_run and terms.current is not None else None,
    )  # fmt: skip
    verdict = replace(
        verdict, contenders=np.r_[members, rivals], cover=cover, warnings=on_few_runs(n) * is_noisy(field)
    )
    if not field.limits:
        return verdict
    without_margin = np.setdiff1d(finalists[dismissed & ~infeasible], members)
    return replace(
        verdict, feasibility="guaranteed" if passed[chosen].all() else "not-shown", without_margin=without_margin
    )


def _feasibility(
    field: Field, sample: CommonSample, finalists: Ints, of_passing: float, of_dismissing: float
) -> tuple[Bools, Bools, Bools]:
    """Who is shown to meet all the constraints, to break one, and to lack the tolerance of one."""
    lower, upper = np.zeros((2, len(finalists), len(field.limits)))
    for column, limit in enumerate(field.limits):
        shape = sample.shape(1 + column)
        to_pass, to_dismiss = min(of_passing, limit.risk), of_dismissing / len(field.limits)
        for row, system in enumerate(finalists.tolist()):
            excess = sample.rows[system][:, 1 + column]
            upper[row, column] = excess_bounds(limit, excess, to_pass / len(finalists), shape)[1]
            lower[row, column] = excess_bounds(limit, excess, to_dismiss / len(finalists), shape)[0]
    spare = [-limit.tolerance for limit in field.limits]
    return np.all(upper <= 0, axis=1), np.any(lower > 0, axis=1), np.any(lower > spare, axis=1)


def _supported(
    field: Field, estimates: FixedEstimates, members: Ints, rivals: Ints, tail: float, scales: Floats
) -> Floats:
    """The deltas, as nearly in proportion to the scales as may be.

    Every finalist's lead over every other has a bound in each objective. Only the likely ones are worked out.
    """
    samples, shapes, columns = estimates.samples, estimates.shapes, range(len(field.aims))
    runners = np.r_[members, rivals].tolist()
    n = samples[0].size(runners)
    values = np.array([[sample.values(system, n) for sample in samples] for system in runners])
    has_noise, means = np.array([not aim.exact for aim in field.aims]), values.mean(axis=2)
    hidden = cache(lambda row, column: shapes[column].hidden(values[row, column]))

    def bound(row: int, member: int, column: int) -> float:
        own, others = values[row, column], values[member, column]
        if not has_noise[column]:
            return exact_difference(own[0], others[0])
        return difference_bounds(own, others, tail, shapes[column], (hidden(row, column), hidden(member, column)))[1]

    least, multiple = np.zeros(len(scales)), float(upper_quantile(tail, np.array([n]))[0])
    covers = []
    for row in range(len(runners)):
        errors = (values[row] - values[: len(members)]).std(axis=2, ddof=1) / n**0.5
        plain = (means[row] - means[: len(members)] + multiple * errors * has_noise) / scales
        if row >= len(members):
            nearest = ranking(-_looseness(plain))[:_NEAREST].tolist()
            covers.append([[bound(row, each, column) for column in columns] for each in nearest])
        for member, column in enumerate(plain.argmin(axis=1).tolist()):
            if member != row:
                least[column] = max(least[column], bound(row, member, column))
    return _tightest(np.maximum(covers, least), scales) if covers else least


def _looseness(leads: Floats) -> Floats:
    """They are in scales. Any cover within those comes first; beyond them, no objective is given up for a trifle."""
    return np.asarray(np.maximum(leads, 1).sum(axis=-1) + leads.max(axis=-1))


def _tightest(covers: Floats, scales: Floats) -> Floats:
    """Deltas that hold one of each rival's covers: each rival's tightest, and then cut down."""
    deltas: Floats = covers[np.arange(len(covers)), _looseness(covers / scales).argmin(axis=1)].max(axis=0)
    for column in range(len(scales)):
        deltas[column] = np.where((covers <= deltas).all(axis=2), covers[..., column], np.inf).min(axis=1).max()
    return deltas
