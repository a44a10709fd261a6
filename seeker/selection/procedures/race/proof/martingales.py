"""For each system, a test martingale against its being the best. docs/guarantee.md has the proof.

A *gap* is how much better than the champion that system is supposed to be. The evidence rises with the gap.
"""

import math

import numpy as np

from seeker.stats.betting import Bets, normal_scores
from seeker.stats.moments import TINY, Floats, Ints, Moments, positions

# In deltas: the gaps at which evidence is carried over to a new champion. It is rounded down to these.
_NEAR, _FAR = np.arange(48) / 32, 1.5 * 1.15 ** np.arange(24)
_GAPS = np.r_[_NEAR, _FAR]
_GAPS_OF_EITHER_SIGN = np.r_[-np.inf, -_GAPS[:0:-4], _GAPS]
# 0 rules a system out and 1 settles it. The wider ones are for a race that stops early.
_STATED = _GAPS[[0, 32, 36, 40, 48, 50, 53, 57, 62, 68]]
# The bets that a rival may place on a link. The last four risk little, and still rule out a far worse new champion.
_LINK_SLOPES = np.r_[np.geomspace(0.05, 3, 12), 1, 3, 1, 3]
_LINK_STAKES = np.r_[np.full(12, np.inf), 0.04, 0.04, 0.15, 0.15]
_MOST_FROM_A_LINK = 30.0
_ROWS_AT_ONCE = 200
_STEP_OF_AIM, _FINEST_AIM = 1.12, 4 / 32  # the second is in the deltas that the race began with


