"""A race if its deltas are within reach, or else a final; and the comparison with today's system."""

import math
from dataclasses import replace

import numpy as np

from seeker.rounds import Verdict
from seeker.selection.bounded.allowance import Allowance
from seeker.selection.bounded.sample import CommonSample
from seeker.selection.bounded.terms import Terms
from seeker.selection.cover.estimates import FixedEstimates
from seeker.selection.cover.final import final, on_few_runs, plan_final
from seeker.selection.cover.forecast import race_cost
from seeker.selection.cover.race.heats import stored_heats
from seeker.selection.cover.race.steps import race
from seeker.selection.cover.scales import deltas_of
from seeker.selection.field import CONFIRMATION, FALLBACK, FINAL, Field, Procedure
from seeker.stats.fronts import FrontAppraisal
from seeker.stats.normality import FEWEST_TO_TRUST

_FALLBACKS_ALPHA = 0.06  # the share that is kept for a final after a race that could state nothing
_RESERVED_SHARE, _LEAST_RESERVE = 0.06, 20  # for that, and as much again for today's system
_WIDER_AIMS = (1.0, 1.3, 1.7, 2.2, 3.0)  # times the deltas; beyond them, a final makes better use of the budget
_WORTH_TRYING = 1.2  # times what can be afforded: a race that falls a little short still states nearly its aim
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
    if (aim := _aim(field, terms, prior, allowance)) is None:
        finalists = plan_final(field, prior, total)
        return _held_to(field, (yield from final(field, terms, allowance, prior, finalists, FINAL, 1.0)))
    at_its_share = replace(field, alpha=field.alpha * (1 - _FALLBACKS_ALPHA * is_capped))
    trips_kept = terms.current is not None and allowance.trips > 1
    verdict = yield from race(at_its_share, prior, aim * deltas_of(field.aims, prior), allowance, trips_kept)
    if verdict.cover and terms.current is not None:
        verdict = yield from _beside_todays_system(field, terms, allowance, verdict, terms.current)
    elif not verdict.cover and len(verdict.contenders) and is_capped and allowance.for_a_fallback >= _LEAST_RESERVE / 2:
        field = replace(field, runs=terms.all_runs())
        prior = terms.appraise_front(field.runs)
        finalists = plan_final(field, prior, allowance.for_a_fallback)
        fallback = yield from final(field, terms, allowance, prior, finalists, FALLBACK, _FALLBACKS_ALPHA)
        verdict = replace(fallback, by_fallback=True) if fallback.cover else verdict
    return _held_to(field, verdict)


def _aim(field: Field, terms: Terms, prior: FrontAppraisal, allowance: Allowance) -> float | None:
    """For a race, in times the deltas; None for a final."""
    if not any(aim.delta for aim in field.aims) or (terms.by_trips and allowance.trips < 2 and not _has_raced(field)):
        return None
    if math.isinf(allowance.left):
        return 1.0
    affordable = (
        _WORTH_TRYING * (allowance.spare + allowance.drawn_to_choose) / (_DEARER_BY_TRIPS if terms.by_trips else 1)
    )
    deltas = deltas_of(field.aims, prior)
    aims = (aim for aim in _WIDER_AIMS if race_cost(prior, aim * deltas, field.limits) <= affordable)
    return next(aims, _WIDER_AIMS[-1] if _has_raced(field) else None)


def _has_raced(field: Field) -> bool:
    return any(number for number, _ in stored_heats(field))


def _beside_todays_system(
    field: Field, terms: Terms, allowance: Allowance, verdict: Verdict, current: int
) -> Procedure:
    """All run on seeds that played no part in the choice, so that plain intervals hold."""
    assert verdict.cover
    members = verdict.cover.members
    systems = np.union1d(members, [current])
    sample = CommonSample(replace(field, runs=terms.all_runs()), terms, allowance, CONFIRMATION, systems)
    most = max(FEWEST_TO_TRUST, math.ceil(_CONFIRMING_SHARE * allowance.drawn_to_choose / len(systems)))
    yield from sample.fill(systems, _held_to(field, verdict), most)
    if (n := sample.size(systems)) < 2:
        return verdict
    fixed = FixedEstimates(field, sample, field.alpha)
    estimates = tuple(fixed.of(member, current) for member in members.tolist())
    compared = verdict.cover._replace(estimates=estimates, current=fixed.of(current))
    return replace(verdict, cover=compared, warnings=verdict.warnings + on_few_runs(n))


def _held_to(field: Field, verdict: Verdict) -> Verdict:
    """What was asked for is those deltas over all the systems, or else any statement."""
    if not verdict.cover or verdict.cover.deltas is None:
        return verdict
    requested, achieved = np.array([aim.delta or np.nan for aim in field.aims]), verdict.cover.deltas
    is_whole = verdict.finalists is None and verdict.feasibility != "not-shown"
    met = bool(np.isnan(requested).all() or (is_whole and not (achieved > requested).any()))
    return replace(verdict, met=met, cover=verdict.cover._replace(deltas=np.fmax(achieved, requested)))
