"""Systems with known means, and a driver that answers a generator's rounds from arrays."""

import math
from dataclasses import dataclass
from random import Random

import numpy as np

from seeker.rounds import Budget, Reply
from seeker.search.context import Search
from seeker.selection.field import Field
from seeker.stats.common_seeds import Runs
from seeker.stats.moments import positions, ranking

DELTA = 1 / math.sqrt(10)  # with variance 1, the scale at which the clean-up paper's tables come out
NEVER_ENDING = 20_000_000
THIN = "thin"  # in place of a number of replications from the search


def slippage(k, lead=DELTA):
    return np.r_[np.zeros(k - 1), lead]


def ladder(k, step=DELTA):
    return step * np.arange(k)


def lowest_acceptable(rate, runs, errors=3):
    """What a true `rate` falls below only by a chance of `errors` standard errors."""
    return rate - errors * math.sqrt(rate * (1 - rate) / runs)


@dataclass
class World:
    """Normal outputs. On a common stream, the noise of any two systems has the given correlation."""

    means: np.ndarray
    deviations: np.ndarray | float = 1.0
    correlation: float = 0.0

    def outputs(self, systems, shared, rng):
        """`shared` is a standard normal for each value, equal where the seeds are."""
        noise = math.sqrt(self.correlation) * shared + math.sqrt(1 - self.correlation) * rng.normal(size=len(shared))
        return self.shaped(systems, noise)

    def shaped(self, systems, noise):
        return self.means[systems] + np.broadcast_to(self.deviations, self.means.shape)[systems] * noise

    def searched(self, rng, n0, alpha, delta):
        """A trial, and the field that its search left."""
        trial = Trial(self, rng)
        return trial, trial.thin_field(alpha, delta) if isinstance(n0, str) else trial.field(n0, alpha, delta)

    def is_good(self, pick, delta):
        return self.means[pick] >= self.means.max() - delta * (1 - 1e-9)

    def bears_out(self, verdict):
        """Whether the delta, the contenders and all their gaps are true."""
        if verdict is None or verdict.pick is None:
            return True
        gaps = self.means.max() - self.means[verdict.contenders]
        return self.is_good(verdict.pick, verdict.delta) and gaps.min() == 0 and all(gaps <= verdict.gaps + 1e-9)


class Trial:
    """One search and selection in a world."""

    def __init__(self, world, rng):
        self.world, self.rng = world, rng
        self.replications = 0
        self._streams, self.streams_run = {}, set()

    def draw(self, systems, first, count, stream, common):
        at = positions(first, count)
        if not common or not len(at):
            return self.world.outputs(np.repeat(systems, count), self.rng.normal(size=len(at)), self.rng)
        shared = self._streams.get(stream, np.empty(0))
        if len(shared) <= at.max():
            shared = self._streams[stream] = np.r_[shared, self.rng.normal(size=2 * at.max() + 1 - len(shared))]
        return self.world.outputs(np.repeat(systems, count), shared[at], self.rng)

    def field(self, n0, alpha=0.05, delta=DELTA):
        """As a search with `n0` replications of each system leaves it."""
        systems = np.arange(len(self.world.means))
        count = np.broadcast_to(n0, systems.shape).astype(np.int64)
        values = self.draw(systems, np.zeros_like(count), count, "search", common=True)
        return Field(Runs(count, values, positions(np.zeros_like(count), count)), systems, alpha, delta)

    def thin_field(self, alpha=0.05, delta=DELTA):
        """Close to what `auto` leaves: each system once on a seed of its own, and the top ten on ten common seeds."""
        systems = np.arange(len(self.world.means))
        once = np.ones_like(systems)
        runs = Runs(once, self.draw(systems, 0 * once, once, "search", common=False), 10 + systems)
        top = ranking(runs.values)[:10]
        ten = np.full(len(top), 10)
        runs = runs.extended(top, ten, self.draw(top, 0 * ten, ten, "search", common=True), positions(0 * ten, ten))
        return Field(runs, systems, alpha, delta)

    def run(self, steps, cap=NEVER_ENDING):
        """The verdict; or what stood before the round that would pass the cap."""
        try:
            request = next(steps)
            while True:
                if self.replications + request.count.sum() > cap:
                    assert cap < NEVER_ENDING
                    return request.standing
                values = self.draw(
                    np.asarray(request.systems), request.first, request.count, request.stream, request.common
                )
                self.replications += len(values)
                self.streams_run.add(request.stream)
                request = steps.send(Reply(values, request.count, np.zeros(len(request.count), bool)))
        except StopIteration as end:
            return end.value


def trials(procedure, world, runs, seed, n0=10, alpha=0.05, delta=DELTA):
    """The verdict and the new replications of each run. A world may change from one run to the next."""
    rng = np.random.default_rng(seed)
    for _ in range(runs):
        trial, field = world.searched(rng, n0, alpha, delta)
        verdict = trial.run(procedure(field))
        yield verdict, trial.replications


def new_search(space, seed=0, delta=0.1, start=()):
    return Search(space, Random(seed), delta, batch=64, start=tuple(start))


def drive_search(steps, simulate, budget):
    """Answers with `simulate(point, position)`, None being a failure. Returns the result and all that was asked."""
    asked = []
    try:
        request = next(steps)
        while True:
            values, count, failed = [], request.count.copy(), np.zeros(len(request.count), bool)
            for index, (point, first, n) in enumerate(zip(request.systems, request.first, request.count, strict=True)):
                own = []
                for position in range(first, first + n):
                    if len(asked) == budget:
                        return None, asked
                    asked.append((point, position))
                    own.append(simulate(point, position))
                if None in own:
                    count[index], failed[index] = 0, True
                else:
                    values += own
            reading = Budget(len(asked) / budget, budget - len(asked))
            request = steps.send(Reply(np.array(values, float), count, failed, reading))
    except StopIteration as end:
        return end.value, asked
