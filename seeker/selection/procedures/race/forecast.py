"""What the rivals are likely to need, and what to bet on them."""

from functools import cached_property

import numpy as np

from seeker.selection.procedures.race import tuning
from seeker.selection.procedures.race.standings import Standings
from seeker.stats.betting import Bets, expected_score, size_for_evidence
from seeker.stats.moments import TINY, Bools, Floats, Ints
from seeker.stats.shrinkage import posterior

_SURE = 4.0  # standard errors
_OUT_OF_REACH = 25.0  # deltas behind; such a system says nothing about the leading ones
_RESOLUTION = 0.4  # in deltas: the unit of the grid of possible leads
_MOST_SHRUNK = 3.0  # standard errors: the best may stand alone, where the others say that no one does
_MOST_LEFTOVER = 2.5  # times a rival's residual variance, when the champion's size is chosen
_NEGLIGIBLE = 1e-9  # in deltas, in place of no noise at all
_TYPICAL_EVIDENCE = 3.0

# The safeguards' bound. Its width falls a little faster than 1 / sqrt(n).
_BOUNDS_LEAST_ROOM, _BOUNDS_POWER, _MOST_TOO_WIDE = 0.3, 1.3, 1e6


class Forecast:
    def __init__(self, standings: Standings, champion: int, delta: float, to_dismiss: Floats) -> None:
        """`to_dismiss` is what it would take to settle each system by its constraints."""
        self._standings, self._delta, self._to_dismiss = standings, delta, to_dismiss
        comparison = self._comparison = standings.comparison
        variance = comparison.residual_variance + tuning.CHAMPIONS_NOISE * comparison.leftover_variance
        self.deviation: Floats = np.sqrt(variance) + _NEGLIGIBLE * delta
        # The champion's lead over each system without the luck of either, and the room that a bet can count on.
        self.lead, self.error = comparison.lead.copy(), comparison.error.copy()
        self.room: Floats = np.maximum(standings.limit + self.lead, tuning.LEAST_ROOM * delta)
        self._shrink(champion)
        self.needs = self._needs(self.room)
        # No comparison settles a rival that leads by delta, though its bets must hope for some room.
        at_best = np.maximum(standings.limit + self.lead + self.error, tuning.LEAST_ROOM_COMPARED * delta)
        self.by_constraints: Bools = to_dismiss < np.maximum(self.needs, self._needs(at_best))

    def _shrink(self, champion: int) -> None:
        comparison, delta = self._comparison, self._delta
        near = np.flatnonzero(self.lead - _SURE * self.error < _OUT_OF_REACH * delta)
        own = comparison.leftover_variance + np.clip(comparison.slope, 0, 1) * comparison.residual_variance / 2
        self.error[champion] = np.sqrt(np.median(own[comparison.leaders]) / comparison.champions_size)
        leads, chances = posterior(self.lead[near], self.error[near], _RESOLUTION * delta)
        means = (leads * chances).sum(axis=1)
        luck = float(np.clip(means[np.searchsorted(near, champion)], 0, _MOST_SHRUNK * self.error[champion]))
        self.lead[near] = np.minimum(means, self.lead[near] + _MOST_SHRUNK * self.error[near]) - luck
        self.error[near] = np.sqrt(((leads - means[:, None]) ** 2 * chances).sum(axis=1))
        rooms = np.maximum(self._standings.limit[near, None] + leads - luck, tuning.LEAST_ROOM * delta)
        costs = size_for_evidence(rooms / self.deviation[near, None], _TYPICAL_EVIDENCE)
        weights = chances * costs**tuning.WEIGHT_OF_COST
        self.room[near] = (weights * rooms).sum(axis=1) / weights.sum(axis=1)

    def _needs(self, room: Floats) -> Floats:
        """Further replications, for both the proof and the safeguards."""
        standings, comparison = self._standings, self._comparison
        for_proof = np.where(standings.missing > 0, size_for_evidence(room / self.deviation, standings.missing), 0)
        allowed = np.maximum(standings.limit + comparison.lead, np.minimum(room, _BOUNDS_LEAST_ROOM * self._delta))
        too_wide = np.minimum(standings.safeguards.rivals_width / allowed, _MOST_TOO_WIDE)
        for_safeguards = comparison.n * (too_wide**_BOUNDS_POWER - 1)
        return np.where(standings.open, np.maximum(np.maximum(for_proof, for_safeguards), 1), 0)

    @cached_property
    def remaining(self) -> float:
        return self.cost(advantage=0.0)

    def cost(self, advantage: float) -> float:
        """Of the rest of the race, with a champion that is so much better than this one."""
        leads = self.lead + advantage - tuning.DOUBT * np.minimum(self.error, self._delta)
        needs = self._needs(np.maximum(self._standings.limit + leads, tuning.LEAST_ROOM_COMPARED * self._delta))
        needs = np.minimum(needs, self._to_dismiss)
        return float(needs.sum() + max(self.champions_size(needs), self._standings.champion_lacks))

    @np.errstate(over="ignore")  # the ratios are capped
    def champions_size(self, sizes: Floats) -> float:
        """The root of the sum of squares, as in Dunnett's allocation, less where the noise is shared."""
        ratios = self._comparison.leftover_variance / (self._comparison.residual_variance + TINY)
        precise = np.sqrt(sizes**2 @ np.minimum(ratios, _MOST_LEFTOVER))
        return float(max(sizes.max(), precise))

    def cost_of_evidence(self, advantage: float) -> Floats:
        """In replications for each unit of log evidence, against a champion that is so much better."""
        room: Floats = np.maximum(self._delta + self.lead + advantage, self._delta)
        return 2 * self.deviation**2 / room**2

    def bets(self, rivals: Ints, count: Ints, champions_count: int) -> Bets:
        comparison = self._comparison
        leftover = comparison.leftover_variance[rivals] / (champions_count // count)
        deviation = np.sqrt(comparison.residual_variance[rivals] + leftover) + _NEGLIGIBLE * self._delta
        scores = expected_score(self.room[rivals] / deviation, count)
        return Bets.placed(scores, self._standings.missing[rivals])
