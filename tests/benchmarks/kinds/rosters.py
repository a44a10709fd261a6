"""How to spread a total of staff over a day. In one family the demand evades the staff, in the other shifts overlap."""

from itertools import product

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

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
        """The whole total, which the best roster uses, in proportion to keys from 0 to 1 (Webster's method)."""
        claims = (np.asarray(keys)[:, None] + 1e-9) / (np.arange(MOST - FEWEST) + 0.5)
        return self._granted(claims)

    def sample(self, rng):
        return self.from_keys(rng.random(self.size))

    def _granted(self, claims):
        """The strongest of the periods' claims to each further person."""
        strongest = np.argsort(-claims.ravel(), kind="stable")[: self.total - FEWEST * self.size]
        return {"staff": (FEWEST + np.bincount(strongest // claims.shape[1], minlength=self.size)).tolist()}


class Patrol(Roster):
    """The harm done by offenders who pick a period, or stay away, by a logit of the patrols in it and just before it.

    Patrols displace offences as well as deter them, and a thin one stops hardly any, so the cost is neither convex nor
    separable. It is a ratio of two sums, and the optimum is exact, by Dinkelbach's method with dynamic programming.
    """

    relation, deviation, correlation = "==", 3.0, 0.6

    def __init__(self, rng, size):
        super().__init__(rng, size, cover=rng.uniform(1.0, 1.2))
        staff, lingering, wariness = np.arange(FEWEST, MOST + 1), rng.uniform(0.25, 0.5), rng.uniform(0.1, 0.2)
        seen = lingering * staff[:, None] + (1 - lingering) * staff
        self.appeal = self.loads[:, None, None] * np.exp(-wariness * seen)  # by period, staff before it and staff in it
        self.staying_away = rng.uniform(0.15, 0.35) * self.loads.sum()
        stakes, needed = rng.lognormal(0, 0.3, (size, 1)), rng.uniform(1.8, 2.6) * np.sqrt(self.loads[:, None])
        self.harm = 100 * stakes / (1 + (staff / needed) ** 3)  # of an attempt, by period and staff

    def mean(self, values):
        periods, levels = np.arange(self.size), np.array(values["staff"]) - FEWEST
        appeal = self.appeal[periods, np.r_[0, levels[:-1]], levels]
        return float(appeal @ self.harm[periods, levels] / (self.staying_away + appeal.sum()))

    def solve(self):
        best = self.from_keys(np.ones(self.size))
        while True:
            found = self._cheapest(self.appeal * (self.harm[:, None] - self.mean(best)))
            if self.mean(found) >= self.mean(best):
                return best
            best = found

    def _cheapest(self, terms):
        """The roster with the least sum of `terms`, which are indexed like `appeal`."""
        spare, levels = self.total - FEWEST * self.size, MOST - FEWEST + 1
        least = np.full((self.size + 1, levels, spare + 1), np.inf)  # by periods done, the last's level and staff used
        least[0, 0, 0] = 0
        for period, level in product(range(self.size), range(min(levels, spare + 1))):
            reached = least[period, :, : spare + 1 - level] + terms[period, :, level, None]
            least[period + 1, level, level:] = reached.min(axis=0)
        staff, level = [], least[-1, :, spare].argmin()
        for period in reversed(range(self.size)):
            staff.append(FEWEST + int(level))
            spare -= level
            level = (least[period, :, spare] + terms[period, :, level]).argmin()
        return {"staff": staff[::-1]}


class Shifts(Roster):
    """The percentage of calls that find no crew free (Erlang B). The roster is how many start a shift in each period.

    Shifts overlap, so a period's crews are those of several starts. The optimum is exact, by integer programming: the
    loss is convex in the crews on duty.
    """

    relation, deviation, correlation = "<=", 4.0, 0.7

    def __init__(self, rng, size):
        length = max(2, size // 6)
        super().__init__(rng, size, cover=rng.uniform(1.0, 1.15))
        periods = size + length - 1  # until the last shift ends
        since_start = np.arange(periods)[:, None] - np.arange(size)
        self.on_duty = ((since_start >= 0) & (since_start < length)).astype(int)  # by period and start
        calls = np.interp(np.linspace(0, 1, periods), np.linspace(0, 1, size), self.loads)
        self.calls = calls * length * self.loads.sum() / calls.sum()  # in crews
        blocked = [np.ones(periods)]
        for crews in range(1, length * MOST + 1):
            blocked.append(self.calls * blocked[-1] / (crews + self.calls * blocked[-1]))
        self.lost = 100 * (self.calls * np.array(blocked)).T / self.calls.sum()  # by period and crews

    def mean(self, values):
        return float(self.lost[np.arange(len(self.lost)), self.on_duty @ values["staff"]].sum())

    def solve(self):
        """Beside the starts, there is a variable from 0 to 1 for each further crew in each period."""
        savings = np.diff(self.lost)
        is_start = np.arange(self.size + savings.size) < self.size
        crews = sparse.kron(sparse.eye(len(savings)), np.ones((1, savings.shape[1])))
        found = milp(
            np.r_[np.zeros(self.size), 1000 * savings.ravel()],  # scaled up, clear of the solver's tolerances
            integrality=is_start,
            bounds=Bounds(np.where(is_start, FEWEST, 0), np.where(is_start, MOST, 1)),
            constraints=[
                LinearConstraint(sparse.hstack([sparse.coo_array(self.on_duty), -crews]), 0, 0),
                LinearConstraint(is_start, self.total, self.total),
            ],
            options={"mip_rel_gap": 0, "presolve": False},
        )
        return {"staff": found.x[is_start].round().astype(int).tolist()}
