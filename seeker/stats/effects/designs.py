"""Where to run. Each design is made of blocks that are drawn independently, so a longer one begins with a shorter."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import count, product

import numpy as np

from seeker.stats.moments import Floats, Ints

_MOST_FOR_A_FULL_FACTORIAL = 5  # factors
_FEWEST_PALEY_ROWS = 20  # in a smaller block, an interaction of three falls too much on single factors
_MOST_EXCHANGED = 8  # sweeps; with more runs the shares are sharp anyway
SWEEP = 256  # runs, in which each factor goes through its range once


def mirrored_pairs(levels: Sequence[int], pairs: int, seed: int) -> Ints:
    """The level of each factor, by pair and by run. A pair's runs differ in every factor.

    The factors with two levels form a folded Plackett-Burman design, which has resolution IV. Its signs, columns and
    rows are drawn at random, so that higher interactions act as noise.
    """
    two = np.array(levels) == 2
    matrix, blocks = _orthogonal_columns(int(two.sum())), list[Ints]()
    while len(blocks) * len(matrix) < pairs:
        rng = np.random.default_rng([seed, len(blocks)])
        first = np.column_stack([rng.permutation(np.resize(rng.permutation(size), len(matrix))) for size in levels])
        columns = rng.permutation(matrix.shape[1])[: two.sum()]
        first[:, two] = rng.permutation(matrix[:, columns]) ^ rng.integers(2, size=len(columns))
        second = (first + rng.integers(1, levels, size=first.shape)) % levels
        blocks.append(np.stack((first, second), axis=1))
    return np.concatenate(blocks)[:pairs]


def _orthogonal_columns(factors: int) -> Ints:
    """Of 0s and 1s, and at least so many."""
    if factors <= _MOST_FOR_A_FULL_FACTORIAL:
        rows = [(0, *rest)[:factors] for rest in product((0, 1), repeat=max(factors - 1, 2))]
        return np.array(rows, np.int64).reshape(len(rows), factors)
    # Paley's (1933) construction, from the quadratic residues of a prime that is one less than a multiple of 4.
    primes = (n for n in count(3, 4) if all(n % divisor for divisor in range(2, math.isqrt(n) + 1)))
    prime = next(n for n in primes if n + 1 >= max(factors, _FEWEST_PALEY_ROWS))
    steps, matrix = np.arange(prime), np.ones((prime + 1, prime + 1), np.int64)
    matrix[1:, 1:] = np.isin((steps - steps[:, None]) % prime, steps[1:] ** 2 % prime)
    return matrix


def sweeps(factors: int, runs: int, seed: int) -> Floats:
    """Each factor's share of its range, by run: a random balance design (Tarantola, Gatelli and Mara 2006).

    Every factor sweeps its range in an order of its own. With a frequency of its own instead, an interaction of two
    would fall whole on the harmonics of a third. The orders are then exchanged towards a low discrepancy.
    """
    sizes = [min(SWEEP, runs - start) for start in range(0, runs, SWEEP)]
    return np.concatenate([_sweep(factors, size, seed, block) for block, size in enumerate(sizes)])


@lru_cache(maxsize=16)  # each takes about a second, and a notebook may ask again
def _sweep(factors: int, runs: int, seed: int, block: int) -> Floats:
    from scipy.stats import qmc

    rng = np.random.default_rng([seed, block])
    optimization = "random-cd" if block < _MOST_EXCHANGED else None
    return np.asarray(qmc.LatinHypercube(factors, optimization=optimization, seed=rng).random(runs))


def cosines(shares: Floats, harmonics: int) -> Floats:
    """A column for each. They are orthonormal over a range, and over the middles of more equal parts than columns."""
    return np.asarray(np.sqrt(2) * np.cos(np.pi * np.outer(shares, np.arange(1, harmonics + 1))))
