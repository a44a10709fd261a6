"""When to change the champion, and how long a heat links the old one to the new."""

import math

import numpy as np

from seeker.selection.procedures.race import tuning
from seeker.selection.procedures.race.heats import Heat
from seeker.selection.procedures.race.state import State


def better_champion(state: State) -> int | None:
    """A rival with which the race is forecast to end sooner."""
    forecast = state.forecast
    advantages = -forecast.lead - tuning.CAUTION * forecast.error
    advantages[~(state.standings.open & state.feasibility.promising)] = -np.inf
    best = int(advantages.argmax())
    if advantages[best] <= 0 or not (state.field.exact or state.history.fresh.any()):
        return None
    if state.field.exact or advantages[best] > tuning.DECISIVE_ADVANTAGE * state.field.delta:
        return best
    advantage, martingales = float(advantages[best]), state.martingales
    at_stake = (martingales.at_delta != 0) & (martingales.at_zero < martingales.goal)
    price = tuning.LINK_PRICE * _link_size(state, best)
    price += tuning.REOPENING_PRICE * forecast.cost_of_evidence(advantage)[at_stake].sum()
    cost = (forecast.cost(advantage) + price) * (1 + tuning.GAIN_PER_LINK * state.links)
    return best if cost < forecast.remaining else None


def link_heat(state: State, challenger: int) -> Heat:
    # Its ideal size rests on variances that thin data can overstate many times.
    most = max(int(state.history.fresh.sum()), tuning.SHORTEST_LINK)
    size = 0 if state.field.exact else min(_link_size(state, challenger), most)
    return Heat(challenger, np.array([challenger, state.champion]), np.array([size, size]))


def _link_size(state: State, challenger: int) -> int:
    """At this size a link costs as much as the log evidence that it loses, (slope * its standard error)^2 / 2."""
    martingales, forecast = state.martingales, state.forecast
    rise = np.minimum(martingales.at_delta - martingales.at_zero, 2 * martingales.goal)
    slopes = np.where(martingales.at_zero < martingales.goal, rise, 0) / state.field.delta
    loss = (
        state.standings.comparison.noise[challenger]
        * slopes**2
        @ forecast.cost_of_evidence(-forecast.lead[challenger])
        / 2
    )
    return max(int(math.sqrt(loss / 2)), tuning.SHORTEST_LINK)
