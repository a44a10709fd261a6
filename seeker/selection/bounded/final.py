"""A final: a few finalists run on the same seeds, and paired t bounds say how far the pick can trail any of them."""

from dataclasses import replace

import numpy as np

from seeker.rounds import Verdict
from seeker.selection.bounded.allowance import Allowance
from seeker.selection.bounded.sample import CommonSample
from seeker.selection.bounded.terms import Terms
from seeker.selection.field import FALLBACK, Field, Procedure
from seeker.stats.appraisal import Appraisal, merits_of
from seeker.stats.fixed_samples import difference_bounds, excess_bounds
from seeker.stats.moments import TINY, Bools, Floats, Ints
from seeker.stats.normality import FEWEST_TO_TRUST

FEWEST_FOR_THE_PICK, FEWEST_FOR_A_RIVAL = 10, 5  # where that many can be afforded
_FAVOURITES_WEIGHT = 0.7  # under constraints, it is shared with the safer system that comes second
# Squared distances, in variances, beyond which the fresh data overrule the search's model. One of many finalists
# often seems to lead by chance; a broken constraint is believed sooner.
SURPRISING_LEAD, SURPRISING_EXCESS = 9.0, 4.0
MARGIN_TO_SHOW = 3.5  # standard errors, that showing feasibility takes
# Of alpha under constraints: for the objective, the pick's feasibility, and dismissing the best.
_SHARES, _SHARES_IF_EXACT = (0.5, 0.35, 0.15), (0.0, 0.8, 0.2)


def final(
    field: Field,
    terms: Terms,
    allowance: Allowance,
    appraisal: Appraisal,
    finalists: Ints,
    stream: str,
    alpha_of_estimates: float | None = None,
) -> Procedure:
    """The first finalist is the favourite. Today's system runs beside them, if it is not among them."""
    finalists = unless_too_late(finalists, allowance, stream, appraisal.order)
    runners = with_todays_system(finalists, terms)
    sample = CommonSample(field, terms, allowance, stream, runners)
    covered = finalists if len(finalists) < len(field) else None
    unfinished = Verdict(finalists, pick=None, met=False, finalists=covered)
    most = np.inf if terms.spends_all or not field.exact or field.limits else FEWEST_TO_TRUST
    kept = 0 if terms.by_trips else _kept_for_the_pick(allowance, stream, runners)
    yield from sample.fill(runners, unfinished, most, kept)
    if sample.size(finalists) < 2 or len(finalists) < min(2, len(field)):
        return unfinished
    chosen = choose(field, sample, appraisal, finalists, sample.size(finalists))
    if not terms.by_trips:
        yield from sample.fill(finalists[[chosen]], unfinished, FEWEST_FOR_THE_PICK)
    return replace(conclude(field, sample, finalists, chosen, alpha_of_estimates), finalists=covered)


def with_todays_system(finalists: Ints, terms: Terms) -> Ints:
    return np.array(list(dict.fromkeys([*finalists.tolist(), *([] if terms.current is None else [terms.current])])))


def conclude(
    field: Field, sample: CommonSample, finalists: Ints, chosen: int, alpha_of_estimates: float | None = None
) -> Verdict:
    """What holds among the finalists. Each is compared with the chosen one on the seeds that both have run."""
    weights, pick = _weights(field, len(finalists)), int(finalists[chosen])
    feasibility = _Feasibility(field, sample, finalists, weights)
    if feasibility.infeasible.all():
        return Verdict(finalists[:0], pick=None, met=False, infeasible=finalists, feasibility="guaranteed")
    # Whoever is the best, the levels of its comparisons with all possible picks sum to alpha.
    tails = feasibility.objectives_alpha * weights[chosen] / np.maximum(1 - weights, weights[chosen])
    shape, pairs = sample.shape(0), [sample.paired(rival, pick) for rival in finalists.tolist()]
    leads = np.array([(rivals - own).mean() for rivals, own in pairs])
    upper = leads.copy()  # the most by which each can beat the pick
    if not field.exact:
        upper = np.array([difference_bounds(*pair, tail, shape)[1] for pair, tail in zip(pairs, tails, strict=True)])
    rivals = finalists != pick
    upper[feasibility.dismissed], upper[chosen] = -np.inf, 0.0
    closest = np.lexsort((-leads, feasibility.dismissed, rivals))
    contenders, delta = finalists[closest[upper[closest] >= 0]], float(upper.max())
    estimate = sample.estimate(pick, (alpha_of_estimates or field.alpha) * weights[chosen], shape)
    verdict = Verdict(
        contenders, pick, delta=delta, gaps=np.r_[delta, np.full(len(contenders) - 1, np.inf)],
        closest=finalists[closest], estimate=estimate, warnings=sample.warnings(pick),
    )  # fmt: skip
    if not field.limits:
        return verdict
    return replace(
        verdict,
        feasibility="guaranteed" if feasibility.passed[chosen] else "not-shown",
        infeasible=finalists[feasibility.infeasible & rivals],
        without_margin=finalists[feasibility.dismissed & ~feasibility.infeasible & rivals],
        estimate=estimate._replace(upper_limits=tuple(feasibility.upper[chosen].tolist())),
    )


