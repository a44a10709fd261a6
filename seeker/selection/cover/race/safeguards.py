"""The safeguards of the race for one objective, with each member as the champion in each objective."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from seeker.phrases import figure
from seeker.selection.cover.race.state import State
from seeker.selection.procedures.race.comparison import Comparison
from seeker.selection.procedures.race.history import History
from seeker.selection.procedures.race.safeguards.bound import Safeguards
from seeker.selection.procedures.race.tuning import ALWAYS_WORTH_IT
from seeker.stats.common_seeds import Runs
from seeker.stats.moments import Floats, Ints
from seeker.stats.normality import FEWEST_TO_TRUST

_GROWTH, _GROWTH_IN_A_TRIP = (1.2, 2.0), (1.5, 4.0)  # the least and most, of the runs behind a claim that is held back
_LEAST_ROOM, _POWER = 0.1, 1.3  # in deltas; the second bound narrows a little faster than 1 / sqrt(n)
_STEADY, _UNSEEN = 0.2, 3.0  # a difference's deviation over a value's; and the rule of three


@dataclass(frozen=True)
class SecondBounds:
    upper: Floats  # of each claim
    runs: Ints  # of its rival
    growth: Floats  # of those, that would bring the bound down to the claim's level
    wanted_runs: Ints  # of each member: to be trusted, to narrow the bounds, or to rule out rare losses
    warnings: tuple[str, ...]


def hold_back(state: State, members: Ints, claims: Ints, by_trips: bool) -> SecondBounds:
    """Asks for more runs behind those of these claims whose second bounds are too high."""
    of = state.claims
    # That a rival is dominated need not be insisted on, where it would do that a member covers it.
    levels = of.levels[of.aims[claims]] * np.isin(of.of.members[claims], members)
    second = second_bounds(state, members, claims, levels)
    state.fewest_runs = np.maximum(state.fewest_runs, second.wanted_runs)
    state.floors[claims] = np.clip(second.upper, 0, levels)
    is_held = second.upper > levels
    growth = np.clip(second.growth, *(_GROWTH_IN_A_TRIP if by_trips else _GROWTH))
    further = np.maximum(np.ceil((growth - 1) * second.runs), 1)
    state.fewest_pairs[claims[is_held]] = (state.beliefs.pairs[claims] + further)[is_held]
    return second


def second_bounds(state: State, members: Ints, claims: Ints, levels: Floats) -> SecondBounds:
    of, fresh = state.claims.of.take(claims), state.beliefs.fresh
    upper, growth = np.full(len(claims), -np.inf), np.zeros(len(claims))
    wanted, warnings = np.zeros(len(fresh), np.int64), []
    runs = cache(lambda column: _all_runs(state, column))
    for member in np.union1d(members, of.members).tolist():
        for column in np.flatnonzero(~state.beliefs.exact).tolist():
            history = History(runs(column), member)
            comparison = Comparison(history, 1.0)
            safeguards = Safeguards(history, comparison, 1.0)
            own = np.flatnonzero((of.members == member) & of.objectives[:, column])
            rivals = of.rivals[own]
            hidden = _hidden_by_shared_noise(comparison)[rivals]
            bounds = np.maximum(safeguards.upper[rivals], hidden - comparison.lead[rivals])
            upper[own] = np.maximum(upper[own], bounds)
            room = np.maximum(levels[own] + comparison.lead[rivals], _LEAST_ROOM)
            is_held = safeguards.upper[rivals] > levels[own]
            growth[own] = np.maximum(growth[own], is_held * (safeguards.rivals_width[rivals] / room) ** _POWER)
            growth[own] = np.maximum(growth[own], hidden / room)
            wanted[member] = max(wanted[member], safeguards.champions_least)
            if (2 * safeguards.hidden_loss > room[is_held]).any():
                wanted[member] = max(wanted[member], fresh[member] + comparison.champions_size // 2)
            losses = safeguards.losses_anywhere
            to_show = math.ceil(losses.size_to_show(1.0)) - comparison.champions_size
            if to_show <= max(fresh.sum() / len(members), ALWAYS_WORTH_IT):
                wanted[member] = max(wanted[member], fresh[member] + to_show)
            elif member in members and losses.system is not None:
                warnings.append(_on_losses(state, losses.system, losses.length * state.deltas[column], member))
    return SecondBounds(upper, (state.field.runs.count + fresh)[of.rivals], growth, wanted, tuple(warnings[:1]))


def _hidden_by_shared_noise(comparison: Comparison) -> Floats:
    """A steady saving may be the price of a rare loss, which no system's values show if it is within their noise."""
    is_steady = (comparison.noise < _STEADY**2 * comparison.champions_variance) & (comparison.pairs < FEWEST_TO_TRUST)
    shift: Floats = _UNSEEN * comparison.champions_variance**0.5 / np.maximum(comparison.pairs, 1)
    return np.where(is_steady, shift, 0)


def _all_runs(state: State, column: int) -> Runs:
    """In deltas, the search's included."""
    searched, fresh, every = state.field.runs, state.fresh_runs, np.arange(len(state.field))
    runs = Runs(searched.count, searched.objectives[:, column] / state.deltas[column], searched.seeds)
    return runs.extended(every, fresh.count, fresh.objectives[:, column] / state.deltas[column], fresh.seeds)


def _on_losses(state: State, system: int, loss: float, member: int) -> str:
    ids = state.field.ids
    return (
        f"System {ids[system]} has rare runs in which an objective is about {figure(loss, 2)} worse than usual. The "
        f"guarantee assumes that system {ids[member]} and the rest of the front hide none, which their replications "
        "are too few to show. `seeker evaluate` can run them for longer."
    )
