"""Who gets the next replications. No choice here can break the guarantee; it only decides the cost."""

import math

import numpy as np

from seeker.selection.procedures.race import tuning
from seeker.selection.procedures.race.heats import Heat
from seeker.selection.procedures.race.state import State
from seeker.stats.moments import Floats, Ints, ranking

_SHORTEST_LINK = 4
_ALWAYS_WORTH_IT = 1000  # runs of the pick, to rule out losses that others have shown
_CAUTION_AMONG_FEASIBLE = 1.0  # standard errors, in the choice of whom to show feasible
_BATCH_OF_A_CLUSTER, _SLACK_IN_A_BATCH = 256, 16


def next_heat(state: State) -> Heat | None:
    """None when the race is over: every rival is settled, or no system can be shown feasible."""
    if not state.feasibility.passed[state.champion]:
        heat = _heat_for_a_feasible_champion(state)
    elif not (state.standings.open.any() or state.standings.champion_lacks):
        heat = _heat_for_losses_elsewhere(state)
    elif (challenger := _challenger(state)) is None:
        heat = _heat_against_the_champion(state)
    elif state.feasibility.passed[challenger]:
        heat = _link(state, challenger)
    else:
        heat = _heat_for_constraints(state, state.champion, _with_better_rivals(state, challenger))
    return heat and _filled(heat, state.field.batch)


