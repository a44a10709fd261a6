"""What a selection may still draw, and what it has drawn. What is stored costs nothing."""

import math
from collections.abc import Generator
from dataclasses import replace

import numpy as np

from seeker.rounds import Reply, Round
from seeker.selection.bounded.terms import Terms
from seeker.selection.field import CONFIRMATION, FALLBACK
from seeker.stats.moments import Ints

_LEAST_SHARE_OF_TIME = 0.12
_FEW = 50  # replications


class Allowance:
    def __init__(self, terms: Terms) -> None:
        self.left = math.inf  # under a time limit, an estimate
        self.spent = 0.0  # a share
        self.trips = math.inf
        self._is_timed, self._kept, self._kept_share = terms.is_timed, 0.0, 0.0
        self._drawn = {stream: ends.copy() for stream, ends in terms.drawn.items()}

    def keep_back(self, replications: float) -> None:
        """A pace can mislead, so under a time limit a share of the time is kept too."""
        self._kept = replications
        share = min(max(replications / max(self.left, 1), _LEAST_SHARE_OF_TIME), 1)
        self._kept_share = (1 - self.spent) * share if self._is_timed and replications else 0.0

    @property
    def spare(self) -> float:
        """What is left beyond that."""
        by_share = self.left * (1 - self._kept_share / (1 - self.spent)) if self.spent < 1 - self._kept_share else 0
        return max(by_share if self._is_timed else self.left - self._kept, 0)

    @property
    def for_one_round(self) -> float:
        """So that one that is slower than expected does not use up what is kept back."""
        return self.spare / 2 if self._is_timed and self.spare > _FEW else self.spare

    @property
    def for_a_fallback(self) -> float:
        return self.left + int(self.drawn_on(FALLBACK).sum())

    def read(self) -> Generator[Round, Reply, None]:
        yield from self.spend(Round([], np.array(0), np.array(0), divisible=True))

    def spend(self, request: Round) -> Generator[Round, Reply, Reply]:
        reply = yield request
        self.spent, self.trips = reply.budget.spent, reply.budget.trips
        self.left = reply.budget.left if self.trips > 0 else 0
        if len(request.systems):
            systems = np.asarray(request.systems, np.int64)
            drawn = self._drawn[request.stream] = self.drawn_on(request.stream, int(systems.max()) + 1)
            drawn[systems] = np.maximum(drawn[systems], request.first + reply.count)
        return reply

    def drawn_on(self, stream: str, systems: int = 0) -> Ints:
        """By system, for at least so many."""
        drawn = self._drawn.get(stream, np.zeros(0, np.int64))
        return np.pad(drawn, (0, max(systems - len(drawn), 0)))

    @property
    def drawn_to_choose(self) -> int:
        """By the procedure itself."""
        return sum(int(ends.sum()) for stream, ends in self._drawn.items() if stream not in (CONFIRMATION, FALLBACK))

    def cost(self, request: Round) -> int:
        return int((request.count - self._stored(request)).sum())

    def cut_down(self, request: Round, most: float) -> Round:
        """Every system's new replications in the same proportion."""
        if (cost := self.cost(request)) <= max(most, 0):
            return request
        stored = self._stored(request)
        totals = np.cumsum(request.count - stored) * int(most) // cost  # rounded together, so that none is left over
        return replace(request, count=stored + np.diff(totals, prepend=0))

    def affordable(self, stream: str, systems: Ints, keeping: int = 0) -> float:
        """The most replications that each of these can be brought to, while so many are kept back."""
        drawn = np.sort(self.drawn_on(stream, int(systems.max()) + 1)[systems])
        levels = (max(self.left - keeping, 0) + np.cumsum(drawn)) / np.arange(1, len(drawn) + 1)
        return float(np.floor(levels.min()))

    def _stored(self, request: Round) -> Ints:
        systems = np.asarray(request.systems, np.int64)
        drawn = self.drawn_on(request.stream, int(systems.max(initial=0)) + 1)[systems]
        stored: Ints = np.clip(drawn - request.first, 0, request.count)
        return stored
