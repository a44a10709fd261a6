"""Sample sizes, means and variances of many systems at once."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
TINY = 1e-300  # added to a divisor that is 0 when there is no noise


@dataclass
class Moments:
    n: Ints
    mean: Floats
    squares: Floats  # the sum of squared deviations from the mean

    @classmethod
    def empty(cls, size: int) -> Self:
        return cls(np.zeros(size, np.int64), *(np.zeros(size) for _ in fields(cls)[1:]))

    @classmethod
    def of(cls, values: Floats, count: Ints) -> Self:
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

    def take(self, index: Ints | Bools) -> Self:
        return type(self)(*(column[index] for column in vars(self).values()))

    def copy(self) -> Self:
        return type(self)(*(column.copy() for column in vars(self).values()))

    def add(self, index: Ints, more: Self) -> None:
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


@dataclass
class SkewMoments(Moments):
    cubes: Floats  # the sum of cubed deviations from the mean

    @classmethod
    def of(cls, values: Floats, count: Ints) -> Self:
        moments = super().of(values, count)
        owners = np.repeat(np.arange(len(count)), count)
        moments.cubes += np.bincount(owners, (values - moments.mean[owners]) ** 3, len(count))
        return moments

    def add(self, index: Ints, more: Self) -> None:
        before, step = self.n[index], more.mean - self.mean[index]
        share = more.n / np.maximum(before + more.n, 1)
        self.cubes[index] += more.cubes + step**3 * before * share * (1 - 2 * share)
        self.cubes[index] += 3 * step * ((1 - share) * more.squares - share * self.squares[index])
        super().add(index, more)

    @property
    def skewness(self) -> Floats:
        """The unbiased third moment over s^3; 0 where that has no meaning."""
        n = np.maximum(self.n, 3)
        scale = (self.squares / (n - 1)) ** 1.5
        known = (self.n > 2) & (scale > 0)
        return np.where(known, self.cubes * n / ((n - 1.0) * (n - 2)) / np.where(known, scale, 1), 0.0)


def error_of_skewness(n: Floats | Ints | float) -> Floats:
    """The standard error for n normal values, to first order."""
    return np.asarray(np.sqrt(6 / n))


def ranking(scores: Floats) -> Ints:
    """Indices from the highest score to the lowest; ties keep their order."""
    return np.argsort(-scores, kind="stable")


def positions(first: Ints, count: Ints) -> Ints:
    """The runs first[i], first[i] + 1, ... of length count[i], laid end to end."""
    offsets: Ints = np.repeat(first - (np.cumsum(count) - count), count)
    return offsets + np.arange(len(offsets))
