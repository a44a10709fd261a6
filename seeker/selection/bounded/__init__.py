"""A selection that ends with a statement whatever it may spend, and compares its pick with the current system.

docs/budget-method.md has the reasons why each statement holds.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from seeker.rounds import Verdict
from seeker.selection.bounded.allowance import Allowance
from seeker.selection.bounded.capping import run_among
from seeker.selection.bounded.confirmation import confirmation
from seeker.selection.bounded.final import final
from seeker.selection.bounded.planning import Plan, plan_final, plan_selection, reserve_for, usual_final
from seeker.selection.bounded.terms import Terms
from seeker.selection.bounded.trips import finals_by_trips
from seeker.selection.field import FALLBACK, FINAL, Field, Procedure
from seeker.stats.appraisal import Appraisal
from seeker.stats.normality import FEWEST_TO_TRUST

_FALLBACKS_ALPHA = 0.06  # the share that is kept for a final after a procedure that could state nothing
_SMALLEST_FINAL = 4  # replications
_OF_NO_USE = 3.0  # times the delta that was planned for, and that a final on what is left would give
_CONFIRMING_SHARE = 0.1  # of what the procedure took, where no budget is to be used up


def bounded(procedure: Callable[[Field], Procedure], field: Field, terms: Terms) -> Procedure:
    allowance = Allowance(terms)
    if terms.by_trips and terms.is_race and (len(field) > 1 or field.limits):
        verdict = _held_to(terms.delta, (yield from finals_by_trips(field, terms, allowance)))
    elif terms.is_capped:
        verdict = _held_to(terms.delta, (yield from _within_the_cap(procedure, field, terms, allowance)))
    else:
        verdict = yield from run_among(np.arange(len(field)), len(field), procedure(field), terms, allowance)
    if verdict.pick is not None and not verdict.estimate and terms.confirms:
        most = math.inf if terms.spends_all else max(FEWEST_TO_TRUST, _CONFIRMING_SHARE * allowance.drawn_to_choose)
        verdict = yield from confirmation(field, terms, allowance, verdict, most)
    return verdict


def _held_to(delta: float | None, verdict: Verdict) -> Verdict:
    """What was asked for is that delta over all the systems, or else any statement."""
    if verdict.pick is None or verdict.delta is None:
        return verdict
    if delta is None:
        return replace(verdict, met=True)
    met = verdict.delta <= delta and verdict.finalists is None and verdict.feasibility != "not-shown"
    return replace(verdict, met=met, delta=delta if met else verdict.delta)


def _within_the_cap(
    procedure: Callable[[Field], Procedure], field: Field, terms: Terms, allowance: Allowance
) -> Procedure:
    plan = Plan(np.arange(len(field)), field.delta)
    appraisal = terms.appraise(field.runs) if terms.is_race and (len(field) > 1 or field.limits) else None
    yield from allowance.read()
    if appraisal and math.isfinite(allowance.left):
        plan = plan_selection(field, terms, appraisal, allowance)
        if plan.is_final:
            return (yield from final(field, terms, allowance, appraisal, plan.finalists, FINAL))
    allowance.keep_back(reserve_for(terms, allowance.left + allowance.drawn_to_choose))
    narrowed = replace(
        field.of(plan.finalists, plan.favourite),
        alpha=(1 - _FALLBACKS_ALPHA) * field.alpha,
        delta=plan.aim,
        left=allowance.spare,
        finest=terms.delta or 0.0,
        widest_of_use=partial(_widest_of_use, plan, allowance) if terms.has_budget else None,
    )
    verdict = yield from run_among(plan.finalists, len(field), procedure(narrowed), terms, allowance)
    if verdict.met or not _needs_a_fallback(verdict, field, terms, plan, allowance):
        return verdict
    field = replace(field, runs=terms.all_runs())
    if not appraisal or field.limits or not terms.is_timed:  # the clock may not leave time for a second look
        appraisal = terms.appraise(field.runs)
    yield from allowance.read()
    return (yield from _fallback(verdict, field, terms, appraisal, allowance))


def _widest_of_use(plan: Plan, allowance: Allowance, noise: float) -> float:
    return _OF_NO_USE * max(plan.aim, usual_final(allowance.for_a_fallback, noise)[1])


def _needs_a_fallback(verdict: Verdict, field: Field, terms: Terms, plan: Plan, allowance: Allowance) -> bool:
    if not _SMALLEST_FINAL <= allowance.for_a_fallback < math.inf:
        return False
    if verdict.delta is not None:
        return verdict.delta > _widest_of_use(plan, allowance, verdict.noise)
    if len(verdict.contenders) or verdict.finalists is not None:
        return True
    # The constraints have ruled out all. Under a budget, one that only lacks a margin is still worth naming.
    return terms.has_budget and (verdict.infeasible is None or len(verdict.infeasible) < len(field))


def _fallback(verdict: Verdict, field: Field, terms: Terms, appraisal: Appraisal, allowance: Allowance) -> Procedure:
    # The model's forecast has just failed, so it is not trusted to widen the field.
    finalists = plan_final(field, terms, appraisal, allowance.for_a_fallback, may_widen=False)
    at_its_share = replace(field, alpha=_FALLBACKS_ALPHA * field.alpha)
    fallback = yield from final(at_its_share, terms, allowance, appraisal, finalists, FALLBACK, field.alpha)
    if fallback.pick is None and len(fallback.contenders):
        return verdict
    if fallback.estimate and fallback.feasibility == "not-shown":
        # The procedure's many runs say more of the constraints than these few.
        fallback = replace(fallback, estimate=fallback.estimate._replace(upper_limits=None))
    return replace(fallback, unaffordable=verdict.unaffordable, by_fallback=True)
