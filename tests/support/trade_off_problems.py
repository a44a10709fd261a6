"""The problems that the search for a front is tuned and tested on."""

import numpy as np

from tests.support.trade_off import Axis, TradeOff, factor


class Targets(TradeOff):
    """Squared distances from two targets. A seed moves them, so each seed has a front of its own."""

    axes = (Axis(21, 0, 0.05),) * 4

    def __init__(self, instance):
        super().__init__(instance)
        self.targets = 0.5 + np.outer([-1, 1], self.rng.choice([-1, 1], 4)) * self.rng.uniform(0.05, 0.35, (2, 4))

    def means(self, x):
        return [sum((own - aim) ** 2 for own, aim in zip(x, target, strict=True)) for target in self.targets]

    def replication(self, x, shared, own):
        moved = [each + 0.3 * shared.gauss() for each in x]
        return np.array(self.means(moved)) - 4 * 0.3**2 + 0.03 * own.gauss()


class Orders(TradeOff):
    """Squared misses of two skewed demands for three goods. A usual seed's front is far from that of the means."""

    axes = (Axis(31, 0, 0.2),) * 3
    shape = 1  # of each demand's gamma distribution

    def __init__(self, instance):
        super().__init__(instance)
        self.demands = self.rng.permuted([self.rng.uniform(0.3, 1, 3), self.rng.uniform(1.8, 2.8, 3)], axis=0)

    def means(self, x):
        return [
            sum((own - mean) ** 2 + mean**2 / self.shape for own, mean in zip(x, row, strict=True))
            for row in self.demands
        ]

    def replication(self, x, shared, own):
        demands = self.demands * [[shared.gammavariate(self.shape, 1 / self.shape) for _ in x] for _ in self.demands]
        return ((demands - x) ** 2).sum(axis=1) * factor(0.02, own.gauss())


class Surges(Orders):
    """Its demands are far more skewed."""

    shape = 0.4


class Shortfall(TradeOff):
    """Effort against the shortfall that it leaves, which is often 0. One setting has a narrow best range, and a seed
    scales everything by a factor that spans orders of magnitude."""

    axes = (Axis(41, 0, 0.1), Axis(61), Axis(5))

    def __init__(self, instance):
        super().__init__(instance)
        self.narrow, self.wide = self.rng.permutation([self.rng.integers(5, 25), self.rng.integers(35, 55)])

    def means(self, x):
        dips = 2.2 * np.exp(-np.abs(x[1] - self.narrow) / 1.5), 1.3 * np.exp(-(((x[1] - self.wide) / 12) ** 2))
        need = 3.5 - np.maximum(*dips) + 0.03 * (x[2] - 2) ** 2
        return x[0] + 0 * need, np.maximum(need - x[0], 0) ** 1.5

    def replication(self, x, shared, own):
        return [mean * shared.gammavariate(0.4, 2.5) * factor(0.02, own.gauss()) for mean in self.means(x)]


class Line(TradeOff):
    """Machines at four stations: the exact cost against a wait whose noise grows with it, a hundredfold."""

    axes = (Axis(20, 1),) * 4

    def __init__(self, instance):
        super().__init__(instance)
        self.prices, self.loads = self.rng.integers(1, 8, 4), self.rng.uniform(3, 9, 4)
        self.exact = " + ".join(f"{price} * x{station}" for station, price in enumerate(self.prices))

    def means(self, x):
        wait = sum(np.logaddexp(0, load - own) + load / own**2 for load, own in zip(self.loads, x, strict=True))
        return sum(price * own for price, own in zip(self.prices, x, strict=True)), wait

    def replication(self, x, shared, own):
        cost, wait = self.means(x)
        return cost, wait * factor(0.5, 0.7 * shared.gauss() + 0.51**0.5 * own.gauss())


class Broken(TradeOff):
    """A front in pieces, with a choice that moves the best settings, and independent noise."""

    axes = (Axis(51, 0, 0.02), Axis(15), Axis(15), Axis(4, is_choice=True))

    def __init__(self, instance):
        super().__init__(instance)
        self.best, self.handicaps = self.rng.uniform(2, 12, (2, 4)), self.rng.permutation([0, 0.15, 0.3, 0.5])
        self.waves = self.rng.uniform(4, 7)

    def means(self, x):
        off = self.handicaps[x[3]] + sum(((x[1 + i] - self.best[i, x[3]]) / 7) ** 2 for i in (0, 1))
        return x[0] + 0.1 * off, 1 + off - np.sqrt(x[0]) - 0.4 * x[0] * np.sin(self.waves * np.pi * x[0])

    def replication(self, x, shared, own):
        return np.array(self.means(x)) + np.array([0.05 * own.gauss(), 0.15 * own.gauss()])


