"""Who runs in the next heat and for how long, and what is staked on it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from seeker.rounds import Reply
from seeker.selection.cover.race import tuning
from seeker.selection.cover.race.claims import COVERED, DOMINATED
from seeker.selection.cover.race.costs import deviations, hoped_for, leads
from seeker.selection.cover.race.plan import Plan
from seeker.selection.cover.race.state import State
from seeker.selection.field import FINAL, FRONT, Field
from seeker.selection.procedures.race.proof.martingales import block_differences
from seeker.stats.betting import Bets, expected_score, size_for_evidence
from seeker.stats.moments import TINY, Bools, Floats, Ints, Moments, positions, ranking


@dataclass(frozen=True)
class Heat:
    stream: str  # each has seeds of its own
    count: Ints  # for every system of the field


def stream_of(number: int) -> str:
    return f"{number}/{FRONT}"


def stored_heats(field: Field) -> Iterator[tuple[int, Heat]]:
    """Those that earlier selections ran, in order, with their numbers. A final counts as one."""
    numbers = sorted(int(stream.partition("/")[0]) for stream in field.drawn if stream.endswith(f"/{FRONT}"))
    streams = [(0, FINAL)] * (FINAL in field.drawn) + [(number, stream_of(number)) for number in numbers]
    return ((number, Heat(stream, field.drawn[stream])) for number, stream in streams)


def allocate(state: State, plan: Plan, trips: float, scouted: Bools | None) -> Ints:
    """`trips` are the heats that are left, where a person runs each."""
    beliefs, feasibility, wanted, count = state.beliefs, state.feasibility, plan.wanted, np.zeros(len(state.field))
    blocks = _blocks(state, plan) if np.isinf(trips) else _blocks_of_a_trip(state, plan, trips)
    if scouted is not None:
        blocks *= scouted
    np.maximum.at(count, wanted.rivals, blocks)
    np.maximum.at(count, wanted.members, blocks)
    # The root of the sum of squares, as in Dunnett's allocation, less where the noise is shared.
    shared = beliefs.correlations[~beliefs.exact].min(initial=1)
    precise = np.sqrt(
        np.bincount(wanted.members, blocks**2 * wanted.is_cover, len(count)) * (1 - shared) / (1 + shared)
    )
    lacking = plan.lacking[plan.members]
    if blocks.any() and np.isinf(trips):  # a member may yet be replaced
        lacking = np.minimum(lacking, tuning.FIRST_BLOCK + beliefs.fresh[plan.members] * (scouted is None) // 2)
    count[plan.members] = np.maximum(np.maximum(count, precise)[plan.members], lacking)
    to_dismiss = feasibility.next_blocks()
    count[plan.to_dismiss] = np.maximum(count, to_dismiss)[plan.to_dismiss]
    return np.round(count).astype(np.int64)


def claims_to_scout(state: State, plan: Plan) -> Bools | None:
    """While scouting pays: the claims of the rivals that are most likely to become members."""
    lead, error = leads(state.beliefs, plan.wanted.rivals, plan.wanted.members)
    threats = np.where(plan.wanted.is_cover, (lead + tuning.OPTIMISM * error).max(axis=1), -np.inf)
    order = ranking(threats)[: np.count_nonzero(threats > tuning.THREATENING)]
    if not len(order) or state.beliefs.fresh.sum() >= tuning.SCOUTING_SHARE * plan.remaining:
        return None
    blocks = _blocks(state, plan)
    in_a_batch = np.searchsorted(np.cumsum(blocks[order]), state.field.batch)
    return np.isin(np.arange(len(blocks)), order[: max(int(tuning.SHARE_SCOUTED * len(order)), int(in_a_batch), 1)])


def _blocks(state: State, plan: Plan) -> Floats:
    beliefs, needs, rivals = state.beliefs, plan.needs, plan.wanted.rivals
    blocks = np.maximum(tuning.SHARE_OF_NEED * needs, np.minimum(needs + 1, tuning.UNDIVIDED))
    most = np.maximum(
        tuning.MOST_GROWTH * beliefs.fresh[rivals], np.where(needs < tuning.UNDIVIDED, np.inf, tuning.FIRST_BLOCK)
    )
    return np.asarray(np.round(np.maximum(np.minimum(blocks, most), tuning.SMALLEST_BLOCK)))


def _blocks_of_a_trip(state: State, plan: Plan, trips: float) -> Floats:
    blocks = 2 + plan.needs * (tuning.MARGIN_OF_A_TRIP if trips > 1 else tuning.MARGIN_OF_THE_LAST_TRIP)
    most = tuning.LONGEST_FIRST_TRIP if trips > 1 and not state.heats else np.inf
    return np.asarray(np.round(np.minimum(blocks, most)))


def stake(state: State, plan: Plan, count: Ints, is_scouting: bool) -> Ints:
    """Before a heat: opens and funds the claims that it can serve, and returns them."""
    claims, beliefs, wanted = state.claims, state.beliefs, plan.wanted
    runs = np.minimum(count[wanted.rivals], count[wanted.members]) > 1
    unwanted = np.setdiff1d(np.flatnonzero(claims.is_open & ~claims.is_shown), plan.index)
    wealth = claims.wealth[unwanted, :, claims.aims[unwanted]].min(axis=1)
    is_poor = wealth < tuning.WORTH_KEEPING * claims.refunds(unwanted)
    claims.close(unwanted[is_poor | (state.idle[unwanted] >= tuning.IDLE_HEATS)])

    # A claim's share is in proportion to what a unit of log evidence costs it, and falls with doubts about it.
    lead, error = leads(beliefs, wanted.rivals, wanted.members)
    room = claims.aim * wanted.levels[:, None] - lead
    effect = hoped_for(room, error) / deviations(beliefs, beliefs.noise_of(wanted, plan.index))
    chance = np.where(wanted.objectives, ndtr(room / (error + TINY)), 1).prod(axis=1)
    weights = (size_for_evidence(effect, 1) * wanted.objectives).max(axis=1) * np.maximum(
        chance**2, tuning.LEAST_WEIGHT
    )
    index = plan.index.copy()
    index[runs & (index < 0)] = claims.open(wanted.take(runs & (index < 0)))
    is_funded = index >= 0
    is_funded[is_funded] = claims.is_open[index[is_funded]]
    is_funded &= runs
    weights *= is_funded
    funds = claims.purse + claims.refunds(index[is_funded]).sum()
    funds *= tuning.SHARE_AT_STAKE_IF_SCOUTING if is_scouting else tuning.SHARE_AT_STAKE
    shares, funded = funds * weights / (weights.sum() + TINY), index[is_funded]
    lacking = np.maximum(shares[is_funded] - claims.wealth[funded, :, claims.aims[funded]].min(axis=1), 0)
    claims.deposit(funded, lacking * min(1, tuning.SHARE_AT_STAKE * claims.purse / (lacking.sum() + TINY)))
    return index[runs]


def bet(state: State, compared: Ints, systems: Ints, reply: Reply, is_last: bool) -> None:
    """By the beliefs from before the heat, as it must be. Claims that are then shown give their deposits back."""
    claims, beliefs = state.claims, state.beliefs
    starts, count = np.zeros((2, len(state.field)), np.int64)
    starts[systems], count[systems] = np.cumsum(reply.count) - reply.count, reply.count
    own = claims.of.take(compared)
    # In a heat that was cut short, a rival may have got ahead of its member.
    n, is_new = np.minimum(count[own.rivals], count[own.members]), compared >= len(beliefs.pairs)
    levels = np.where(is_new & (own.levels == DOMINATED), DOMINATED, claims.aims[compared])
    wealth = claims.wealth[compared, :, levels]
    rows, columns = np.nonzero((wealth < 1) & (wealth > 0) & (claims.is_open[compared] & (n > 1))[:, None])
    if not len(rows):
        return
    values, differences = reply.objectives / state.deltas, Moments.empty(len(rows))
    groups = own.members[rows] * len(state.deltas) + columns
    for group in np.unique(groups).tolist():
        member, column = divmod(group, len(state.deltas))
        some = np.flatnonzero(groups == group)
        size, slopes = n[rows[some]], np.full(len(some), beliefs.correlations[column])
        rivals = values[positions(starts[own.rivals[rows[some]]], size), column]
        block = block_differences(rivals, size, values[starts[member] :][: count[member], column], slopes)
        differences.n[some], differences.mean[some], differences.squares[some] = size, block.mean, block.squares
    lead, error = leads(beliefs, own.rivals, own.members)
    lengths = count[own.members] // np.maximum(n, 1)
    deviation = deviations(beliefs, beliefs.noise_of(own, compared), np.maximum(lengths, 1)[:, None])
    effects = (hoped_for(claims.levels[levels, None] - lead, error) / deviation)[rows, columns]
    scores = np.full(len(rows), np.inf) if is_last else expected_score(effects, n[rows])  # then it is all or nothing
    bets = Bets.placed(scores, -np.log(wealth[rows, columns]))
    claims.bet(compared[rows], columns, differences, bets)
    claims.close(np.flatnonzero(claims.is_open & (claims.bounds <= claims.of.is_cover * COVERED)))
