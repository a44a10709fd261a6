"""Choosing a batch of candidates, given their means and the covariances of their signal and their noise."""

import numpy as np

from seeker.stats.moments import Bools, Floats


class _Batch:
    """The signal's covariance with each candidate's result, given the results of those already chosen."""

    def __init__(self, links: Floats, signal: Floats, noise: Floats, given: list[int], count: int) -> None:
        self.links, self._observed = links, signal + noise
        self.variances = np.diag(self._observed).copy()
        self._floor = 1e-10 * np.abs(self._observed).max() + 1e-300
        # No result moves a difference by more. Rounding can leave a covariance that would, and by more at each step.
        self._most = 2 * np.sqrt(np.abs(self._observed).max())
        self._factors = np.zeros((len(given) + count, len(signal)))
        self.chosen: list[int] = []
        for index in given:
            self.add(index)

    def add(self, index: int) -> None:
        earlier, deviation = self._factors[: len(self.chosen)], np.sqrt(self.variances[index].clip(self._floor))
        factor = ((self._observed[index] - earlier[:, index] @ earlier) / deviation).clip(-self._most, self._most)
        self._factors[len(self.chosen)] = factor
        self.links = self.links - np.outer((self.links[:, index] / deviation).clip(-self._most, self._most), factor)
        self.variances = np.maximum(self.variances - factor**2, self._floor)
        self.chosen.append(index)

    def add_best(self, scores: Floats, barred: Bools) -> None:
        scores[barred] = -np.finfo(float).max
        scores[self.chosen] = -np.inf
        self.add(int(scores.argmax()))


def most_informative(
    means: Floats, signal: Floats, noise: Floats, given: list[int], count: int, barred: Bools
) -> list[int]:
    """Those that say most about who beats the first given candidate: a knowledge gradient, to first order.

    Each comparison counts by how much expected improvement a unit of its variance is worth.
    """
    best = given[0]
    doubt = np.sqrt(np.maximum(np.diag(signal) + signal[best, best] - 2 * signal[best], 1e-12 * signal.max() + 1e-300))
    worth = -0.5 * np.minimum(np.abs(means[best] - means) / doubt, 1e3) ** 2 - np.log(doubt)
    worth[best] = -np.inf
    rivals = np.argsort(-(worth + 2 * np.log(doubt)), kind="stable")[:100]
    weights = np.exp(worth[rivals] - worth[rivals].max())
    batch = _Batch(signal[rivals] - signal[best], signal, noise, given, count)
    for _ in range(count):
        batch.add_best(weights @ (batch.links / np.sqrt(batch.variances)) ** 2, barred)
    return batch.chosen[len(given) :]


def most_promising(
    means: Floats, signal: Floats, noise: Floats, given: list[int], count: int, barred: Bools, optimism: float
) -> list[int]:
    """By their upper bounds, leaving alone those that merely resemble the first given candidate."""
    best = given[0]
    batch = _Batch(signal - signal[best], signal, noise, given, count)
    for _ in range(count):
        # How far one result would move the candidate's lead over the best.
        swing = np.maximum(np.abs(np.diag(batch.links)) / np.sqrt(batch.variances), 1e-150)
        batch.add_best(optimism * np.log(swing) - np.maximum(means[best] - means, 0) / swing, barred)
    return batch.chosen[len(given) :]