class Sphere(TradeOff):
    """Three objectives on an eighth of a sphere. Half of the noise is shared."""

    axes = (*[Axis(13, 0, 0.125)] * 2, *[Axis(11)] * 2, Axis(2, is_choice=True))
    objectives = 3

    def __init__(self, instance):
        super().__init__(instance)
        self.best = self.rng.uniform(1, 9, (2, 2))

    def means(self, x):
        radius = 1 + 0.1 * x[4] + sum(((x[2 + i] - self.best[i, x[4]] - x[i]) / 6) ** 2 for i in (0, 1))
        return radius * np.cos(x[0]) * np.cos(x[1]), radius * np.cos(x[0]) * np.sin(x[1]), radius * np.sin(x[0])

    def replication(self, x, shared, own):
        return [mean + 0.1 * (shared.gauss() + own.gauss()) for mean in self.means(x)]


class Hills(TradeOff):
    """Two rugged losses, each multiplied by a seed's exponential luck."""

    axes = (Axis(31, 0, 0.1),) * 3
    width, steepness = 0.4, 0.7

    def __init__(self, instance):
        super().__init__(instance)
        self.pits, self.depths = self.rng.uniform(0, 3, (2, 12, 3)), self.rng.uniform(0.3, 1, (2, 12))

    def means(self, x):
        def loss(pits, depths, corner):
            squares = (sum((own - at) ** 2 for own, at in zip(x, pit, strict=True)) for pit in pits)
            dips = sum(depth * np.exp(-square / self.width) for depth, square in zip(depths, squares, strict=True))
            return np.exp(-self.steepness * dips) * (1 + 0.2 * sum((own - corner) ** 2 for own in x))

        return list(map(loss, self.pits, self.depths, (0.5, 2.5)))

    def replication(self, x, shared, own):
        return [mean * shared.expovariate(1) * factor(0.05, own.gauss()) for mean in self.means(x)]


class Pits(Hills):
    """Its dips are narrow and deep, so most of them must be come upon."""

    width, steepness = 0.08, 1.5


class Margins(TradeOff):
    """Sums of each variable's own wavy effect, with both signs. A seed weighs the variables anew."""

    axes = (Axis(16),) * 4

    def __init__(self, instance):
        super().__init__(instance)
        self.phases, self.speeds = self.rng.uniform(0, 6, (2, 4)), self.rng.uniform(0.3, 0.9, (2, 4))

    def _parts(self, x):
        return [
            [np.sin(speed * own + phase) + tilt * (own - 7) for own, speed, phase in zip(x, *waves, strict=True)]
            for tilt, *waves in zip((0.1, -0.1), self.speeds, self.phases, strict=True)
        ]

    def means(self, x):
        return list(map(sum, self._parts(x)))

    def replication(self, x, shared, own):
        return np.array(self._parts(x)) @ [shared.gammavariate(1.5, 1 / 1.5) for _ in x] + 0.1 * own.gauss()


class Stages(TradeOff):
    """The yield of each pair of neighbouring stages against their wear. A seed's very uneven loads weigh the stages."""

    axes = (Axis(25),) * 3

    def __init__(self, instance):
        super().__init__(instance)
        self.best = self.rng.uniform(6, 18, 3)
        self.gentle, self.speeds = self.best + self.rng.uniform(1.5, 3, 3), self.rng.uniform(0.5, 1, 3)

    def _parts(self, x):
        off = [((own - best) / 7) ** 2 for own, best in zip(x, self.best, strict=True)]
        yields = [-1 / (1 + (off[stage] + off[stage - 1]) ** 0.5) for stage in range(3)]
        steps = [own - gentle for own, gentle in zip(x, self.gentle, strict=True)]
        return yields, [abs(step) / 15 - np.cos(speed * step) for step, speed in zip(steps, self.speeds, strict=True)]

    def means(self, x):
        return list(map(sum, self._parts(x)))

    def replication(self, x, shared, own):
        return np.array(self._parts(x)) @ [shared.gammavariate(0.6, 1 / 0.6) for _ in x] * factor(0.005, own.gauss())


_ALL = Targets, Orders, Surges, Shortfall, Line, Broken, Sphere, Hills, Pits, Margins, Stages
PROBLEMS = {each.__name__.lower(): each for each in _ALL}