def _heat_against_the_champion(state: State) -> Heat:
    standings, forecast, champion = state.standings, state.forecast, state.champion
    blocks = _blocks(state)
    rivals = _rivals_to_run(state, blocks)
    # A rival that its constraints will settle needs no comparison.
    compared = rivals[~forecast.by_constraints[rivals] & (not state.field.exact)]
    sizes = np.zeros(len(blocks))
    sizes[compared] = blocks[compared]
    size = max(round(forecast.champions_size(sizes)), standings.champion_lacks)
    # Only the champion's own runs can show that it has no rare losses. They wait until that is all that a rival lacks.
    proved = compared[standings.missing[compared] <= 0]
    if len(proved) and 2 * standings.safeguards.hidden_loss > max(forecast.room[proved].min(), state.field.delta):
        size = max(size, standings.comparison.champions_size // 2)
    return Heat(champion, np.r_[champion, rivals], np.r_[size, blocks[rivals]])


def _heat_for_losses_elsewhere(state: State) -> Heat | None:
    """They may be a poor region's alone, so ruling them out is worth only so much."""
    size, fresh = state.standings.to_show_no_losses, state.history.fresh
    if not 0 < size <= max(fresh.sum() - fresh[state.champion], _ALWAYS_WORTH_IT):
        return None
    return Heat(state.champion, np.array([state.champion]), np.array([size]))


def _blocks(state: State) -> Ints:
    needs, n = state.forecast.needs, state.standings.comparison.n
    blocks = np.maximum(tuning.SHARE_OF_NEED * _tapered(needs), tuning.LEAST_GROWTH * state.history.fresh)
    blocks = np.maximum(blocks, np.minimum(needs + tuning.SPARE, tuning.UNDIVIDED))
    blocks = np.minimum(blocks, np.maximum(tuning.MOST_GROWTH * _tapered(n.astype(float)), tuning.FIRST_BLOCK))
    by_constraints = state.field.exact | state.forecast.by_constraints
    sizes = np.where(by_constraints, state.feasibility.next_blocks(), np.maximum(np.round(blocks), 2))
    return sizes.astype(np.int64)


def _tapered(sizes: Floats) -> Floats:
    taper = np.maximum(sizes / tuning.TAPER_FROM, 1) ** -tuning.TAPER_POWER
    tapered: Floats = sizes * np.maximum(taper, tuning.MOST_TAPER)
    return tapered


def _rivals_to_run(state: State, blocks: Ints) -> Ints:
    """All that are open; but while scouting pays, only those most likely to be a better champion."""
    forecast, fresh = state.forecast, state.history.fresh
    shrunk, own = (tuning.OPTIMISM * each.error - each.lead for each in (forecast, state.standings.comparison))
    threat, spent = shrunk + tuning.OWN_SAY * (own - shrunk), int(fresh.sum())
    threat[~state.feasibility.promising] = -np.inf
    rivals = ranking(threat) if spent else state.order
    rivals = rivals[state.standings.open[rivals]]
    threats = int(np.count_nonzero(threat[rivals] > tuning.LEAST_THREAT * state.field.delta))
    if spent and not (threats and spent < tuning.SCOUTING_SHARE * forecast.remaining):
        return rivals
    in_a_batch = int(np.searchsorted(np.cumsum(blocks[rivals]), state.field.batch))
    scouted = max(tuning.FEWEST_SCOUTED, int(tuning.SHARE_SCOUTED * threats), in_a_batch)
    # Nothing can be promised until every rival has run, so they do not wait long.
    unseen = rivals[scouted:][fresh[rivals[scouted:]] == 0]
    return np.r_[rivals[:scouted], unseen] if spent >= len(unseen) else rivals[:scouted]


def _challenger(state: State) -> int | None:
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


def _link(state: State, challenger: int) -> Heat:
    # Its ideal size rests on variances that thin data can overstate many times.
    most = max(int(state.history.fresh.sum()), _SHORTEST_LINK)
    size = 0 if state.field.exact else min(_link_size(state, challenger), most)
    return Heat(challenger, np.array([challenger, state.champion]), np.array([size, size]))


def _link_size(state: State, challenger: int) -> int:
    """A link with standard error e loses (slope * e)^2 / 2 of evidence that has this slope in the gap."""
    martingales, forecast = state.martingales, state.forecast
    rise = np.minimum(martingales.at_delta - martingales.at_zero, 2 * martingales.goal)
    slopes = np.where(martingales.at_zero < martingales.goal, rise, 0) / state.field.delta
    loss = state.link_variance(challenger) * slopes**2 @ forecast.cost_of_evidence(-forecast.lead[challenger]) / 2
    return max(int(tuning.LINK_SIZE * math.sqrt(loss / 2)), _SHORTEST_LINK)


def _heat_for_a_feasible_champion(state: State) -> Heat | None:
    feasibility, forecast, champion = state.feasibility, state.forecast, state.champion
    if not feasibility.promising.any():
        # With no one to measure against, all that are left must show whether they are feasible.
        left = feasibility.last_hope() if feasibility.dismissed.all() else np.flatnonzero(~feasibility.dismissed)
        return _heat_for_constraints(state, champion, left) if len(left) else None
    leads = np.where(feasibility.promising, forecast.lead + _CAUTION_AMONG_FEASIBLE * forecast.error, np.inf)
    best = int(leads.argmin())
    if not state.martingales.has_bets:
        return _heat_for_constraints(state, best, _with_better_rivals(state, best))
    if feasibility.promising[champion]:
        return _heat_for_constraints(state, champion, np.array([champion]))
    return _link(state, best)


def _with_better_rivals(state: State, system: int) -> Ints:
    """Those that look more than delta better must be judged by their constraints, whoever is picked."""
    lead = state.forecast.lead
    better = (lead < lead[system] - state.field.delta) & ~(state.feasibility.dismissed | state.feasibility.passed)
    return np.append(system, np.flatnonzero(better))


def _heat_for_constraints(state: State, champion: int, systems: Ints) -> Heat:
    return Heat(champion, systems, state.feasibility.next_blocks(champion=int(systems[0]))[systems])


def _filled(heat: Heat, batch: int) -> Heat:
    """A large batch means a cluster, where idle workers cost more than spare replications."""
    least, total = batch * min(1, batch / _BATCH_OF_A_CLUSTER) - _SLACK_IN_A_BATCH, int(heat.count.sum())
    if not 0 < total < least:
        return heat
    return Heat(heat.champion, heat.systems, np.ceil(heat.count * least / total).astype(np.int64))
