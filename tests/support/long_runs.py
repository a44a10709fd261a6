"""Long runs of systems whose steady-state means are known."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from seeker.selection.from_table.series import SeriesSelection, steady_runs

OVERFULL = 100  # customers at the start, where 9 are usual at 90% load


def waits(rng, n, load=0.9, service=1.0, ahead=0):
    """Of n customers of an M/M/1 queue, by Lindley's recursion. The first finds so many `ahead`."""
    steps = np.r_[0, np.cumsum(rng.exponential(service, n - 1) - rng.exponential(service / load, n - 1))]
    return steps - np.minimum(np.minimum.accumulate(steps), -rng.exponential(service, OVERFULL)[:ahead].sum())


def queue(load=0.9, service=1.0):
    """Its mean wait, and a run of it."""
    return service * load / (1 - load), lambda rng, n, ahead: waits(rng, n, load, service, ahead)


def calm(mean):
    """An autoregression that starts as far off as a queue."""
    return mean, lambda rng, n, ahead: mean + lfilter([1], [1, -0.8], np.r_[ahead - mean, rng.normal(size=n - 1)])


def wandering(mean):
    """Unit noise on a movement of 0.15 that takes about 1,000 observations to forget itself."""

    def run(rng, n, ahead):
        steps = np.r_[rng.normal(), (1 - 0.999**2) ** 0.5 * rng.normal(size=n - 1)]
        return mean + 0.15 * lfilter([1], [1, -0.999], steps) + rng.normal(size=n)

    return mean, run


@dataclass
class Field:
    systems: list
    sign: int = -1  # less is better
    shared_seed: bool = False

    def outcome(self, n, ahead, seed):
        """None if it is refused. Else whether the subset, the gaps and the leader's interval held, and the size."""
        rngs = [np.random.default_rng([seed, 0 if self.shared_seed else at]) for at in range(len(self.systems))]
        truth = self.sign * np.array([mean for mean, _ in self.systems])
        series = [self.sign * run(rng, n, ahead) for rng, (_, run) in zip(rngs, self.systems, strict=True)]
        runs, is_paired = steady_runs(series)
        if any(run.shortfall for run in runs):
            return None
        found = SeriesSelection.of(runs, is_paired, 0.05)
        has_best, leader = truth.argmax() in found.contenders, found.contenders[0]
        low, high = found.interval(leader, 0.05)
        gaps_hold = has_best and bool((truth.max() - truth <= found.gaps).all())
        return has_best, gaps_hold, low <= truth[leader] <= high, len(found.contenders)

    def outcomes(self, n, seeds):
        """Of those that were not refused. Every other one starts overfull."""
        found = (self.outcome(n, OVERFULL * (seed % 2), seed) for seed in seeds)
        return np.array([each for each in found if each], float).reshape(-1, 4)


FIELDS = {
    "two, all but tied": Field([queue(), queue(service=1.001)]),
    "five, all but tied": Field([queue(), *[queue(service=1.001)] * 4]),
    "five, the longest wait wanted": Field([queue(service=1.001), *[queue()] * 4], sign=1),
    "loads of 80% to 92%": Field([queue(load) for load in (0.8, 0.86, 0.88, 0.9, 0.92)]),
    "a calm best, three queues just behind": Field([calm(8.99), *[queue()] * 3]),
    "a queue just ahead of three calm ones": Field([queue(), *[calm(9.01)] * 3]),
    "no queues: a slow, faint movement under quick noise": Field([wandering(9), wandering(9.001)]),
    "one seed, loads of 89% to 90%": Field([queue(load) for load in (0.89, 0.895, 0.9)], shared_seed=True),
    "one seed, unlike but all but tied": Field([queue(0.88, 1.226), queue()], shared_seed=True),
}
