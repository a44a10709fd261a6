"""In which order to run some jobs. In one family all that went before a job matters, and in the other the last few."""

from itertools import combinations

import numpy as np

from tests.benchmarks.kinds.problem import Problem


class Order(Problem):
    def __init__(self, size):
        self.size, self.jobs = size, [f"job{index}" for index in range(size)]
        self._index = {job: index for index, job in enumerate(self.jobs)}

    def forms(self):
        return {"order": {"permutation": self.jobs}}, []

    def hand_forms(self):
        return {job: {"min": 0, "max": 99} for job in self.jobs}, []

    def from_hand(self, encoded):
        return self.from_keys([encoded[job] for job in self.jobs])

    def from_keys(self, keys):
        """Random keys: the job with the least goes first."""
        return self.values_of(np.argsort(keys, kind="stable"))

    def sample(self, rng):
        return self.from_keys(rng.random(self.size))

    def values_of(self, indices):
        return {"order": [self.jobs[index] for index in indices]}

    def indices(self, values):
        return np.array([self._index[job] for job in values["order"]])


class Inspection(Order):
    """The expected minutes to find the fault in a returned unit. Tests are imperfect, and overlap in what they find.

    The optimum is exact, by dynamic programming: the chance that a test is needed depends only on the set before it.
    """

    deviation, correlation = 4.0, 0.7

    def __init__(self, rng, size):
        super().__init__(size)
        faults = 2 * size
        self.minutes, self.shares = rng.uniform(5, 30, size), rng.dirichlet(np.full(faults, 2.0))
        covers = rng.random((faults, size)) < 1.5 / size
        covers[np.arange(faults), rng.permutation(faults) % size] = True
        self.misses = np.where(covers, rng.uniform(0.02, 0.4, covers.shape), 1)  # by fault and test

    def mean(self, values):
        order = self.indices(values)
        unfound = self.shares @ self.misses[:, order].cumprod(axis=1)
        return float(self.minutes[order] @ np.r_[1, unfound[:-1]])

    def solve(self):
        size, half = self.size, self.size // 2
        low, high = _subset_products(self.misses[:, :half]), _subset_products(self.misses[:, half:])
        unfound = ((self.shares * high) @ low.T).ravel()
        counts = sum(np.arange(2**size) >> job & 1 for job in range(size))
        least, last = np.full(2**size, np.inf), np.zeros(2**size, int)
        least[0] = 0
        for count in range(1, size + 1):
            layer = np.flatnonzero(counts == count)
            for job in range(size):
                sets = layer[layer & (1 << job) > 0]
                before = sets ^ (1 << job)
                costs = least[before] + self.minutes[job] * unfound[before]
                better = costs < least[sets]
                least[sets[better]], last[sets[better]] = costs[better], job
        backwards, left = [], 2**size - 1
        while left:
            backwards.append(last[left])
            left ^= 1 << last[left]
        return self.values_of(reversed(backwards))


def _subset_products(factors):
    """A row for each subset of the columns, by its bits."""
    products = np.ones((1, len(factors)))
    for column in factors.T:
        products = np.concatenate([products, products * column])
    return products


class AssemblyLine(Order):
    """The work, in cycles, that helpers take over on a paced mixed-model line when a unit is about to leave a station.

    A unit with a station's option takes more than a cycle there, so such units are best spread out. The optimum is from
    a search: swaps, insertions and reversals until none helps, from 600 seeded kicks.
    """

    deviation, correlation = 3.0, 0.5

    def __init__(self, rng, size):
        super().__init__(size)
        stations = 6
        options = rng.permuted(np.arange(size)[:, None] < size * rng.uniform(0.2, 0.5, stations), axis=0)
        work = (1 + options * rng.uniform(0.5, 1.2, stations)) * rng.lognormal(0, 0.08, options.shape)
        self.work = work / work.mean(axis=0) * rng.uniform(0.97, 1.03, stations)  # by unit and station
        self.lengths = self.work.max(axis=0) * rng.uniform(0.9, 1.0, stations)

    def mean(self, values):
        return float(self._costs(self.indices(values)))

    def _costs(self, orders):
        """Of one order, or of one in each column."""
        start = helped = 0.0
        for units in orders:
            end = start + self.work.take(units, axis=0)
            reached = np.minimum(end, self.lengths)
            start, helped = np.maximum(reached - 1, 0), helped + (end - reached)
        return helped.sum(axis=-1)

    def solve(self):
        rng, moves = np.random.default_rng(0), _moves(self.size)
        best = current = self._descend(np.arange(self.size), moves)
        for _ in range(600):
            kicked = current
            for move in rng.choice(moves, 2):
                kicked = kicked[move]
            found = self._descend(kicked, moves)
            if self._costs(found) < 1.08 * self._costs(best):
                best, current = min(best, found, key=self._costs), found
        return self.values_of(best)

    def _descend(self, order, moves):
        while (costs := self._costs(order[moves.T])).min() < costs[0] - 1e-12:
            order = order[moves[costs.argmin()]]
        return order


def _moves(size):
    """Each swap, insertion and reversal as a row of places. The first row changes nothing."""
    moves = [list(range(size))]
    for first, last in combinations(range(size), 2):
        a, *between, b = range(first, last + 1)
        for part in ([b, *between, a], [*between, b, a], [b, a, *between], [b, *between[::-1], a]):
            moves.append([*range(first), *part, *range(last + 1, size)])
    return np.unique(moves, axis=0)
