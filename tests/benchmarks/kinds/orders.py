"""In which order to run some jobs. In one family a job's place matters, and in the other its neighbours."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse.csgraph import connected_components

from tests.benchmarks.kinds.normal_loss import positive_part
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


class Tardiness(Order):
    """Expected weighted tardiness on one machine with normal processing times.

    The optimum is exact, by dynamic programming: a job's tardiness depends only on the set that is done by its end.
    """

    deviation, correlation = 4.0, 0.7

    def __init__(self, rng, size):
        super().__init__(size)
        self.times = rng.uniform(10, 100, size)
        self.variances = (self.times * rng.uniform(0.1, 0.3, size)) ** 2
        self.weights = rng.integers(1, 11, size)
        self.due = self.times.sum() * rng.uniform(0.2, 0.8, size)

    def mean(self, values):
        order = self.indices(values)
        lateness, variances = self.times[order].cumsum() - self.due[order], self.variances[order].cumsum()
        return float(self.weights[order] @ positive_part(lateness, np.sqrt(variances)))

    def solve(self):
        size = self.size
        ends, variances, counts = (_subset_sums(each) for each in (self.times, self.variances, np.ones(size)))
        least, last = np.full(2**size, np.inf), np.zeros(2**size, int)
        least[0] = 0
        for count in range(1, size + 1):
            layer = np.flatnonzero(counts == count)
            for job in range(size):
                sets = layer[layer & (1 << job) > 0]
                tardiness = positive_part(ends[sets] - self.due[job], np.sqrt(variances[sets]))
                costs = least[sets ^ (1 << job)] + self.weights[job] * tardiness
                better = costs < least[sets]
                least[sets[better]], last[sets[better]] = costs[better], job
        backwards, left = [], 2**size - 1
        while left:
            backwards.append(last[left])
            left ^= 1 << last[left]
        return self.values_of(reversed(backwards))


def _subset_sums(terms):
    """By the subset's bits."""
    sums = np.zeros(1)
    for term in terms:
        sums = np.concatenate([sums, sums + term])
    return sums


class Changeovers(Order):
    """A coating line's minutes of changeover, from idle to idle. They depend on resin, shade and width.

    It is an asymmetric travelling salesman. The optimum is exact, by integer programming with subtour cuts.
    """

    deviation, correlation = 3.0, 0.5

    def __init__(self, rng, size):
        super().__init__(size)
        resin, shade, width = rng.integers(4, size=size), rng.random(size), rng.random(size)
        flushing = rng.uniform(15, 45, (4, 4)) * (1 - np.eye(4))
        darker = shade[None, :] - shade[:, None]
        self.minutes = rng.uniform(5, 25, (size + 1, size + 1))  # the last row and column are the idle line
        self.minutes[:size, :size] = (
            flushing[np.ix_(resin, resin)]
            + np.where(darker > 0, 10 * darker, -40 * darker)
            + 20 * abs(width[None, :] - width[:, None])
            + rng.uniform(2, 8, (size, size))
        )

    def mean(self, values):
        tour = np.r_[-1, self.indices(values), -1]
        return float(self.minutes[tour[:-1], tour[1:]].sum())

    def solve(self):
        stops = len(self.minutes)
        eye, ones = np.eye(stops), np.ones(stops)
        rules = [LinearConstraint(np.vstack([np.kron(eye, ones), np.kron(ones, eye)]), 1, 1)]
        settings = {"integrality": 1, "bounds": Bounds(0, 1 - eye.ravel()), "options": {"mip_rel_gap": 0}}
        while True:
            arcs = milp(self.minutes.ravel(), constraints=rules, **settings).x.reshape(stops, stops) > 0.5
            tours, labels = connected_components(arcs)
            if tours == 1:
                break
            for inside in labels == np.arange(tours)[:, None]:
                rules.append(LinearConstraint(np.outer(inside, inside).ravel(), 0, inside.sum() - 1))
        order = [arcs[-1].argmax()]
        while len(order) < self.size:
            order.append(arcs[order[-1]].argmax())
        return self.values_of(order)