class Martingales:
    def __init__(self, systems: int, delta: float, alpha: float, best_may_trail: bool) -> None:
        """Under constraints the best may trail a champion, which need not have its tolerance to spare."""
        self.goal, self._delta, self._best_may_trail = -math.log(alpha), delta, best_may_trail
        self._gaps = delta * (_GAPS_OF_EITHER_SIGN if best_may_trail else _GAPS)
        self._stated, self._finest_aim = delta * _STATED, delta * _FINEST_AIM
        self._evidence = np.zeros((len(_STATED), systems))  # its logarithm
        self._carried: dict[int, Floats] = {}  # from earlier champions, at each of the gaps
        self._blocks: list[tuple[Ints, Moments, Bets]] = []

    @property
    def at_zero(self) -> Floats:
        return self._evidence[0, :]

    @property
    def at_delta(self) -> Floats:
        return self._evidence[1, :]

    @property
    def has_bets(self) -> bool:
        return bool(self._blocks or self._carried)

    @property
    def most_gaps(self) -> Floats:
        """For each system, the least gap that the evidence rules out; minus infinity if it is not the best at all."""
        reached = self._evidence >= self.goal
        gaps: Floats = np.where(reached, np.r_[-np.inf, self._stated[1:]][:, None], np.inf).min(axis=0)
        return gaps

    def add(self, rivals: Ints, differences: Moments, bets: Bets) -> None:
        self._blocks.append((rivals, differences, bets))
        self._evidence[:, rivals] += _log_payoffs(differences, bets, self._stated[:, None])

    def next_aim(self, wider: bool, finest: float) -> float | None:
        aims = self._gaps[self._gaps >= max(finest, self._finest_aim)]
        if wider:
            return next(map(float, aims[aims >= _STEP_OF_AIM * self._delta]), None)
        tighter = aims[aims < self._delta]
        return float(tighter[tighter <= self._delta / _STEP_OF_AIM].max(initial=tighter[0])) if len(tighter) else None

    def aim_at(self, delta: float, champion: int) -> None:
        """It must be one of the gaps. The bets that were placed stand, and are read at other gaps."""
        columns = np.minimum(np.searchsorted(self._gaps, delta * _STATED), len(self._gaps) - 1)
        self._delta, self._stated = delta, self._gaps[columns]
        rows, curves = self._curves(champion, columns)
        self._evidence[:, rows] = curves.T

    def change_champion(
        self, old: int, new: int, link: Moments | None, expected: float = 0.0, error: float = 1.0
    ) -> None:
        """Restate the evidence in gaps from the new champion, for the old gap that makes it least.

        `link` is a fresh block of the old champion's values less the new one's. A bet on it pays where the old gap
        is small and the new one large. Its `expected` mean and standard `error` come from earlier data.
        """
        rows, curves = self._curves(old, np.arange(len(self._gaps)))
        curves[np.ix_(rows == old, self._gaps != 0)] = np.inf  # it has no gap from itself
        carried = np.repeat(curves.min(axis=1, keepdims=True), len(self._gaps), axis=1)
        if link is not None:
            hoped, paid = self._link_payoffs(link, expected, error)
            for start in range(0, len(rows), _ROWS_AT_ONCE):
                some = slice(start, start + _ROWS_AT_ONCE)
                gains = (curves[some, None, :] + hoped).min(axis=2)
                linked = (curves[some, None, :] + paid[gains.argmax(axis=1)]).min(axis=2)
                worthwhile = (gains.max(axis=1) > carried[some, 0]) & (rows[some] != new)
                carried[some][worthwhile] = linked[worthwhile]
        self._evidence[1:] = self.at_zero
        self._evidence[:, rows] = carried[:, np.searchsorted(self._gaps, self._stated)].T
        self._carried, self._blocks = dict(zip(rows.tolist(), carried, strict=True)), []

    def _curves(self, champion: int, columns: Ints) -> tuple[Ints, Floats]:
        """The systems whose evidence depends on the champion, and that evidence at these of the gaps."""
        rows = np.unique(np.concatenate([[champion, *self._carried], *(rivals for rivals, _, _ in self._blocks)]))
        if not self._best_may_trail:  # then ruled out is ruled out for good
            rows = rows[self.at_zero[rows] < self.goal]
        nothing = np.zeros(len(self._gaps))
        curves = np.array([self._carried.get(row, nothing) for row in rows.tolist()]).reshape(-1, len(self._gaps))
        curves = curves[:, columns]
        for rivals, differences, bets in self._blocks:
            kept = np.isin(rivals, rows)
            payoffs = _log_payoffs(differences.take(kept), bets.take(kept), self._gaps[columns, None])
            curves[np.searchsorted(rows, rivals[kept])] += payoffs.T
        return rows, curves

    def _link_payoffs(self, link: Moments, expected: float, error: float) -> tuple[Floats, Floats]:
        """As expected at a new gap of delta, by bet and old gap; and as paid, by bet, new gap and old gap."""
        ends = np.r_[self._gaps[1:], np.finfo(float).max]  # an old gap counts for all up to the next
        bets = Bets.placed(_LINK_SLOPES, np.full(len(_LINK_SLOPES), _MOST_FROM_A_LINK), _LINK_STAKES)
        with np.errstate(over="ignore"):
            hoped = bets.log_payoffs((self._delta - ends[:, None] - expected) / error).T
            t = (self._gaps[:, None] - ends - link.mean) / np.maximum(np.sqrt(link.variance / link.n), TINY)
        return hoped, bets.log_payoffs(normal_scores(t, link.n)[..., None]).transpose(2, 0, 1)


def _log_payoffs(differences: Moments, bets: Bets, gap: Floats | float) -> Floats:
    with np.errstate(over="ignore"):
        t = (gap - differences.mean) / np.maximum(np.sqrt(differences.variance / differences.n), TINY)
    return bets.log_payoffs(normal_scores(t, differences.n))


def block_differences(values: Floats, count: Ints, champions: Floats, slopes: Floats) -> Moments:
    """Of each rival from the champion. They are independent, and their mean is the true difference whatever the slope.

    Beside the value on its own seed, each difference has a group of the champion's further values to itself. Their
    average takes the place of the champion's noise that the rival does not share.
    """
    position, n = positions(np.zeros_like(count), count), np.repeat(count, count)
    further = len(champions) // n - 1
    first, centred = n + position * further, champions - champions[0]
    totals = np.concatenate(([0], np.cumsum(centred)))
    own = centred[position]
    average = (own + totals[first + further] - totals[first]) / (further + 1)
    return Moments.of(values - champions[position] + (1 - np.repeat(slopes, count)) * (own - average), count)
