"""Dividing a round among the members."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from seeker.search.metamodel.model import Metamodel
from seeker.study.space import Point


class Member(Protocol):
    weight: float  # its share of a round, beside the others'

    def propose(self, count: int, n: int, taken: list[Point]) -> list[Point]:
        """Systems to run n times each, besides those already taken for the round."""


def share_round(
    team: Sequence[Member], model: Metamodel, rng: np.random.Generator, taken: list[Point], count: int, n: int
) -> list[Point]:
    """Those already taken, and up to so many more. What one member leaves unused passes to the next."""
    weights = np.array([member.weight for member in team])
    quotas = rng.multinomial(count, weights / weights.sum())
    for member, goal in zip(team, (len(taken) + np.cumsum(quotas)).tolist(), strict=True):
        offered = member.propose(goal - len(taken), n, taken) if goal > len(taken) else []
        costly = model.costly_to_select(offered)
        taken = taken + [point for point, skip in zip(offered, costly, strict=True) if not (skip or point in taken)]
    return taken
