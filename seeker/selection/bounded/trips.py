"""In place of a race, whose many small rounds no person would run by hand: one final for each trip.

Each has fresh seeds and a share of alpha, and drops the systems that it rules out. docs/budget-method.md has the proof.
"""

from dataclasses import replace
from itertools import count

import numpy as np

from seeker.rounds import Verdict
from seeker.selection.bounded.allowance import Allowance
from seeker.selection.bounded.final import (
    SURPRISING_EXCESS,
    SURPRISING_LEAD,
    choose,
    conclude,
    final,
    posterior,
    with_todays_system,
)
from seeker.selection.bounded.planning import plan_final
from seeker.selection.bounded.sample import CommonSample
from seeker.selection.bounded.terms import Terms
from seeker.selection.field import FINAL, Field, Procedure
from seeker.selection.tools.race_cost import needs_of_each, race_order
from seeker.stats.appraisal import Appraisal
from seeker.stats.fixed_samples import FEWEST_FOR_A_SPREAD
from seeker.stats.moments import Floats, Ints, ranking
from seeker.stats.normality import FEWEST_TO_TRUST

COST_OVER_A_RACE = 3  # roughly; docs/benchmarks.md has the figures
_MOST_FINALS = 4
_FIRST_SHARE, _LATER_SHARE = 0.2, 0.5  # of the alpha that is left, for a final that others may follow
_LONGEST_SCREENING = 12  # replications of a rival
# Times what a race is forecast to need, which can stop as soon as it has enough. More is likelier to reach delta.
_MARGIN, _MARGIN_OF_THE_LAST = 1.5, 3.0
_BELIEVED = 0.7  # of each rival's distance from the favourite
_FEWEST = FEWEST_FOR_A_SPREAD  # of a rival; with fewer, the bounds miss rare losses of the pick that it is immune to
_CANDIDATES = 3  # for the pick, which all run as long as the closest rival
_LARGEST_TRIP = 100_000
_WIDER_DELTAS = 1.1 ** np.arange(60)  # factors, tried in turn until a final can be afforded
_PRICE_OF_ALL = 1.5  # times the requested delta, that a statement over all the systems may be expected to end with
_LENT_FREEDOM = 3


def finals_by_trips(field: Field, terms: Terms, allowance: Allowance) -> Procedure:
    appraisal = terms.appraise(field.runs)
    yield from allowance.read()
    # After a failure, or in a selection that carries on, the finals that were run come back from the store.
    stored = next(number for number in count() if not allowance.drawn_on(_stream(number)).any())
    finals = stored + int(min(allowance.trips, _MOST_FINALS))
    is_within_reach = terms.delta and _can_cover_all(field, terms, appraisal, allowance.left)
    if not (is_within_reach or (stored and not allowance.trips)):
        total = min(allowance.left, _LARGEST_TRIP) + int(allowance.drawn_on(FINAL).sum())
        return (yield from final(field, terms, allowance, appraisal, plan_final(field, terms, appraisal, total), FINAL))

    survivors, alpha = np.arange(len(field)), field.alpha
    verdict = Verdict(appraisal.order, pick=None, met=False)
    for number in range(finals):
        order = race_order(appraisal, field.limits)
        finalists = order[np.isin(order, survivors)]
        if number < stored:
            runners = with_todays_system(finalists, terms)
            sizes, is_last = allowance.drawn_on(_stream(number), len(field) + 1)[runners], number == finals - 1
            finalists, runners, sizes = finalists[sizes[: len(finalists)] > 1], runners[sizes > 1], sizes[sizes > 1]
        else:
            runners = with_todays_system(finalists, terms)
            sizes, is_last = _plan(field, terms, appraisal, finalists, allowance.left, number, finals)
        if not len(finalists) or not len(sizes):
            break
        share = alpha * (1 if is_last else _LATER_SHARE if number else _FIRST_SHARE)
        at_its_share, alpha = replace(field, alpha=share), alpha - share
        sample = CommonSample(at_its_share, terms, allowance, _stream(number), runners)
        if not (yield from sample.draw(runners, 0, sizes, verdict)):
            break
        latest = _best_statement(at_its_share, terms, sample, appraisal, finalists, is_last)
        verdict, survivors = _after(verdict, latest, survivors, finalists)
        if latest.pick is not None:  # those far behind need few replications
            verdict = replace(verdict, warnings=sample.warnings(latest.pick, [latest.pick]))
        if is_last or latest.pick is None or _is_met(verdict, terms):
            break
        appraisal = _in_the_light_of(appraisal, sample, finalists, latest.pick)
    return verdict


def _stream(number: int) -> str:
    return f"{number + 1}/{FINAL}"


def _best_statement(
    field: Field, terms: Terms, sample: CommonSample, appraisal: Appraisal, finalists: Ints, is_last: bool
) -> Verdict:
    """The usual pick, unless another gives what was asked for, or lets this final dismiss the usual one."""
    sizes = np.array([len(sample.rows[system]) for system in finalists.tolist()])
    longest = np.flatnonzero(sizes == sizes.max())
    usual = int(longest[choose(field, sample, appraisal, finalists[longest], int(sizes.max()))])
    picks = dict.fromkeys([usual, *longest[:_CANDIDATES].tolist()])
    return max(
        (conclude(field, sample, finalists, pick) for pick in picks),
        key=lambda verdict: (_is_met(verdict, terms), not is_last and verdict.feasibility == "guaranteed"),
    )


