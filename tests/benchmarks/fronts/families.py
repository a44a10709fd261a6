"""Mixed-integer families. Each instance draws its own coefficients."""

import moocore
import numpy as np

from tests.support.trade_off import Axis, TradeOff, factor


class HeldOut(TradeOff):
    """Scored by pymoo's library, which shares nothing with Seeker and is quick on fronts of thousands."""

    def unbeaten(self, means):
        return moocore.is_nondominated(means)

    def volume_under(self, corners):
        return moocore.hypervolume(-corners, ref=np.zeros(self.objectives)) if len(corners) else 0.0


class Depot(HeldOut):
    """Crews at five docks, and one of three sorting systems: the exact cost against the delay."""

    axes = (*[Axis(12, 2)] * 5, Axis(3, is_choice=True))

    def __init__(self, instance):
        super().__init__(instance)
        self.wages, self.loads = self.rng.integers(4, 15, 5), self.rng.uniform(2.5, 7, 5)
        self.rents = np.array([0, *np.cumsum(self.rng.integers(15, 40, 2))])
        self.speeds = np.vstack([np.ones(5), 1 + np.cumsum(self.rng.uniform(0, 0.3, (2, 5)), axis=0)])
        crews = " + ".join(f"{wage} * x{dock}" for dock, wage in enumerate(self.wages))
        self.exact = f"{crews} + {self.rents[1]} * (x5 == 'c1') + {self.rents[2]} * (x5 == 'c2')"

    def _delays(self, x):
        """Sakasegawa's formula up to a utilization of 0.9, and beyond it a backlog that grows through the shift."""
        for dock, load in enumerate(self.loads):
            crews, speed = x[dock], self.speeds[x[5], dock]
            use = load / (crews * speed)
            steady = np.minimum(use, 0.9)
            queue = steady ** (np.sqrt(2 * crews + 2) - 1) / (crews * (1 - steady))
            yield (1 + queue) / speed + 6 * np.maximum(use - 0.9, 0)

    def means(self, x):
        return sum(wage * x[dock] for dock, wage in enumerate(self.wages)) + self.rents[x[5]], sum(self._delays(x))

    def replication(self, x, shared, own):
        delays = (each * factor(0.35, 0.8 * shared.gauss() + 0.6 * own.gauss()) for each in self._delays(x))
        return self.means(x)[0], sum(delays)


class Reactor(HeldOut):
    """Heat, two feeds, stages and a catalyst: waste against energy. Each catalyst is best on a part of the front."""

    axes = (*[Axis(41, 0, 0.025)] * 3, Axis(8, 1), Axis(3, is_choice=True))

    def __init__(self, instance):
        super().__init__(instance)
        self.feeds, self.drifts = self.rng.uniform(0.25, 0.75, (2, 3)), self.rng.uniform(-0.4, 0.4, (2, 3))
        self.suits, self.stages = self.rng.permutation([0.15, 0.5, 0.85]), self.rng.uniform(2, 7, 3)

    def means(self, x):
        heat, first, second, stages, catalyst = x
        a, b = (
            feed - self.feeds[i, catalyst] - self.drifts[i, catalyst] * (heat - 0.5) for i, feed in enumerate(x[1:3])
        )
        loss = 2 * (a + b) ** 2 + 0.8 * (a - b) ** 2 + 0.3 * np.log(stages / self.stages[catalyst]) ** 2
        fit = 0.25 * np.exp(-(((heat - self.suits[catalyst]) / 0.25) ** 2))
        waste = 20 + 30 * (1 - heat**2 - fit + loss / (1 + loss / 2))
        return waste, 100 + 80 * heat + 1.5 * stages + 10 * first * second + 25 * loss

    def replication(self, x, shared, own):
        waste, energy = self.means(x)
        weather, purity = shared.gauss(), shared.gauss()
        upset = (1 + 3 * x[0]) * (own.expovariate(1) - 1)
        return waste + 2 * purity * (0.5 + x[1]) + upset, energy + 5 * weather + 4 * own.gauss()


class Spares(HeldOut):
    """Reorder points and lots of two parts, and a carrier: stock against shortage against freight."""

    axes = (*[Axis(25, 0, 2)] * 2, *[Axis(16, 5, 3)] * 2, Axis(3, is_choice=True))
    objectives = 3

    def __init__(self, instance):
        super().__init__(instance)
        self.demands, self.prices = self.rng.uniform(4, 8, 2), self.rng.uniform(1, 3, 2)
        self.leads = np.array([1.5, 2.5, 4]) * self.rng.uniform(0.85, 1.15, 3)
        self.fares = np.array([20, 13, 9]) * self.rng.uniform(0.85, 1.15, 3)

    def _parts(self, x):
        """The demand in a lead time is logistic, so its expected excess is a softplus."""
        for part, (demand, price) in enumerate(zip(self.demands, self.prices, strict=True)):
            point, lot, usual = x[part], x[2 + part], demand * self.leads[x[4]]
            short = np.sqrt(usual) * np.logaddexp(0, (usual - point) / np.sqrt(usual))
            yield (
                price * (lot / 2 + point - usual + short),
                100 * short / (lot + short),
                self.fares[x[4]] * demand / lot,
            )

    def means(self, x):
        return [first + second for first, second in zip(*self._parts(x), strict=True)]

    def replication(self, x, shared, own):
        total = np.zeros(3)
        for means in self._parts(x):
            busy = shared.gauss()
            luck = [sign * 0.7 * busy + 0.51**0.5 * own.gauss() for sign in (-1, 1, 1)]
            total += np.array(means) * factor(np.array([0.12, 0.5, 0.15]), np.array(luck))
        return total