class _Feasibility:
    def __init__(self, field: Field, sample: CommonSample, finalists: Ints, weights: Floats) -> None:
        of_objective, of_passing, of_dismissing = _SHARES_IF_EXACT if field.exact else _SHARES
        self.objectives_alpha = field.alpha * (of_objective if field.limits else 1)
        self.lower, self.upper = np.zeros((2, len(finalists), len(field.limits)))
        for column, limit in enumerate(field.limits):
            shape = sample.shape(1 + column)
            for row, system in enumerate(finalists.tolist()):
                excess = sample.rows[system][:, 1 + column]
                to_pass = min(of_passing * field.alpha, limit.risk) * weights[row]
                to_dismiss = of_dismissing * field.alpha / len(field.limits)
                self.upper[row, column] = excess_bounds(limit, excess, to_pass, shape)[1]
                self.lower[row, column] = excess_bounds(limit, excess, to_dismiss, shape)[0]
        self.passed: Bools = np.all(self.upper <= 0, axis=1)
        self.infeasible: Bools = np.any(self.lower > 0, axis=1)
        self.dismissed: Bools = np.any(self.lower > [-limit.tolerance for limit in field.limits], axis=1)


def unless_too_late(finalists: Ints, allowance: Allowance, stream: str, order: Ints) -> Ints:
    """After a failure or a small addition, those that have begun go on alone if a newcomer could not catch up."""
    drawn = allowance.drawn_on(stream, len(order))
    begun = order[drawn[order] > 1]
    enough = np.inf if stream == FALLBACK else FEWEST_FOR_A_RIVAL  # a planned final may trade seeds for finalists
    is_late = len(begun) > 1 and allowance.affordable(stream, finalists) < min(enough, drawn[begun].min())
    return begun if is_late else finalists


def _kept_for_the_pick(allowance: Allowance, stream: str, runners: Ints) -> int:
    """Where not all can have enough, the others stop sooner, and the pick goes on alone."""
    for n in range(FEWEST_FOR_THE_PICK, FEWEST_FOR_A_RIVAL - 1, -1):
        if allowance.affordable(stream, runners, FEWEST_FOR_THE_PICK - n) >= n:
            return FEWEST_FOR_THE_PICK - n
    return 0


def _weights(field: Field, finalists: int) -> Floats:
    """Shares of alpha, for each one's being the pick."""
    favourites = 1 + bool(field.limits)
    rest = 1 / np.arange(2, max(finalists - favourites, 0) + 2)
    first = np.full(min(favourites, finalists), _FAVOURITES_WEIGHT / favourites)
    weights: Floats = np.r_[first, (1 - _FAVOURITES_WEIGHT) * rest / (rest.sum() + TINY)]
    return weights / float(weights.sum())


def choose(field: Field, sample: CommonSample, appraisal: Appraisal, finalists: Ints, n: int) -> int:
    """The best in the light of both the search and the final. Any rule would keep the statements true."""
    prior, delta = appraisal.of(finalists), field.delta
    feasibility = _Feasibility(field, sample, finalists, _weights(field, len(finalists)))
    rows = np.array([sample.rows[system][:n] for system in finalists.tolist()])
    differences = rows[:, :, 0] - rows[0, :, 0]
    expected = prior.means - prior.means[0]
    if prior.jump and not prior.prices.size:  # a rival's predicted chance was chosen for being high
        expected = np.minimum(expected, -prior.errors)
    leads, _ = posterior(expected, prior.errors**2, differences, prior.noise, SURPRISING_LEAD)
    excess, errors = posterior(
        prior.excess, prior.excess_errors**2, rows[:, :, 1:].transpose(0, 2, 1), prior.excess_noise, SURPRISING_EXCESS
    )
    price_of_margin = MARGIN_TO_SHOW * (prior.prices * np.sqrt(prior.excess_noise / n)).sum(axis=1)
    negligible = max(delta, float(np.sqrt(prior.noise.max() / n)))  # or too small for the final to tell
    unshown = np.minimum(price_of_margin, negligible) * ~feasibility.passed
    merits = merits_of(leads, excess + errors / 2, prior.prices) - unshown
    looks_infeasible = np.any(excess > 0, axis=1) & ~feasibility.passed
    return int(np.lexsort((-merits, looks_infeasible, feasibility.infeasible))[0])


def posterior(
    expected: Floats, doubt: Floats, values: Floats, noise: Floats, surprising: float
) -> tuple[Floats, Floats]:
    """Means and standard errors, from prior means and variances and from values along the last axis."""
    n, seen = values.shape[-1], values.mean(axis=-1)
    variance = (values.var(axis=-1) * n + np.minimum(noise, values.var(axis=-1) * n)) / n**2
    doubt = doubt + np.maximum((seen - expected) ** 2 - surprising * (doubt + variance), 0)
    weight = (doubt + TINY) / (doubt + variance + TINY)
    return expected + weight * (seen - expected), np.sqrt(weight * variance)