def _is_met(verdict: Verdict, terms: Terms) -> bool:
    is_close = verdict.delta is not None and verdict.delta <= (terms.delta or 0)
    return is_close and verdict.finalists is None and verdict.feasibility != "not-shown"


def _can_cover_all(field: Field, terms: Terms, appraisal: Appraisal, left: float) -> bool:
    sizes = _sizes(field, terms, appraisal, race_order(appraisal, field.limits), _PRICE_OF_ALL * field.delta, 1.0)
    return bool(sizes.sum() <= left)


def _sizes(field: Field, terms: Terms, appraisal: Appraisal, finalists: Ints, delta: float, margin: float) -> Ints:
    """For the finalists, and then for today's system if it is not among them."""
    needs, champions = needs_of_each(appraisal.closer(_BELIEVED), field.limits, field.exact, finalists, delta)
    needs = np.clip(margin * needs, _FEWEST, _LARGEST_TRIP)
    needs[:_CANDIDATES] = max(needs.max(), min(margin * champions, _LARGEST_TRIP) if field.limits else champions)
    runners = with_todays_system(finalists, terms)
    for_the_gain = min(FEWEST_TO_TRUST, needs[0]) * (runners == terms.current)
    sizes: Ints = np.ceil(np.maximum(np.pad(needs, (0, len(runners) - len(needs))), for_the_gain)).astype(np.int64)
    return sizes


def _plan(
    field: Field, terms: Terms, appraisal: Appraisal, finalists: Ints, left: float, number: int, finals: int
) -> tuple[Ints, bool]:
    """The sizes of the next final, which none of its own values has a say in; and whether it is the last."""
    most = min(left, _LARGEST_TRIP)
    sizes = _sizes(field, terms, appraisal, finalists, field.delta, _MARGIN)
    wanted = int(sizes.sum())
    if not number:
        sizes = np.minimum(sizes, _LONGEST_SCREENING + FEWEST_TO_TRUST * (np.arange(len(sizes)) < _CANDIDATES))
    if number < finals - 1 and sizes.sum() <= most and sizes.sum() + wanted <= left:
        return sizes, False
    for delta in field.delta * _WIDER_DELTAS:
        sizes = _sizes(field, terms, appraisal, finalists, delta, _MARGIN_OF_THE_LAST)
        if sizes.sum() <= most:
            return sizes, True
    return (np.full_like(sizes, n) if (n := int(most // len(sizes))) > 1 else sizes[:0]), True


def _after(earlier: Verdict, latest: Verdict, survivors: Ints, finalists: Ints) -> tuple[Verdict, Ints]:
    """What holds of the whole field, and the systems that may still be the best."""

    def joined(*parts: Ints | None) -> Ints:
        return np.concatenate([np.empty(0, np.int64), *(part for part in parts if part is not None)])

    dismissed = joined(latest.infeasible, latest.without_margin)
    # Under constraints, being beaten rules nothing out: a later final may dismiss the winner.
    ruled_out = dismissed if latest.feasibility else np.setdiff1d(finalists, latest.contenders)
    covered = None if len(finalists) == len(survivors) else finalists
    verdict = replace(latest, finalists=covered)
    if covered is None and latest.feasibility:
        infeasible, without_margin = (
            joined(earlier.infeasible, latest.infeasible),
            joined(earlier.without_margin, latest.without_margin),
        )
        verdict = replace(verdict, infeasible=infeasible, without_margin=without_margin)
    return verdict, np.setdiff1d(survivors, ruled_out)


def _in_the_light_of(prior: Appraisal, sample: CommonSample, finalists: Ints, pick: int) -> Appraisal:
    """It only steers the next final."""
    means, errors, noise = (
        prior.means - prior.means[pick],
        np.hypot(prior.errors, prior.errors[pick]),
        prior.noise.copy(),
    )
    excess, excess_errors, excess_noise = prior.excess.copy(), prior.excess_errors.copy(), prior.excess_noise.copy()
    for system in finalists.tolist():
        differences, own = np.subtract(*sample.paired(system, pick)), sample.rows[system][:, 1:].T
        noise[system] = _pooled(differences, max(prior.noise[system], prior.noise[pick]))
        excess_noise[system] = _pooled(own, excess_noise[system])
        means[system], errors[system] = posterior(
            means[system], errors[system] ** 2, differences, noise[system], SURPRISING_LEAD
        )
        excess[system], excess_errors[system] = posterior(
            excess[system], excess_errors[system] ** 2, own, excess_noise[system], SURPRISING_EXCESS
        )
    seen = replace(prior, means=means, excess=excess, excess_errors=excess_errors, excess_noise=excess_noise)
    best = int(finalists[(seen.merits - errors)[finalists].argmax()])
    errors = np.hypot(errors, errors[best])
    others = ranking(seen.merits + errors)
    order = np.r_[best, others[others != best]]
    return replace(seen, order=order, errors=errors, noise=np.maximum(noise, noise[best]))


def _pooled(values: Floats, prior: Floats | float) -> Floats:
    """A variance along the last axis, drawn towards what was expected."""
    n = values.shape[-1]
    return np.asarray((n * values.var(axis=-1) + _LENT_FREEDOM * prior) / (n - 1 + _LENT_FREEDOM))
