"""Sample sizes, means and variances of many systems at once."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


@dataclass
class Moments:
    n: Ints
    mean: Floats
    squares: Floats  # the sum of squared deviations from the mean

    @classmethod
    def empty(cls, size: int) -> "Moments":
        return cls(np.zeros(size, np.int64), np.zeros(size), np.zeros(size))

    @classmethod
    def of(cls, values: Floats, count: Ints) -> "Moments":
        """From samples laid end to end, `count[i]` values in the i-th."""
        moments = cls.empty(len(count))
        filled = count > 0
        if not filled.any():
            return moments
        n = count[filled]
        starts = np.cumsum(n) - n
        # Measured from each sample's first value, a constant sample has exactly no variance,
        # and small noise on a large level keeps its digits.
        shifted = values - np.repeat(values[starts], n)
        offset = np.add.reduceat(shifted, starts) / n
        moments.n[filled] = n
        moments.mean[filled] = values[starts] + offset
        moments.squares[filled] = np.add.reduceat((shifted - np.repeat(offset, n)) ** 2, starts)
        return moments

    def __len__(self) -> int:
        return len(self.n)

    def take(self, index: Ints | Bools) -> "Moments":
        return Moments(self.n[index], self.mean[index], self.squares[index])

    def copy(self) -> "Moments":
        return Moments(self.n.copy(), self.mean.copy(), self.squares.copy())

    def add(self, index: Ints, more: "Moments") -> None:
        """Pool `more[i]` into sample `index[i]`; no index may repeat."""
        before = self.n[index]
        share = more.n / np.maximum(before + more.n, 1)
        step = more.mean - self.mean[index]
        self.squares[index] += more.squares + (step * share) * (step * before)
        self.mean[index] += step * share
        self.n[index] += more.n

    @property
    def variance(self) -> Floats:
        """Infinite for fewer than two values: such a sample rules nothing out."""
        return np.where(self.n > 1, self.squares / np.maximum(self.n - 1, 1), np.inf)

    def typical_variance(self) -> float:
        """The median, which a few wild systems cannot drag; 0 when no sample shows a variance."""
        known = self.variance[self.n > 1]
        return float(np.median(known)) if len(known) else 0.0

    def cautious_means(self) -> Floats:
        """Means less one typical standard error, so that a lucky single run does not rank first."""
        return self.mean - np.sqrt(self.typical_variance() / np.maximum(self.n, 1))


def ranking(scores: Floats) -> Ints:
    """Indices from the highest score to the lowest; ties keep their order."""
    return np.argsort(-scores, kind="stable")


def positions(first: Ints, count: Ints) -> Ints:
    """The runs first[i], first[i] + 1, ... of length count[i], laid end to end."""
    offsets: Ints = np.repeat(first - (np.cumsum(count) - count), count)
    return offsets + np.arange(len(offsets))
