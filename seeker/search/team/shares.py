"""Dividing a round among the members, by how their proposals have turned out."""

from typing import Protocol

import numpy as np

from seeker.search.metamodel.model import Metamodel
from seeker.stats.moments import Floats
from seeker.study.space import Point

_ELITE = 8  # a proposal is a hit if it then ranks among so many
_MEMORY = 0.8  # the weight that a round's record keeps in each next one; less adapts sooner, and is noisier
_FIRST_TRIES = 4.0  # that each member is credited with, of which one was a hit
_LENT_HITS = 0.05  # in one more try, so that no member's chance falls to nothing


class Member(Protocol):
    least_share: float  # of a round, whatever its record

    def propose(self, count: int, n: int, taken: list[Point]) -> list[Point]:
        """Systems to run n times each, besides those already taken for the round."""


class Team:
    def __init__(self, members: list[Member], model: Metamodel, rng: np.random.Generator) -> None:
        self._members, self._model, self._rng = members, model, rng
        self._least = np.array([member.least_share for member in members])
        self._hits, self._tries = np.ones(len(members)), np.full(len(members), _FIRST_TRIES)
        self._proposals: list[list[Point]] = []  # of the last round, by member

    def share_round(self, count: int, n: int, taken: list[Point]) -> list[Point]:
        """Up to so many more systems. What one member leaves unused passes to the next."""
        quotas = self._rng.multinomial(count, self._shares())
        self._proposals, added = [], list[Point]()
        for member, owed in zip(self._members, np.cumsum(quotas).tolist(), strict=True):
            chosen = taken + added
            offered = member.propose(owed - len(added), n, chosen) if owed > len(added) else []
            costly = self._model.costly_to_select(offered)
            self._proposals.append([x for x, skip in zip(offered, costly, strict=True) if not (skip or x in chosen)])
            added += self._proposals[-1]
        return added

    def _shares(self) -> Floats:
        elite = set(self._model.ranked[:_ELITE])
        for index, own in enumerate(self._proposals):
            self._hits[index] = _MEMORY * self._hits[index] + len(set(own) & elite)
            self._tries[index] = _MEMORY * self._tries[index] + len(own)
        success = (self._hits + _LENT_HITS) / (self._tries + 1)
        shares: Floats = self._least + (1 - self._least.sum()) * success / success.sum()
        return shares
