"""Noisy problems with orders, vectors and conditional variables, for tuning. The benchmarks have other families."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from random import Random

import numpy as np

from tests.support.studies import study_of

_DELTAS_FROM_A_RANDOM_SYSTEM = 60


@dataclass
class Stated:
    variables: dict
    true: Callable  # the expected cost, of the variables by name
    optimum: float
    constraints: list = field(default_factory=list)
    noise: float = 4.0  # in deltas; half of its variance is shared on a common seed
    load = None

    def sections(self):
        return {"variables": self.variables, "constraints": self.constraints, "simulator": {"command": "unused"}}

    @cached_property
    def space(self):
        return study_of(**self.sections()).space

    @cached_property
    def delta(self):
        rng = Random(0)
        usual = np.median([self.cost(self.space.sample(rng)) for _ in range(50)])
        return float(usual - self.optimum) / _DELTAS_FROM_A_RANDOM_SYSTEM

    def cost(self, point):
        return float(self.true(**self.space.values(point)))

    def simulate(self, point, seed):
        noise = (Random(seed).gauss() + Random(hash((seed, point))).gauss()) / math.sqrt(2)
        return self.cost(point) + self.noise * self.delta * noise, None

    def gap(self, point):
        return max(0.0, self.cost(point) - self.optimum) / self.delta


def _order(rng, n, costs):
    """`costs` takes a row for each sequence. The optimum is the best of several descents by swaps and insertions."""
    moves = [np.insert(np.delete(np.arange(n), i), j, i) for i in range(n) for j in range(n)]
    for i in range(n):
        for j in range(i):
            moves += [np.r_[:j, i, j + 1 : i, j, i + 1 : n], np.r_[:j, np.arange(i, j - 1, -1), i + 1 : n]]
    moves, best, sequence = np.array(moves), math.inf, rng.permutation(n)
    for _ in range(30):
        trial = sequence
        for move in rng.integers(len(moves), size=4):
            trial = trial[moves[move]]
        while (near := costs(trial[moves])).min() < near[0] - 1e-9:
            trial = trial[moves[near.argmin()]]
        if near[0] < best:
            best, sequence = near[0], trial
    variables = {"order": {"permutation": [f"j{job}" for job in range(n)]}}
    return Stated(variables, lambda order: costs(np.array([[int(job[1:]) for job in order]]))[0], best)


def tardiness(rng, n):
    times, weights = rng.uniform(1, 10, (2, n))
    due = rng.uniform(0.1, 0.8, n) * times.sum()
    return _order(rng, n, lambda s: (weights[s] * np.maximum(times[s].cumsum(axis=1) - due[s], 0)).sum(axis=1))


def flow_shop(rng, n):
    times = rng.uniform(1, 10, (4, n))

    def flow_time(sequences):
        done = np.zeros(sequences.shape)
        for machine in times:
            work = machine[sequences].cumsum(axis=1)
            done = work + np.maximum.accumulate(done - work + machine[sequences], axis=1)
        return done.mean(axis=1) + done[:, -1] / 2

    return _order(rng, n, flow_time)


def changeovers(rng, n):
    colours = rng.random((n, 2))
    setups = np.linalg.norm(colours[:, None] - colours, axis=2) + 0.2 * rng.random((n, n))
    return _order(rng, n, lambda s: setups[s[:, :-1], s[:, 1:]].sum(axis=1))


def layout(rng, n):
    flows = np.triu(rng.exponential(1, (n, n)) * (rng.random((n, n)) < 0.3), 1)
    first, second = np.nonzero(flows)
    return _order(rng, n, lambda s: np.abs((at := s.argsort(axis=1))[:, first] - at[:, second]) @ flows[first, second])


def _vector(n, low, high, total, costs, sign="=="):
    """`costs` takes a row for each vector, and is convex enough for a descent by transfers."""
    eye = np.eye(n, dtype=int)
    moves, x = (eye[:, None] - eye).reshape(-1, n), total // n + (np.arange(n) < total % n)
    while True:
        near = x + moves
        near = near[((near >= low) & (near <= high)).all(axis=1)]
        if (each := costs(near)).min() >= each[0] - 1e-9:
            variables = {"x": {"min": low, "max": high, "size": n}}
            return Stated(variables, lambda x: costs(np.array([x]))[0], each[0], [f"sum(x) {sign} {total}"])
        x = near[each.argmin()]


def _demand(rng, n, roughness):
    hours = np.linspace(0, 1, n)
    peaks = np.exp(-0.5 * ((hours - rng.uniform(0.15, 0.85, (2, 1))) / rng.uniform(0.06, 0.15, (2, 1))) ** 2)
    return (3 + rng.uniform(4, 8, 2) @ peaks) * np.exp(roughness * rng.normal(size=n))


def shortage(rng, n):
    demand = _demand(rng, n, 0.08)
    spread = 0.6 * np.sqrt(demand)
    return _vector(n, 1, 20, int(1.15 * demand.sum()), lambda x: np.logaddexp(0, (demand - x) / spread) @ spread)


def backlog(rng, n):
    demand = _demand(rng, n, 0.05)

    def waiting(x):
        queue = total = 0
        for period in range(n):
            queue = np.logaddexp(0, 0.8 * queue + demand[period] - x[:, period])
            total = total + queue
        return total

    return _vector(n, 0, 18, int(1.2 * demand.sum()), waiting, "<=")


def stocks(rng, n):
    """Neighbouring elements have nothing in common."""
    wanted, weights = rng.uniform(2, 14, n), rng.uniform(0.5, 2, n)
    return _vector(n, 0, 20, int(wanted.sum()), lambda x: np.hypot(x - wanted, 2) @ weights)


def tuning(rng, n):
    """Each branch has its own best rate, and the best branch is not the best on average."""
    centres, floors = rng.uniform(0.15, 0.85, (3, 8)), rng.permutation([0, 0.12, 0.25])
    variables = {
        "kernel": {"choices": ["linear", "poly", "rbf"]},
        "rate": {"min": 1e-6, "max": 1, "scale": "log"},
        "batch": {"min": 1, "max": 1000, "scale": "log", "integer": True},
        "share": {"min": 0, "max": 1, "continuous": True},
        "degree": {"min": 2, "max": 8, "when": "kernel == 'poly'"},
        "offset": {"min": 0.01, "max": 100, "scale": "log", "when": "kernel == 'poly'"},
        "width": {"min": 1e-4, "max": 100, "scale": "log", "when": "kernel == 'rbf'"},
        "decay": {"values": [False, True], "when": "kernel != 'linear'"},
        "half_life": {"min": 1, "max": 1e4, "scale": "log", "when": "decay"},
    }
    degree_at, shared = int(rng.integers(2, 9)), centres[0]

    def true(kernel, rate, batch, share, degree, offset, width, decay, half_life):
        branch = variables["kernel"]["choices"].index(kernel)
        own = 0.7 * shared + 0.3 * centres[branch]
        off = [math.log10(rate) / 6 + 1 - own[0], math.log10(batch) / 3 - own[1], share - own[2]]
        off[0] = 1.5 * (off[0] - 0.4 * off[1])
        off += [(degree - degree_at) / 8, math.log10(offset) / 4 + 0.5 - own[3]] if degree else []
        off += [1.5 * ((math.log10(width) + 4) / 6 - own[4])] if width else []
        off += [math.log10(half_life) / 4 - own[5]] if half_life else []
        return floors[branch] + 0.1 * (decay is False) + math.log1p(n * sum(each**2 for each in off)) / 2

    return Stated(variables, true, 0.0)


FAMILIES = {
    each.__name__: each for each in (tardiness, flow_shop, changeovers, layout, shortage, backlog, stocks, tuning)
}


def stated(name, size, instance):
    return FAMILIES[name](np.random.default_rng([instance, size]), size)
