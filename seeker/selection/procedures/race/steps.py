"""The race, step by step as docs/guarantee.md tells it. That page has the proof."""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from seeker.rounds import Reply, Round, Verdict
from seeker.selection.field import Field, Procedure
from seeker.selection.procedures.race.heats import Heat, HeatValues, stored_heats
from seeker.selection.procedures.race.proof.martingales import block_differences
from seeker.selection.procedures.race.state import State
from seeker.selection.procedures.race.steering.aiming import adjust_aim, is_in_vain
from seeker.selection.procedures.race.steering.next_heat import rule_out_rare_losses, steer
from seeker.selection.procedures.race.two_stages import (
    PILOT,
    TWO_STAGES,
    first_stage_if_cheaper,
    two_stages,
    with_more_runs,
)
from seeker.selection.procedures.race.verdict import verdict_of
from seeker.stats.moments import TINY, Moments


def race(field: Field, *, fallback: bool = True) -> Procedure:
    if len(field) == 1 and not field.limits:
        delta = field.delta if field.finest is None else field.finest
        return Verdict(np.array([0]), pick=0, delta=delta, gaps=np.zeros(1))
    field, first_stage = yield from _heats_or_two_stages(field, fallback)
    if first_stage:
        return (yield from two_stages(field, first_stage))

    state = State(field)
    number = yield from carry_on(state)
    adjust_aim(state, left := field.left)
    while not is_in_vain(state, left):
        heat = rule_out_rare_losses(state) if check_stopping_rule(state) else steer(state)
        if heat is None:  # the pick has run long enough, or no system can be shown feasible
            break
        number += 1
        left = yield from run_heat(state, heat, heat.stream(number, field.ids), state.forecast.remaining)
        adjust_aim(state, left)
    return verdict_of(state)


def run_heat(state: State, heat: Heat, stream: str, remaining: float | None = None) -> Generator[Round, Reply, float]:
    """Returns the replications that are left. Bets are placed by the state from before the heat, as they must be."""
    reply = yield Round(
        heat.systems, np.array(0), heat.count, stream, divisible=True, standing=verdict_of(state), remaining=remaining
    )
    values = HeatValues(heat.systems, reply)
    if heat.champion is not None and heat.champion != state.champion:
        change_champion(state, values, heat.champion)
    elif state.feasibility.passed[state.champion] and not state.field.exact:
        bet(state, values)
    state.add(heat, reply)  # its new `Standings` apply the safeguards
    return reply.budget.left


def bet(state: State, values: HeatValues) -> None:
    """On each open rival that lacks evidence. The plain differences of all go to the confidence sequences."""
    systems, champions, standings = values.systems, values.of(state.champion), state.standings
    # In a heat that was cut short, a rival may have got ahead of the champion.
    count = np.where(systems == state.champion, 0, np.minimum(values.count, len(champions)))
    state.bounds.add(systems, values.differences(count, champions))
    betting = (count > 1) & standings.open[systems] & (standings.missing[systems] > 0)
    if betting.any():
        rivals, size = systems[betting], count[betting]
        own, slopes = values.first(count * betting), standings.comparison.slope[rivals]
        bets = state.forecast.bets(rivals, size, len(champions))
        state.martingales.add(rivals, block_differences(own, size, champions, slopes), bets)


def change_champion(state: State, values: HeatValues, new: int) -> None:
    """No rival is bet on in this heat: the bet on the link would not be independent of its own."""
    old = state.champion
    n = min(len(values.of(old)), len(values.of(new)))
    link = Moments.of(values.of(old)[:n] - values.of(new)[:n], np.array([n])) if n > 1 else None
    if state.martingales.has_bets:
        state.links += 1
        error = float(np.sqrt(state.standings.comparison.noise[new] / max(n, 1))) + TINY
        state.martingales.change_champion(old, new, link, float(state.forecast.lead[new]), error)
    state.bounds.change_champion(old, link)


def check_stopping_rule(state: State) -> bool:
    """Whether every rival is settled, against a champion that is shown feasible and has run enough to be trusted."""
    standings = state.standings
    return bool(state.feasibility.passed[state.champion] and not (standings.open.any() or standings.champion_lacks))


def carry_on(state: State) -> Generator[Round, Reply, int]:
    """Earlier selections' heats come back from the store, and are bet on anew. Returns the last one's number."""
    last = 0
    for number, stream, heat in stored_heats(state.field):
        yield from run_heat(state, heat, stream)
        last = number
    return last


def _heats_or_two_stages(field: Field, fallback: bool) -> Generator[Round, Reply, tuple[Field, int]]:
    """The size of a first stage, or 0 for heats; and the field with what was run to tell, now or earlier."""
    has_fixed_aim = field.finest in (None, field.delta)
    if fallback and has_fixed_aim and not (field.limits or field.exact or any(stored_heats(field))):
        field, first_stage = yield from first_stage_if_cheaper(field)
        if first_stage:
            return field, first_stage
    elif PILOT in field.drawn:
        field = yield from with_more_runs(field, PILOT, 0, field.drawn[PILOT])
    if TWO_STAGES in field.drawn:
        field = yield from with_more_runs(field, TWO_STAGES, 0, field.drawn[TWO_STAGES])
        field = replace(field, favourite=None)
    return field, 0
