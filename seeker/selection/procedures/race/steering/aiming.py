"""Under a cap, the race aims at the delta that its replications will just buy. The evidence holds for every delta."""

import math

import numpy as np

from seeker.selection.procedures.race.state import State
from seeker.selection.tools.race_cost import rivals_need

_TRIAL_SHARE = 0.25  # of the cap, before the race's own forecast is believed over the plan
_TOO_EASY = 0.5  # a forecast below this share of what is left
_MOST_STEPS = 4


def adjust_aim(state: State, left: float) -> None:
    if math.isinf(left):
        return
    spent = int(state.history.fresh.sum())
    is_trial = spent < _TRIAL_SHARE * (spent + left)
    if not state.feasibility.passed[state.champion] or (is_trial and state.standings.open.any()):
        return
    for _ in range(_MOST_STEPS):
        if state.forecast.remaining <= left or not (state.standings.open.any() and state.move_aim(wider=True)):
            break
    steps = 0
    while not state.standings.open.any() or (steps < _MOST_STEPS and state.forecast.remaining < _TOO_EASY * left):
        if not state.move_aim(wider=False):
            return
        steps += 1


def is_in_vain(state: State, left: float) -> bool:
    """Whether no delta of any use is within reach."""
    widest_of_use, standings, comparison = state.field.widest_of_use, state.standings, state.standings.comparison
    if not (widest_of_use and state.martingales.has_bets and 0 < left < state.forecast.remaining):
        return False
    # The race's own forecast soars before each change of champion, so the plan's is made anew with the noise as seen.
    widest = widest_of_use(comparison.usual_noise)
    rooms = widest + np.maximum(comparison.lead, 0)
    needs = rivals_need(np.sqrt(comparison.noise) / rooms) - state.history.fresh
    return bool(np.maximum(needs, 0)[standings.upper > widest].sum() > left)
