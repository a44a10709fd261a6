"""A final for a front: the finalists run on the same seeds, and paired t bounds say how closely some cover all."""

from dataclasses import replace
from functools import cache

import numpy as np

from seeker.rounds import Cover, Verdict
from seeker.selection.bounded.allowance import Allowance
from seeker.selection.bounded.final import unless_too_late, with_todays_system
from seeker.selection.bounded.sample import CommonSample
from seeker.selection.bounded.terms import Terms
from seeker.selection.cover.estimates import FixedEstimates, noisy_objectives, on_few_runs
from seeker.selection.cover.scales import deltas_of, short_list
from seeker.selection.field import Field, Procedure
from seeker.stats.fixed_samples import difference_bounds, excess_bounds
from seeker.stats.fronts import FrontAppraisal
from seeker.stats.moments import Bools, Floats, Ints, ranking
from seeker.stats.normality import FEWEST_TO_TRUST
from seeker.stats.student import upper_quantile
from seeker.stats.trade_offs import representatives

# More finalists show the front more finely, and fewer give a tighter statement.
MOST_FINALISTS, FEWEST_FOR_A_FINALIST = 60, 5
_RUNNERS_UP = 0.5  # for each system that the search would name
_ENOUGH_TO_WIDEN = 10  # replications of each, for every system to be a finalist
_NEAREST = 3  # members, that are tried as a finalist's cover
_SHARES = 0.5, 0.35, 0.15  # of alpha under constraints: for the objectives, the members' feasibility, and dismissals


def _finalists(field: Field, appraisal: FrontAppraisal, replications: float) -> Ints:
    """The finalists, the most telling first."""
    most = int(min(max(replications // FEWEST_FOR_A_FINALIST, 2), MOST_FINALISTS))
    named, every = _named(field, appraisal, most), np.arange(len(field))
    rest = np.setdiff1d(every, named)
    runners_up = rest[representatives(appraisal.of(rest), int(_RUNNERS_UP * len(named)) + 1)] if len(rest) else rest
    nearly_feasible = ranking(-np.maximum(appraisal.excess, 0).sum(axis=1))
    order = np.array(list(dict.fromkeys(np.r_[named, runners_up, nearly_feasible].tolist())))
    if len(field) <= min(most, replications / _ENOUGH_TO_WIDEN):
        return order
    return order[: min(max(len(named) + len(runners_up), 2), most)]


def final(
    field: Field, terms: Terms, allowance: Allowance, prior: FrontAppraisal, size: float, stream: str, share: float
) -> Procedure:
    """Of about `size` replications. Its statement has this share of alpha. Today's system runs beside the finalists."""
    finalists = unless_too_late(_finalists(field, prior, size), allowance, stream, np.arange(len(field)))
    runners = with_todays_system(finalists, terms)
    sample = CommonSample(field, terms, allowance, stream, runners)
    covered = finalists if len(finalists) < len(field) else None
    verdict = Verdict(finalists, pick=None, kind="cover", met=False, finalists=covered)
    most = np.inf if terms.is_capped else max(size // len(runners), FEWEST_TO_TRUST)
    is_noisy = field.limits or not all(aim.exact for aim in field.aims)
    yield from sample.fill(runners, verdict, most if is_noisy else 2)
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
    chosen = eligible[_named(field, seen, len(finalists))] if len(eligible) else eligible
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
    verdict = replace(verdict, contenders=np.r_[members, rivals], cover=cover, warnings=on_few_runs(n) * bool(is_noisy))
    if not field.limits:
        return verdict
    without_margin = np.setdiff1d(finalists[dismissed & ~infeasible], members)
    return replace(
        verdict, feasibility="guaranteed" if passed[chosen].all() else "not-shown", without_margin=without_margin
    )


def _named(field: Field, appraisal: FrontAppraisal, most: int) -> Ints:
    """Those that the appraisal would return as the front: with deltas, only as many as it takes to cover."""
    named = representatives(appraisal, MOST_FINALISTS)
    if len(named) and any(aim.delta for aim in field.aims):
        named = named[short_list(appraisal.means[named] / deltas_of(field.aims, appraisal))]
    return named[:most]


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
    is_noisy, means = np.array([not aim.exact for aim in field.aims]), values.mean(axis=2)
    hidden = cache(lambda row, column: shapes[column].hidden(values[row, column]))

    def bound(row: int, member: int, column: int) -> float:
        own, others = values[row, column], values[member, column]
        if not is_noisy[column]:
            return float(own[0] - others[0])
        return difference_bounds(own, others, tail, shapes[column], (hidden(row, column), hidden(member, column)))[1]

    deltas, multiple = np.zeros(len(scales)), float(upper_quantile(tail, np.array([n]))[0])
    for row in range(len(runners)):
        errors = (values[row] - values[: len(members)]).std(axis=2, ddof=1) / n**0.5
        plain = (means[row] - means[: len(members)] + multiple * errors * is_noisy) / scales
        if row >= len(members):
            covers = [
                [bound(row, each, j) for j in columns] for each in ranking(-plain.max(axis=1))[:_NEAREST].tolist()
            ]
            deltas = np.maximum(deltas, min(covers, key=lambda cover: max(cover / scales)))
        for member, column in enumerate(plain.argmin(axis=1).tolist()):
            if member != row:
                deltas[column] = max(deltas[column], bound(row, member, column))
    return deltas
