"""All that the race for a cover knows."""

from functools import cached_property

import numpy as np

from seeker.rounds import Reply
from seeker.selection.cover.race.beliefs import Beliefs
from seeker.selection.cover.race.claims import DOMINATED, Claims
from seeker.selection.cover.race.tuning import WIDEST_AIM
from seeker.selection.field import Field
from seeker.selection.procedures.race.proof.feasibility_bounds import SHARE_OF_ALPHA, FeasibilityBounds
from seeker.stats.common_seeds import Runs
from seeker.stats.fronts import FrontAppraisal, undominated
from seeker.stats.moments import Bools, Floats, Ints, positions
from seeker.stats.normality import FEWEST_TO_TRUST


class State:
    def __init__(self, field: Field, prior: FrontAppraisal, deltas: Floats) -> None:
        self.field, self.deltas = field, deltas
        exact = np.array([aim.exact for aim in field.aims])
        self.alpha = field.alpha * (1 - 2 * SHARE_OF_ALPHA * bool(field.limits))
        self.claims, self.beliefs = Claims(len(deltas), self.alpha), Beliefs(prior, deltas, exact)
        order = np.lexsort((~undominated(prior.means), (prior.excess > 0).any(axis=1)))
        self.feasibility = FeasibilityBounds(field, order, covers_many=True)
        self.lists = [np.empty(0, np.int64)]  # each choice of members that differed from the last
        # Under a cap: the members of the best statement so far, and the widest aim that would improve on it.
        self.secured, self.widest_aim = self.lists[0], WIDEST_AIM
        # What the safeguards ask for: each system's fresh runs if it is a member, and each claim's pairs.
        self.fewest_runs = np.full(len(field), 0 if exact.all() else FEWEST_TO_TRUST)
        self.fewest_pairs = np.empty(0, np.int64)
        self.floors = np.empty(0)  # of each claim: the lowest level that they have allowed
        self.idle = np.empty(0, np.int64)  # of each claim: heats since it was last wanted
        self._heats: list[tuple[Ints, Reply]] = []

    @property
    def heats(self) -> int:
        return len(self._heats)

    @property
    def members(self) -> Ints:
        return self.lists[-1]

    def adopt(self, members: Ints) -> None:
        if not np.array_equal(members, self.members):
            self.lists.append(members)

    def add(self, systems: Ints, reply: Reply, compared: Ints) -> None:
        """After the bets on it."""
        self._heats.append((systems, reply))
        self.beliefs.add(systems, reply.count, reply.objectives / self.deltas, self.claims.of, compared)
        if reply.excess is not None:
            self.feasibility.add(systems, reply.count, reply.excess)
        more = (0, len(self.claims) - len(self.idle))
        self.fewest_pairs, self.idle = np.pad(self.fewest_pairs, more), np.pad(self.idle, more) + 1
        self.floors = np.pad(self.floors, more)
        self.idle[compared] = 0
        self.__dict__.pop("fresh_runs", None)

    @property
    def is_held(self) -> Bools:
        """Of each claim: whether it waits for more runs, although it may be proved."""
        return self.beliefs.pairs < self.fewest_pairs

    @property
    def bounds(self) -> Floats:
        """Of each claim, as far as it is proved and the safeguards have not objected."""
        floors = np.minimum(self.floors, self.claims.levels[self.claims.aims])  # one from a wider aim is judged anew
        return np.where(self.is_held, np.inf, np.maximum(self.claims.bounds, floors))

    def dominators(self, bounds: Floats) -> Ints:
        """For each system, the claim that shows it to be matched or beaten in every objective; -1 if none does.

        It then needs no cover of its own. Requiring a rise in the sum of the means rules out any circle.
        """
        of, totals = self.claims.of, self.beliefs.means.sum(axis=1)
        usable = of.is_cover & (bounds <= DOMINATED) & (totals[of.members] > totals[of.rivals])
        usable = np.flatnonzero(usable & self.needs_a_cover[of.members])
        claims = np.full(len(self.field), -1)
        claims[of.rivals[usable]] = usable
        return claims

    @property
    def needs_a_cover(self) -> Bools:
        return ~self.feasibility.dismissed | self.feasibility.passed

    @cached_property
    def fresh_runs(self) -> Runs:
        """Their seeds are numbered on from the search's."""
        owners, seeds, values = [np.empty(0, np.int64)], [np.empty(0, np.int64)], [np.empty((0, len(self.deltas)))]
        first = int(self.field.runs.seeds.max(initial=0)) + 1
        for systems, reply in self._heats:
            owners.append(np.repeat(systems, reply.count))
            seeds.append(positions(np.full(len(systems), first), reply.count))
            values.append(reply.objectives)
            first += int(reply.count.max(initial=0))
        order = np.argsort(np.concatenate(owners), kind="stable")
        table = np.concatenate(values)[order]
        return Runs(self.beliefs.fresh, table[:, 0], np.concatenate(seeds)[order], others=table[:, 1:])
