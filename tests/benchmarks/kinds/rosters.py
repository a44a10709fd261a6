"""How to spread a total of staff over a day. In one family the periods are independent, in the other work is left."""

import numpy as np

from tests.benchmarks.kinds.normal_loss import positive_part
from tests.benchmarks.kinds.problem import Problem

FEWEST, MOST = 1, 20  # in a period


class Roster(Problem):
    relation: str  # of the sum to the total

    def __init__(self, rng, size, cover):
        """`cover` is the staff for each unit of load."""
        day = (np.arange(size) + 0.5) / size
        peaks = [
            rng.uniform(6, 11) * np.exp(-(((day - rng.uniform(*between)) / rng.uniform(0.09, 0.16)) ** 2))
            for between in ((0.25, 0.42), (0.62, 0.8))
        ]
        self.loads = (rng.uniform(1.5, 3) + sum(peaks)) * rng.lognormal(0, 0.1, size)  # in staff
        self.size, self.total = size, round(cover * float(self.loads.sum()))
        self._periods = [f"staff{period}" for period in range(size)]

    def forms(self):
        return {"staff": {"min": FEWEST, "max": MOST, "size": self.size}}, [f"sum(staff) {self.relation} {self.total}"]

    def hand_forms(self):
        variables = {period: {"min": FEWEST, "max": MOST} for period in self._periods}
        return variables, [f"{' + '.join(variables)} {self.relation} {self.total}"]

    def from_hand(self, encoded):
        return {"staff": [encoded[period] for period in self._periods]}

    def from_keys(self, keys):
        """The whole total, since more staff never hurt, in proportion to keys from 0 to 1 (Webster's method)."""
        claims = (np.asarray(keys)[:, None] + 1e-9) / (np.arange(MOST - FEWEST) + 0.5)
        return self._granted(claims)

    def sample(self, rng):
        return self.from_keys(rng.random(self.size))

    def _granted(self, claims):
        """The strongest of the periods' claims to each further person."""
        strongest = np.argsort(-claims.ravel(), kind="stable")[: self.total - FEWEST * self.size]
        return {"staff": (FEWEST + np.bincount(strongest // claims.shape[1], minlength=self.size)).tolist()}


class Abandonment(Roster):
    """The percentage of callers who hang up, with each period an Erlang A queue in its steady state.

    The optimum is exact, by marginal allocation: the cost is separable and convex.
    """

    relation, deviation, correlation = "==", 3.0, 0.6

    def __init__(self, rng, size):
        super().__init__(rng, size, cover=rng.uniform(1.1, 1.25))
        impatience = rng.uniform(0.4, 0.9)  # a caller's rate of hanging up, over the rate of service
        present, staff = np.arange(1, 200), np.arange(FEWEST, MOST + 1)[:, None]
        leaving = impatience * np.maximum(present - staff, 0)
        weights = np.cumprod(self.loads[:, None, None] / (np.minimum(present, staff) + leaving), axis=2)
        self.lost = 100 * (weights * leaving).sum(axis=2) / (1 + weights.sum(axis=2)) / self.loads.sum()

    def mean(self, values):
        return float(self.lost[np.arange(self.size), np.array(values["staff"]) - FEWEST].sum())

    def solve(self):
        return self._granted(-np.diff(self.lost))


class Backlog(Roster):
    """The mean backlog of a fluid queue, whose expected leftover passes to the next period, with a fine on the last.

    The cost is convex. The optimum is from a search: moves of one person until none helps, from 20 seeded kicks.
    """

    relation, deviation, correlation = "<=", 4.0, 0.7

    def __init__(self, rng, size):
        super().__init__(rng, size, cover=rng.uniform(1.05, 1.15))
        self.spreads = np.sqrt(self.loads * rng.uniform(0.3, 0.6))
        self.closing_fine = rng.uniform(2, 5)

    def mean(self, values):
        return float(self._costs(values["staff"]))

    def _costs(self, staff):
        """Of one roster, or of one in each column."""
        backlog = carried = 0.0
        for load, spread, present in zip(self.loads.tolist(), self.spreads.tolist(), staff, strict=True):
            backlog = positive_part(backlog + load - present, spread)
            carried = carried + backlog
        return (carried + self.closing_fine * backlog) / self.size

    def solve(self):
        rng, eye = np.random.default_rng(0), np.eye(self.size, dtype=int)
        moves = (eye[:, None] - eye[None, :]).reshape(-1, self.size)
        best = self._descend(np.array(self.from_keys(self.loads / self.loads.max())["staff"]), moves)
        for _ in range(20):
            kicked = best
            for _ in range(4):
                kicked = rng.choice(_within_limits(kicked + moves))
            best = min(best, self._descend(kicked, moves), key=self._costs)
        return {"staff": best.tolist()}

    def _descend(self, staff, moves):
        while True:
            neighbours = _within_limits(staff + moves)
            best = neighbours[self._costs(neighbours.T).argmin()]
            if self._costs(best) >= self._costs(staff):
                return staff
            staff = best


def _within_limits(rosters):
    return rosters[(rosters.min(axis=1) >= FEWEST) & (rosters.max(axis=1) <= MOST)]
