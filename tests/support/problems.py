"""Families of noisy minimization problems with known true values. An instance is drawn from its number."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from random import Random

import numpy as np


@dataclass
class Problem:
    sizes: list[int]  # levels of each variable, which is known by its position
    true: Callable  # the expected cost of an array of positions
    optimum: float
    delta: float
    deviation: Callable | float = 1.0
    correlation: float = 0.0  # of two systems' noise on a common seed
    categories: tuple[int, ...] = ()
    most_in_total: int | None = None  # a constraint on the sum of the positions
    # With `limit`, the noise is in an output whose mean `load` must stay below it, and the cost is exact.
    load: Callable | None = None
    limit: float | None = None
    fine: float = 0.0  # for each unit over the limit: three times its price at the optimum
    _costs: dict = field(default_factory=dict)

    def sections(self):
        """Of a study file."""
        variables = {
            f"v{axis}": {"choices": [f"c{n}" for n in range(size)]}
            if axis in self.categories
            else {"min": 0, "max": size - 1}
            for axis, size in enumerate(self.sizes)
        }
        constraints = [f"{' + '.join(variables)} <= {self.most_in_total}"] if self.most_in_total else []
        return {"variables": variables, "constraints": constraints, "simulator": {"command": "unused"}}

    def simulate(self, point, seed):
        """The cost, and the constrained output if there is one."""
        x = np.array(point, float)
        if point not in self._costs:
            self._costs[point] = float(self.true(x))
        shared, own = Random(seed).gauss(), Random(hash((seed, point))).gauss()
        deviation = self.deviation(x) if callable(self.deviation) else self.deviation
        noise = deviation * (math.sqrt(self.correlation) * shared + math.sqrt(1 - self.correlation) * own)
        return (self._costs[point], self.load(x) + noise) if self.load else (self._costs[point] + noise, None)

    def fined(self, cost, load):
        return cost + (self.fine * max(0, load - self.limit) if self.load else 0)

    def gap(self, point):
        """From the optimum, in units of delta."""
        x = np.array(point, float)
        return max(0.0, self.fined(float(self.true(x)), self.load and self.load(x)) - self.optimum) / self.delta


def rotation(rng, d):
    return np.linalg.qr(rng.normal(size=(d, d)))[0]


def bowl(rng, d, condition, deviation, correlation, delta):
    centre, axes = rng.integers(3, 18, d), rotation(rng, d) * np.geomspace(1, condition, d) ** 0.5 / 5
    return Problem([21] * d, lambda x: (((x - centre) @ axes) ** 2).sum(), 0, delta, deviation, correlation)


def curved_ridge(rng):
    centre, bend, along = rng.integers(50, 150, 2), rng.uniform(0.5, 1.5) * rng.choice([-1, 1]), rng.integers(2)

    def true(x):
        u = (x - centre) / 100
        return 12 * u[along] ** 2 + 40 * math.log1p(10 * (u[1 - along] - 0.6 * u[along] - bend * u[along] ** 2) ** 2)

    return Problem([201, 201], true, 0, 0.15, 2.0)


def sharp_ridge(rng):
    centre, axes = rng.integers(20, 80, 6), rotation(rng, 6) / 50

    def true(x):
        z = (x - centre) @ axes
        return 6 * (z[:2] ** 2).sum() + 15 * np.linalg.norm(z[2:])

    return Problem([101] * 6, true, 0, 0.4, 2.0, 0.9)


def peaks(rng):
    """25 on a shifted lattice, lower with the distance from the highest."""
    top, period = 20 * rng.integers(0, 5, 2) + rng.integers(5, 16, 2), 20

    def true(x):
        return -(10 * np.cos(np.pi * (x - top) / period) ** 6 / 2 ** (2 * ((x - top) / 80) ** 2)).sum()

    return Problem([101, 101], true, -20, 0.2, 1.0, 0.3)


def hills(rng):
    centres, depths = rng.integers(4, 37, (8, 5)), np.r_[10, rng.uniform(4, 8, 7)]
    widths = rng.uniform(8, 14, (8, 5))
    return Problem(
        [41] * 5, lambda x: -(depths * np.exp(-0.5 * (((x - centres) / widths) ** 2).sum(axis=1))).max(), -10, 0.25
    )


def cliffs(rng):
    """Flat terraces that step down towards a drop, as cost does before capacity runs out."""
    edge, side = rng.integers(10, 40, 4), rng.choice([-1, 1], 4)

    def true(x):
        spare = side * (x - edge)
        return 1.5 * (np.maximum(spare, 0) // 4).sum() + 12 * (spare < 0).sum()

    return Problem([51] * 4, true, 0, 0.5, 2.0, 0.5)


def categories(rng):
    centres = np.clip(rng.integers(4, 17, (4, 1, 4)) + rng.integers(-3, 4, (1, 3, 4)), 0, 20)
    floors = rng.permutation([0, 1.5, 3, 4])[:, None] + rng.permutation([0, 1, 2])

    def true(x):
        kind = int(x[4]), int(x[5])
        return floors[kind] + ((x[:4] - centres[kind]) ** 2).sum() / 15

    return Problem([21] * 4 + [4, 3], true, 0, 0.25, 2.0, 0.7, categories=(4, 5))


def uneven_noise(rng):
    """Lopsided, like congestion against capacity, and noisiest where it is congested."""
    best = rng.integers(8, 35, 5) + 1.0

    def true(x):
        return 4 * (best / (x + 1) + (x + 1) / best).sum()

    return Problem([61] * 5, true, 40, 0.25, lambda x: 0.3 * (best / (x + 1)).sum() ** 1.2)


def cheapest_allocation(prices, weights, levels):
    """For each total price, the least sum of weights / (x + 1), by dynamic programming."""
    least = np.zeros(1)
    for price, weight in zip(prices, weights, strict=True):
        wider = np.full(len(least) + price * (levels - 1), np.inf)
        for x in range(levels):
            part = wider[price * x : price * x + len(least)]
            np.minimum(part, least + weight / (x + 1), out=part)
        least = wider
    return np.minimum.accumulate(least)


def allocation(rng):
    weights = rng.uniform(10, 120, 10)
    optimum = cheapest_allocation([1] * 10, weights, 41)[100]
    return Problem([41] * 10, lambda x: (weights / (x + 1)).sum(), optimum, 0.3, 3.0, 0.9, most_in_total=100)


def service_level(rng):
    prices, weights = rng.integers(1, 6, 5), rng.uniform(20, 100, 5)
    least = cheapest_allocation(prices, weights, 31)
    optimum = 11 * int(prices.sum())
    return Problem(
        [31] * 5,
        lambda x: prices @ x,
        optimum,
        delta=2,
        correlation=0.5,
        load=lambda x: (weights / (x + 1)).sum(),
        limit=round(float(least[optimum]) + 1e-3, 3),
        fine=3 * 10 / (least[optimum - 5] - least[optimum + 5]),
    )


FAMILIES = {
    "coupled bowl, 8 variables": lambda rng: bowl(rng, 8, 10, 3.0, 0.5, 0.4),
    "wide bowl, 30 variables": lambda rng: bowl(rng, 30, 4, 3.0, 0.9, 2.0),
    "curved ridge, 2": curved_ridge,
    "sharp ridge, 6": sharp_ridge,
    "25 peaks, 2": peaks,
    "8 hills, 5": hills,
    "flat with cliffs, 4": cliffs,
    "categories move the optimum, 6": categories,
    "uneven noise, 5": uneven_noise,
    "fixed total to allocate, 10": allocation,
    "limit on an output, 5": service_level,
}


def instance(family, number):
    return FAMILIES[family](np.random.default_rng([list(FAMILIES).index(family), number]))
