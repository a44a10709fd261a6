"""A race if its deltas are within reach, or else a final; and the comparison with today's system."""

import math
from dataclasses import replace

import numpy as np

from seeker.rounds import Verdict
from seeker.selection.bounded.allowance import Allowance
from seeker.selection.bounded.sample import CommonSample
from seeker.selection.bounded.terms import Terms
from seeker.selection.cover.estimates import FixedEstimates, is_noisy, on_few_runs
from seeker.selection.cover.final import final
from seeker.selection.cover.forecast import race_cost
from seeker.selection.cover.race.heats import stored_heats
from seeker.selection.cover.race.steps import race
from seeker.selection.cover.scales import deltas_of
from seeker.selection.field import CONFIRMATION, FALLBACK, FINAL, Field, Procedure
from seeker.stats.fronts import FrontAppraisal
from seeker.stats.moments import Floats
from seeker.stats.normality import FEWEST_TO_TRUST

_FALLBACKS_ALPHA = 0.06  # the share that is kept for a final after a race that could state nothing
_RESERVED_SHARE, _LEAST_RESERVE = 0.06, 20  # for that, and as much again for today's system
_WIDEST_OF_USE = 1.5  # times the deltas; beyond that, a final makes better use of the budget
_DEARER_BY_TRIPS = 2.0
_CONFIRMING_SHARE = 0.15  # of what the race took


def cover(field: Field, terms: Terms) -> Procedure:
    allowance, prior = Allowance(terms), terms.appraise_front(field.runs)
    yield from allowance.read()
    total, is_capped = allowance.left + allowance.drawn_to_choose, terms.is_capped or terms.by_trips
    if math.isfinite(total):
        allowance.keep_back(max(_RESERVED_SHARE * total, _LEAST_RESERVE) * (1 + (terms.current is not None)))
    elif terms.is_timed:
        allowance.keep_back(1)
    deltas = deltas_of(field.aims, prior)
    if not _is_worth_a_race(field, terms, prior, deltas, allowance):
        total = total if math.isfinite(total) else _DEARER_BY_TRIPS * race_cost(prior, deltas, field.limits, field.aims)
        return _held_to(field, (yield from final(field, terms, allowance, prior, total, FINAL, 1.0)))
    at_its_share = replace(field, alpha=field.alpha * (1 - _FALLBACKS_ALPHA * is_capped))
    trips_kept = terms.current is not None and allowance.trips > 1
    verdict = yield from race(at_its_share, prior, deltas, allowance, trips_kept)
    if verdict.cover and terms.current is not None:
        verdict = yield from _beside_todays_system(field, terms, allowance, verdict, terms.current)
    elif not verdict.cover and len(verdict.contenders) and is_capped and allowance.for_a_fallback >= _LEAST_RESERVE / 2:
        field = replace(field, runs=terms.all_runs())
        prior = terms.appraise_front(field.runs)
        fallback = yield from final(
            field, terms, allowance, prior, allowance.for_a_fallback, FALLBACK, _FALLBACKS_ALPHA
        )
        verdict = replace(fallback, by_fallback=True) if fallback.cover else verdict
    return _held_to(field, verdict)


def _is_worth_a_race(field: Field, terms: Terms, prior: FrontAppraisal, deltas: Floats, allowance: Allowance) -> bool:
    if not any(aim.delta for aim in field.aims):
        return False
    if any(number for number, _ in stored_heats(field)):
        return True
    if terms.by_trips and (field.limits or allowance.trips < 2):  # feasibility is settled in many small heats
        return False
    affordable = (allowance.spare + allowance.drawn_to_choose) / (_DEARER_BY_TRIPS if terms.by_trips else 1)
    return (
        math.isinf(allowance.left) or race_cost(prior, _WIDEST_OF_USE * deltas, field.limits, field.aims) <= affordable
    )


def _beside_todays_system(
    field: Field, terms: Terms, allowance: Allowance, verdict: Verdict, current: int
) -> Procedure:
    """All run on seeds that played no part in the choice, so that plain intervals hold."""
    assert verdict.cover
    members = verdict.cover.members
    systems = np.union1d(members, [current])
    sample = CommonSample(replace(field, runs=terms.all_runs()), terms, allowance, CONFIRMATION, systems)
    most = max(FEWEST_TO_TRUST, math.ceil(_CONFIRMING_SHARE * allowance.drawn_to_choose / len(systems)))
    yield from sample.fill(systems, _held_to(field, verdict), most if is_noisy(field) else 2)
    if (n := sample.size(systems)) < 2:
        return verdict
    fixed = FixedEstimates(field, sample, field.alpha)
    estimates = tuple(fixed.of(member, current) for member in members.tolist())
    compared = verdict.cover._replace(estimates=estimates, current=fixed.of(current))
    return replace(verdict, cover=compared, warnings=verdict.warnings + on_few_runs(n) * is_noisy(field))


def _held_to(field: Field, verdict: Verdict) -> Verdict:
    """What was asked for is those deltas over all the systems, or else any statement."""
    if not verdict.cover or verdict.cover.deltas is None:
        return verdict
    requested, achieved = np.array([aim.delta or np.nan for aim in field.aims]), verdict.cover.deltas
    is_whole = verdict.finalists is None and verdict.feasibility != "not-shown"
    met = bool(np.isnan(requested).all() or (is_whole and not (achieved > requested).any()))
    return replace(verdict, met=met, cover=verdict.cover._replace(deltas=np.fmax(achieved, requested)))
