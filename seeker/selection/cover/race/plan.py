"""The short list as it now seems best, and the claims that it still lacks. No choice here can break the guarantee."""

import math

import numpy as np

from seeker.selection.cover.race import tuning
from seeker.selection.cover.race.claims import AIMED, COVERED, DOMINATED, Wanted
from seeker.selection.cover.race.costs import OUT_OF_REACH, ROUNDING, leads, near_the_front, sizes, spaced
from seeker.selection.cover.race.short_list import Prices, cheapest_members
from seeker.selection.cover.race.state import State
from seeker.stats.moments import TINY, Floats, Ints
from seeker.stats.normality import FEWEST_TO_TRUST

_EVIDENCE_FOR_THE_SAFEGUARDS = 2.0  # what a claim that they hold back is taken to lack
_THOROUGH_HEATS = 6
_UNDECIDED = 4  # times its runs so far: a system that looks feasible, but not yet enough to be a member


class Plan:
    def __init__(self, state: State) -> None:
        self._state, self._beliefs, claims, feasibility = state, state.beliefs, state.claims, state.feasibility
        self._usable = claims.is_open | claims.is_shown
        is_dominated = state.dominators(state.bounds) >= 0
        rows = np.flatnonzero(state.needs_a_cover & ~is_dominated)
        self._candidates = candidates = np.union1d(
            near_the_front(self._beliefs.means, rows[feasibility.promising[rows]]),
            state.members[feasibility.promising[state.members] & state.needs_a_cover[state.members]],
        )
        self._usual_missing = -math.log(state.alpha) + tuning.FOR_SHARING_IT
        covering, by_claim = self._covering(rows)
        separating, by_objective, by_separation = self._separating()

        undecided = np.where(feasibility.promising, OUT_OF_REACH, _UNDECIDED * (self._beliefs.fresh + FEWEST_TO_TRUST))
        otherwise = np.where(np.isfinite(feasibility.to_dismiss), feasibility.to_dismiss, undecided)
        otherwise = np.where(feasibility.passed, OUT_OF_REACH, np.minimum(otherwise, OUT_OF_REACH))[rows]
        self.lacking = np.maximum(state.fewest_runs - self._beliefs.fresh, 0)  # by each system, to be a member
        self.lacking = np.where(feasibility.passed, self.lacking, np.maximum(self.lacking, feasibility.next_blocks()))
        together = np.maximum(np.maximum(separating, separating.T) - tuning.FREE_FOR_MEMBERS, 0)
        chosen = self._choose(Prices(covering, otherwise, self.lacking[candidates].astype(float), together))
        self.members: Ints = candidates[chosen]

        options = np.column_stack((covering[:, chosen], otherwise))
        best, needs = options.argmin(axis=1), options.min(axis=1)
        self.to_dismiss: Ints = rows[(best == len(chosen))]
        own = np.flatnonzero((best < len(chosen)) & (needs > 0))
        first, second = (chosen[each] for each in np.nonzero(separating[np.ix_(chosen, chosen)]))
        self.index: Ints = np.r_[by_claim[own, chosen[best[own]]], by_separation[first, second]]  # -1 if not yet open
        self.needs: Floats = np.r_[needs[own], separating[first, second]]
        self.wanted = self._wanted(
            np.r_[rows[own], candidates[first]], np.r_[self.members[best[own]], candidates[second]],
            by_objective[first, second],
        )  # fmt: skip
        self.remaining = float(np.minimum(needs, OUT_OF_REACH).sum() + self._runs_of_members())

    @property
    def is_complete(self) -> bool:
        return not (len(self.needs) or len(self.to_dismiss) or self.lacking[self.members].any())

    def _choose(self, prices: Prices) -> Ints:
        state, candidates = self._state, self._candidates
        if not len(candidates):
            return candidates
        start = np.flatnonzero(np.isin(candidates, state.members))
        if not len(start):
            start = np.searchsorted(candidates, spaced(self._beliefs.means, candidates, tuning.NEAR_THE_FRONT))
            start = cheapest_members(prices, start, thorough=False)
        usual = np.minimum(prices.covering.min(axis=1), prices.otherwise)  # with every candidate as a member
        whole = self._beliefs.fresh.sum() + min(prices.of(start), 2 * usual.sum() + FEWEST_TO_TRUST * len(candidates))
        share = tuning.SHARE_FOR_A_MEMBER / math.sqrt(1 + len(start) / tuning.LONG_LIST)
        fee = tuning.PRICE_OF_A_MEMBER + share * whole
        with_fees = Prices(prices.covering, prices.otherwise, prices.joining + fee, prices.together)
        return np.sort(cheapest_members(with_fees, start, thorough=state.heats < _THOROUGH_HEATS))

    def _covering(self, rows: Ints) -> tuple[Floats, Ints]:
        """The cost of each row's claim on each candidate, and the index of that claim."""
        fresh = self._sizes(rows[:, None], self._candidates[None, :], self._state.claims.aim).max(axis=2)
        state, held = self._state, np.zeros(len(self._state.field))  # another member would not satisfy the safeguards
        np.maximum.at(held, state.claims.of.rivals, (state.fewest_pairs - self._beliefs.pairs) * (state.idle < 2))
        fresh = tuning.PRICE_OF_A_NEW_CLAIM * fresh + held[rows, None]
        costs, index = self._with_known_claims(fresh, rows, is_cover=True)
        costs[rows[:, None] == self._candidates] = 0
        return costs, index

    def _separating(self) -> tuple[Floats, Ints, Ints]:
        """The cost of showing that one candidate does not beat another, the objective to do it by, and the claim."""
        candidates = self._candidates
        by_objective = self._sizes(candidates[:, None], candidates[None, :], DOMINATED)
        costs, index = self._with_known_claims(by_objective.min(axis=2), candidates, is_cover=False)
        np.fill_diagonal(costs, 0)
        return costs, by_objective.argmin(axis=2), index

    def _sizes(self, rivals: Ints, members: Ints, level: float) -> Floats:
        beliefs = self._beliefs
        lead, error = leads(beliefs, rivals, members)
        noise = (beliefs.noise[rivals] + beliefs.noise[members]) / 2
        return sizes(beliefs, level - lead, error, noise, self._usual_missing)

    def _with_known_claims(self, costs: Floats, rivals: Ints, is_cover: bool) -> tuple[Floats, Ints]:
        state, claims, candidates = self._state, self._state.claims, self._candidates
        known = self._usable & (claims.of.is_cover == is_cover)
        known = np.flatnonzero(known & np.isin(claims.of.rivals, rivals) & np.isin(claims.of.members, candidates))
        own, level = claims.of.take(known), AIMED if is_cover else DOMINATED
        missing = np.minimum(-np.log(claims.wealth[known, :, level] + TINY), self._usual_missing)
        is_held = state.is_held[known, None] & own.objectives
        missing = np.where(is_held, np.maximum(missing, _EVIDENCE_FOR_THE_SAFEGUARDS), np.maximum(missing, 0))
        lead, error = leads(self._beliefs, own.rivals, own.members)
        needs = sizes(self._beliefs, claims.levels[level] - lead, error, self._beliefs.noise_of(own, known), missing)
        needs = (needs * (own.objectives | (is_cover & self._beliefs.exact))).max(axis=1, initial=0)
        needs = np.maximum(needs, state.fewest_pairs[known] - self._beliefs.pairs[known])
        places, index = (
            (np.searchsorted(rivals, own.rivals), np.searchsorted(candidates, own.members)),
            np.full(costs.shape, -1),
        )
        if not is_cover:  # another objective may have come to serve better
            kept = needs <= 2 * costs[places]
            places, needs, known = (places[0][kept], places[1][kept]), needs[kept], known[kept]
        costs[places], index[places] = needs, known
        return costs, index

    def _wanted(self, rivals: Ints, members: Ints, separating_by: Ints) -> Wanted:
        """The covers come first."""
        beliefs, covers = self._beliefs, len(rivals) - len(separating_by)
        is_cover = np.arange(len(rivals)) < covers
        objectives = np.vstack(
            (np.tile(~beliefs.exact, (covers, 1)), np.eye(len(beliefs.exact), dtype=bool)[separating_by])
        )
        to_dominate = self._sizes(rivals, members, DOMINATED).max(axis=1)
        is_behind = ((beliefs.means[rivals] - beliefs.means[members]) <= ROUNDING).all(axis=1)
        is_far = is_behind & (to_dominate <= self.needs + tuning.AS_CHEAP)
        wanted = Wanted(rivals, members, np.where(is_cover & ~is_far, COVERED, DOMINATED), objectives, is_cover)
        known = self.index >= 0
        for column, stored in zip(vars(wanted).values(), vars(self._state.claims.of).values(), strict=True):
            column[known] = stored[self.index[known]]
        return wanted

    def _runs_of_members(self) -> float:
        squares = np.bincount(self.wanted.members, self.needs**2, len(self.lacking))
        return float(np.maximum(np.sqrt(squares), self.lacking)[self.members].sum())
