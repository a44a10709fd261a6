"""The race for a cover, step by step as docs/guarantee.md tells it. That page has the proof."""

import math
from collections.abc import Generator
from dataclasses import replace

import numpy as np

from seeker.rounds import Cover, Reply, Round, Verdict
from seeker.selection.bounded.allowance import Allowance
from seeker.selection.cover.estimates import sequential_estimates
from seeker.selection.cover.race.claims import COVERED
from seeker.selection.cover.race.heats import Heat, allocate, bet, stake, stored_heats, stream_of
from seeker.selection.cover.race.plan import Plan
from seeker.selection.cover.race.safeguards import second_bounds
from seeker.selection.cover.race.standings import Standings
from seeker.selection.cover.race.state import State
from seeker.selection.field import Field, Procedure
from seeker.selection.procedures.race.steering.next_heat import filling_a_batch
from seeker.stats.fronts import FrontAppraisal
from seeker.stats.moments import Floats, Ints

_LISTS_TO_TRY = 4  # the latest ones, when the race ends early
_SCOUTING_UNDER_A_CAP = 2.0  # only while so many times the forecast is left


def race(field: Field, prior: FrontAppraisal, deltas: Floats, allowance: Allowance, trips_kept: int = 0) -> Procedure:
    state, lists, number = State(field, prior, deltas), list[Ints](), 0
    for number, heat in stored_heats(field):  # noqa: B007  # they come back from the store, and are bet on anew
        yield from run_heat(state, choose_members(state, lists), heat, allowance)
    while True:
        plan = choose_members(state, lists)
        count = np.zeros(len(field), np.int64)
        if plan.is_complete and len(plan.members):
            if verdict := apply_safeguards(state, plan):
                return verdict
            continue
        if plan.is_complete:  # all are dismissed, but one may yet be shown feasible
            hope = state.feasibility.last_hope()
            count[hope] = state.feasibility.next_blocks()[hope]
        elif (trips := allowance.trips - trips_kept) > 0:
            may_scout = math.isinf(trips) and allowance.spare > _SCOUTING_UNDER_A_CAP * plan.remaining
            count = filling_a_batch(allocate(state, plan, trips, may_scout), field.batch)
        if allowance.spare < 2 or not count.any():
            return _cut_short(state, lists)
        number += 1
        yield from run_heat(state, plan, Heat(stream_of(number), count), allowance)


def choose_members(state: State, lists: list[Ints]) -> Plan:
    """`lists` keeps each choice that differs from the last."""
    plan = Plan(state)
    if not (lists and np.array_equal(plan.members, lists[-1])):
        lists.append(plan.members)
    state.members = plan.members
    return plan


def run_heat(state: State, plan: Plan, heat: Heat, allowance: Allowance) -> Generator[Round, Reply, None]:
    systems, standing = np.flatnonzero(heat.count), _verdict(state, plan.members, state.claims.bounds)
    request = Round(
        systems, np.array(0), heat.count[systems], heat.stream,
        divisible=True, standing=standing, remaining=plan.remaining,
    )  # fmt: skip
    compared = stake(state, plan, heat.count)
    reply = yield from allowance.spend(allowance.cut_down(request, allowance.for_one_round))
    bet(state, compared, systems, reply)
    state.add(systems, reply, compared)


def apply_safeguards(state: State, plan: Plan) -> Verdict | None:
    """Once the proof is complete. Returns the verdict if they agree, and otherwise asks for more runs."""
    bounds = np.where(state.is_held, np.inf, state.claims.bounds)
    standings = Standings(state, plan.members, bounds)
    assert standings.width <= COVERED
    second = second_bounds(state, plan.members, standings.claims, standings.levels)
    state.fewest_runs = np.maximum(state.fewest_runs, second.wanted_runs)
    held = standings.claims[second.upper > standings.levels]
    state.fewest_pairs[held] = state.beliefs.pairs[held] + np.maximum(
        second.further_pairs[second.upper > standings.levels], 1
    )
    if len(held) or (state.beliefs.fresh < state.fewest_runs)[plan.members].any():
        return None
    return _verdict(state, plan.members, bounds, COVERED, second.warnings)


def _cut_short(state: State, lists: list[Ints]) -> Verdict:
    """The tightest statement that any of the latest lists has earned, of its members that can be trusted."""
    proved, best = state.claims.wider_bounds(), (math.inf, _verdict(state, lists[-1], state.claims.bounds))
    is_trusted = state.feasibility.passed & (state.beliefs.fresh >= np.minimum(state.fewest_runs, _FEWEST_IF_CUT))
    for members in (members[is_trusted[members]] for members in reversed(lists[-_LISTS_TO_TRY:])):
        if not len(members) or Standings(state, members, proved).width >= best[0]:
            continue
        shown = np.flatnonzero(np.isfinite(proved))
        second, bounds = second_bounds(state, members, shown, proved[shown]), proved.copy()
        bounds[shown] = np.maximum(proved[shown], second.upper)
        if (width := max(Standings(state, members, bounds).width, COVERED)) < best[0]:
            best = (
                width,
                _verdict(
                    state, members, bounds, width, second.warnings + _on_few_runs(state, members, second.fewest_runs)
                ),
            )
    return best[1]


_FEWEST_IF_CUT = 10


def _on_few_runs(state: State, members: Ints, fewest: Ints) -> tuple[str, ...]:
    short = members[(state.beliefs.fresh < fewest)[members]]
    if not len(short):
        return ()
    least = short[state.beliefs.fresh[short].argmin()]
    return (
        f"System {state.field.ids[least]} has had only {state.beliefs.fresh[least]} fresh replications, not the usual "
        f"{fewest[least]}, so a rare event may have gone unseen.",
    )


def _verdict(
    state: State, members: Ints, bounds: Floats, width: float | None = None, warnings: tuple[str, ...] = ()
) -> Verdict:
    """Without a width, nothing is stated."""
    field, feasibility = state.field, state.feasibility
    others = state.needs_a_cover & (state.dominators(bounds) < 0)
    others[members] = False
    verdict = Verdict(np.r_[members, np.flatnonzero(others)], pick=None, kind="cover", met=False, warnings=warnings)
    if width is not None:
        estimates = sequential_estimates(field, state.fresh_runs, members)
        verdict = replace(verdict, cover=Cover(members, width * state.deltas, estimates))
    if not field.limits:
        return verdict
    return replace(
        verdict,
        feasibility="guaranteed",
        infeasible=np.flatnonzero(~state.needs_a_cover & feasibility.infeasible),
        without_margin=np.flatnonzero(~state.needs_a_cover & ~feasibility.infeasible),
    )
