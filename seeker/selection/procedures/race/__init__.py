"""The race: each rival is tested against a champion that may change. docs/guarantee.md has the proof."""

from dataclasses import replace

import numpy as np

from seeker.rounds import Round, Verdict
from seeker.selection.field import Field, Procedure
from seeker.selection.procedures.race.heats import stored_heats
from seeker.selection.procedures.race.state import State
from seeker.selection.procedures.race.steering.aiming import adjust_aim, is_in_vain
from seeker.selection.procedures.race.steering.allocation import next_heat
from seeker.selection.procedures.race.two_stages import (
    PILOT,
    TWO_STAGES,
    first_stage_if_cheaper,
    two_stages,
    with_more_runs,
)
from seeker.selection.procedures.race.verdict import verdict_of


def race(field: Field, *, fallback: bool = True) -> Procedure:
    if len(field) == 1 and not field.limits:
        return Verdict(
            np.array([0]), pick=0, delta=field.delta if field.finest is None else field.finest, gaps=np.zeros(1)
        )
    has_fixed_aim = field.finest in (None, field.delta)
    if fallback and has_fixed_aim and not (field.limits or field.exact or any(stored_heats(field))):
        field, first_stage = yield from first_stage_if_cheaper(field)
        if first_stage:
            return (yield from two_stages(field, first_stage))
    elif PILOT in field.drawn:
        field = yield from with_more_runs(field, PILOT, 0, field.drawn[PILOT])
    if TWO_STAGES in field.drawn:
        field = yield from with_more_runs(field, TWO_STAGES, 0, field.drawn[TWO_STAGES])
        field = replace(field, favourite=None)
    return (yield from _heats(field))


def _heats(field: Field) -> Procedure:
    state, number = State(field), 0
    # What an earlier selection drew comes back from the store at no cost, and is bet on anew for this delta.
    for number, stream, stored in stored_heats(field):  # noqa: B007
        request = Round(stored.systems, np.array(0), stored.count, stream, divisible=True, standing=verdict_of(state))
        state.add(stored, (yield request))
    adjust_aim(state, left := field.left)
    while not is_in_vain(state, left) and (heat := next_heat(state)):
        number += 1
        reply = yield Round(
            heat.systems, np.array(0), heat.count, heat.stream(number, field.ids),
            divisible=True, standing=verdict_of(state), remaining=state.forecast.remaining,
        )  # fmt: skip
        state.add(heat, reply)
        adjust_aim(state, left := reply.budget.left)
    return verdict_of(state)
