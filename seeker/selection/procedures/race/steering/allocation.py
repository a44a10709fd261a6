"""Which rivals run against the champion in a heat, and how many replications each gets."""

import numpy as np

from seeker.selection.procedures.race import tuning
from seeker.selection.procedures.race.heats import Heat
from seeker.selection.procedures.race.state import State
from seeker.stats.moments import Floats, Ints, ranking


def heat_against_the_champion(state: State) -> Heat:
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


def _blocks(state: State) -> Ints:
    needs, n = state.forecast.needs, state.standings.comparison.n
    blocks = np.maximum(tuning.SHARE_OF_NEED * _tapered(needs), tuning.LEAST_GROWTH * state.history.fresh)
    blocks = np.maximum(blocks, np.minimum(needs, tuning.UNDIVIDED))
    blocks = np.minimum(blocks, np.maximum(tuning.MOST_GROWTH * _tapered(n.astype(float)), tuning.FIRST_BLOCK))
    by_constraints = state.field.exact | state.forecast.by_constraints
    sizes = np.where(by_constraints, state.feasibility.next_blocks(), np.maximum(np.round(blocks), 2))
    return sizes.astype(np.int64)


def _tapered(sizes: Floats) -> Floats:
    taper = np.maximum(sizes / tuning.TAPER_FROM, 1) ** -tuning.TAPER_POWER
    tapered: Floats = sizes * taper
    return tapered


def _rivals_to_run(state: State, blocks: Ints) -> Ints:
    """All that are open; but while scouting pays, only those most likely to be a better champion."""
    forecast, fresh = state.forecast, state.history.fresh
    shrunk, own = (tuning.OPTIMISM * each.error - each.lead for each in (forecast, state.standings.comparison))
    threat, spent = shrunk + tuning.OWN_SAY * (own - shrunk), int(fresh.sum())
    threat[~state.feasibility.promising] = -np.inf
    rivals = ranking(threat) if spent else state.order
    rivals = rivals[state.standings.open[rivals]]
    threats = int(np.count_nonzero(threat[rivals] > 0))
    if spent and not (threats and spent < tuning.SCOUTING_SHARE * forecast.remaining):
        return rivals
    in_a_batch = int(np.searchsorted(np.cumsum(blocks[rivals]), state.field.batch))
    scouted = max(tuning.FEWEST_SCOUTED, int(tuning.SHARE_SCOUTED * threats), in_a_batch)
    # Nothing can be promised until every rival has run, so they do not wait long.
    unseen = rivals[scouted:][fresh[rivals[scouted:]] == 0]
    return np.r_[rivals[:scouted], unseen] if spent >= len(unseen) else rivals[:scouted]
