"""A selection that ends with a statement whatever it may spend, and compares its pick with the current system.

docs/budget.md has the reasons why each statement holds.
"""

import math
from collections.abc import Callable, Generator
from dataclasses import replace

import numpy as np

from seeker.rounds import Reply, Round, Verdict
from seeker.selection.bounded.allowance import Allowance
from seeker.selection.bounded.confirmation import confirmation
from seeker.selection.bounded.final import final
from seeker.selection.bounded.planning import Plan, plan_final, plan_selection, reserve_for
from seeker.selection.bounded.terms import Terms
from seeker.selection.field import FALLBACK, FINAL, Field, Procedure
from seeker.selection.race.safeguards import TRUSTED
from seeker.stats.moments import Ints

_FALLBACKS_ALPHA = 0.06  # the share that is kept for a final after a procedure that could state nothing
_OF_NO_USE = 20.0  # times the delta that was planned for
_FEWEST_WORTH_A_ROUND = 4
_CONFIRMING_SHARE = 0.1  # of what the procedure took, where no budget is to be used up


def bounded(procedure: Callable[[Field], Procedure], field: Field, terms: Terms) -> Procedure:
    allowance = Allowance(terms)
    if terms.is_capped:
        verdict = _held_to(terms.delta, (yield from _within_the_cap(procedure, field, terms, allowance)))
    else:
        verdict = yield from _among(np.arange(len(field)), procedure(field), allowance, len(field), terms)
    if verdict.pick is not None and not verdict.estimate and terms.confirms:
        most = math.inf if terms.spends_all else max(TRUSTED, _CONFIRMING_SHARE * allowance.drawn_to_choose)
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
    appraisal = terms.appraise(False) if terms.is_race and (len(field) > 1 or field.limits) else None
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
    )
    verdict = yield from _among(plan.finalists, procedure(narrowed), allowance, len(field), terms)
    if verdict.met or (verdict.delta is not None and verdict.delta <= _OF_NO_USE * plan.aim):
        return verdict
    if not len(verdict.contenders) and verdict.finalists is None:  # the constraints have ruled out all
        all_break_them = verdict.infeasible is not None and len(verdict.infeasible) == len(field)
        if all_break_them or not terms.has_budget:
            return verdict
    if (left := allowance.left + allowance.drawn_on(FALLBACK).sum()) < _FEWEST_WORTH_A_ROUND or math.isinf(left):
        return verdict
    if not appraisal or field.limits or not terms.is_timed:  # the clock may not leave time for a second look
        appraisal = terms.appraise(True)
        yield from allowance.read()
    finalists = plan_final(field, terms, appraisal, left)
    spare = replace(field, alpha=_FALLBACKS_ALPHA * field.alpha)
    fallback = yield from final(spare, terms, allowance, appraisal, finalists, FALLBACK, field.alpha)
    if (
        fallback.estimate and fallback.feasibility == "not-shown"
    ):  # the procedure's many runs say more of the constraints
        fallback = replace(fallback, estimate=fallback.estimate._replace(upper_limits=None))
    has_an_answer = fallback.pick is not None or not len(fallback.contenders)
    return replace(fallback, unaffordable=verdict.unaffordable, by_fallback=True) if has_an_answer else verdict


def _among(
    finalists: Ints, steps: Procedure, allowance: Allowance, systems: int, terms: Terms
) -> Generator[Round, Reply, Verdict]:
    """Runs a procedure whose field is these of so many systems, until only the reserve is left."""
    standing, is_cut = Verdict(finalists, pick=None, met=False), False
    held: Verdict | None = None  # the statement that let it spend the reserve too
    try:
        request = next(steps)
        while True:
            standing = request.standing.in_field(finalists, systems) if request.standing else standing
            request = replace(request, systems=finalists[np.asarray(request.systems, np.int64)], standing=standing)
            if (
                standing.delta is not None
                and not terms.confirms
                and (held or allowance.cost(request) > allowance.spare)
            ):
                held = standing
                allowance.keep_back(0)
            fits = allowance.cost(request) <= max(allowance.spare, 0)
            if is_cut or not (fits or (request.divisible and allowance.spare >= _FEWEST_WORTH_A_ROUND)):
                return replace(held or standing, met=False, unaffordable=None if request.divisible else request)
            most = allowance.for_one_round if request.divisible else math.inf
            affordable = allowance.cut_down(request, most)
            is_last = not fits and most == allowance.spare
            reply = yield from allowance.spend(affordable)
            is_cut = is_last or bool((reply.count < affordable.count).any())
            request = steps.send(replace(reply, budget=replace(reply.budget, left=allowance.spare)))
    except StopIteration as end:
        verdict: Verdict = end.value
        return verdict.in_field(finalists, systems)
