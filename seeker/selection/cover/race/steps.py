"""The race for a cover, step by step as docs/guarantee.md tells it. That page has the proof."""

import math
from collections.abc import Generator

import numpy as np

from seeker.rounds import Reply, Round, Verdict
from seeker.selection.bounded.allowance import Allowance
from seeker.selection.cover.race import tuning
from seeker.selection.cover.race.claims import COVERED
from seeker.selection.cover.race.heats import Heat, allocate, bet, claims_to_scout, stake, stored_heats, stream_of
from seeker.selection.cover.race.plan import Plan
from seeker.selection.cover.race.safeguards import hold_back
from seeker.selection.cover.race.standings import Standings
from seeker.selection.cover.race.state import State
from seeker.selection.cover.race.verdict import verdict_if_cut_short, verdict_of
from seeker.selection.field import Field, Procedure
from seeker.selection.procedures.race.steering.next_heat import filling_a_batch
from seeker.stats.fronts import FrontAppraisal
from seeker.stats.moments import Bools, Floats, Ints

_MOST_PLANS = 200  # without a heat between them, so that plan and safeguards cannot disagree for ever


def race(field: Field, prior: FrontAppraisal, deltas: Floats, allowance: Allowance, trips_kept: int) -> Procedure:
    state, number = State(field, prior, deltas), 0
    for number, heat in stored_heats(field):  # noqa: B007  # they come back from the store, and are bet on anew
        plan, _ = next_plan(state, math.inf, by_trips=False)  # without limits, the same deltas lead to the same bets
        is_scouting = claims_to_scout(state, plan) is not None
        yield from run_heat(state, plan, heat, allowance, is_scouting, is_last=False)
    while True:
        trips = allowance.trips - trips_kept
        left, by_trips = allowance.spare if trips > 0 else math.inf, math.isfinite(trips)
        plan, verdict = next_plan(state, left, by_trips)
        if not verdict and state.heats and (by_trips or state.claims.aim > COVERED):  # there may be no later chance
            under_way = np.union1d(Standings(state, plan.members, state.bounds).claims, plan.index[plan.index >= 0])
            hold_back(state, plan.members, under_way, by_trips)
            plan, verdict = next_plan(state, left, by_trips)
        if verdict:
            return verdict
        has_time = not by_trips and left > tuning.SAFETY * plan.remaining and state.claims.aim == COVERED
        scouted = claims_to_scout(state, plan) if has_time else None
        count = _next_heat(state, plan, trips, scouted)
        if allowance.spare < 2 or trips < 1 or not count.any():
            return verdict_if_cut_short(state)
        number, is_last = number + 1, trips == 1 or count.sum() >= allowance.spare
        yield from run_heat(state, plan, Heat(stream_of(number), count), allowance, scouted is not None, is_last)


def next_plan(state: State, left: float, by_trips: bool) -> tuple[Plan, Verdict | None]:
    """One that calls for another heat, or else the last one with the race's verdict."""
    for _ in range(_MOST_PLANS):
        plan = choose_members(state, left)
        if not (plan.is_complete and len(plan.members)):
            return plan, None
        if verdict := apply_safeguards(state, plan, by_trips):
            return plan, verdict
    return plan, verdict_if_cut_short(state)


def choose_members(state: State, left: float) -> Plan:
    """Under a cap, for the tightest aim that is likely to be reached."""
    claims, plan = state.claims, Plan(state)
    if claims.aim > COVERED and tuning.SAFETY * tuning.STEP_OF_AIM**2 * plan.remaining < left and not plan.is_complete:
        claims.aim_at(_tighter(claims.aim))
        plan = Plan(state)
    while tuning.SAFETY * plan.remaining > left > 0 and claims.aim * tuning.STEP_OF_AIM <= state.widest_aim:
        claims.aim_at(claims.aim * tuning.STEP_OF_AIM)
        plan = Plan(state)
    state.adopt(plan.members)
    return plan


def run_heat(
    state: State, plan: Plan, heat: Heat, allowance: Allowance, is_scouting: bool, is_last: bool
) -> Generator[Round, Reply, None]:
    systems, standing = np.flatnonzero(heat.count), verdict_of(state, plan.members, state.bounds)
    request = Round(
        systems, np.array(0), heat.count[systems], heat.stream,
        divisible=True, standing=standing, remaining=plan.remaining,
    )  # fmt: skip
    compared = stake(state, plan, heat.count, is_scouting)
    reply = yield from allowance.spend(allowance.cut_down(request, allowance.for_one_round))
    bet(state, compared, systems, reply, is_last)
    state.add(systems, reply, compared)


def apply_safeguards(state: State, plan: Plan, by_trips: bool) -> Verdict | None:
    """Once the proof is complete. Returns the verdict if they agree, and otherwise asks for more runs."""
    claims, examined = state.claims, Standings(state, plan.members, state.bounds).claims
    second = hold_back(state, plan.members, examined, by_trips)
    if (state.beliefs.fresh < state.fewest_runs)[plan.members].any():
        return None
    # In place of a claim that is held back, the statement may now rest on one that they have not seen.
    standings = Standings(state, plan.members, state.bounds)
    if standings.width > claims.aim or not np.isin(standings.claims, examined).all():
        return None
    if claims.aim == COVERED:
        return verdict_of(state, plan.members, state.bounds, np.full(len(state.deltas), COVERED), second.warnings)
    state.secured, state.widest_aim = plan.members, _tighter(claims.aim)  # the rest of the cap may buy more
    claims.aim_at(state.widest_aim)
    return None


def _tighter(aim: float) -> float:
    return aim / tuning.STEP_OF_AIM if aim > tuning.STEP_OF_AIM ** (1 + 1 / 2) else COVERED


def _next_heat(state: State, plan: Plan, trips: float, scouted: Bools | None) -> Ints:
    if plan.is_complete:  # all are dismissed, but one may yet be shown feasible
        return state.feasibility.next_blocks() * np.isin(np.arange(len(state.field)), state.feasibility.last_hope())
    return filling_a_batch(allocate(state, plan, trips, scouted), state.field.batch)
