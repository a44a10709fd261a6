"""Steps that suit an order or a vector. Each row of an array is one system's part of the unit cube, or its step."""

import math

import numpy as np

from seeker.stats.moments import Floats, Ints

_INSERTION, _SWAP, _REVERSAL, _BLOCK = range(4)
_KINDS_OF_REORDERING = (_INSERTION, _INSERTION, _SWAP, _REVERSAL, _BLOCK)  # drawn alike
_LONGEST_BLOCK = 4  # items that move together
_SHARE_OF_SINGLE_TRANSFERS = 0.6  # the others are between two stretches of elements
_SHARE_OF_NEAR_TRANSFERS = 0.3  # that go to the next stretch, which shifts work in time
_SHARE_OF_ONE_SIDED = 0.4
_LONGEST_STRETCH = 0.25  # of the vector
_SHORTEST_WAVE, _LONGEST_WAVE = 0.3, 0.3  # the correlation length of a random profile: in elements, and of the vector


def ranks(keys: Floats) -> Ints:
    return keys.argsort(axis=1, kind="stable").argsort(axis=1)


def log_uniform(rng: np.random.Generator, low: float, high: float, count: int) -> Floats:
    """As a column."""
    return np.exp(rng.uniform(math.log(low), math.log(max(low, high)), (count, 1)))


def reordered(rng: np.random.Generator, positions: Ints, moves: Ints) -> Ints:
    """After so many moves in each row."""
    positions = positions.copy()
    for move in range(moves.max(initial=0)):
        positions[moves > move] = _after_one_move(rng, positions[moves > move])
    return positions


def _after_one_move(rng: np.random.Generator, positions: Ints) -> Ints:
    """An item or a block is inserted elsewhere, two items swap, or a stretch is reversed."""
    count, n = positions.shape
    distance = np.minimum(log_uniform(rng, 1, 1 + n, count).astype(int), n - 1)
    first = rng.integers(n - distance)
    last, kind = first + distance, rng.choice(_KINDS_OF_REORDERING, (count, 1))
    within = (first <= positions) & (positions <= last)
    # An insertion turns the stretch round by one place, and the move of a block by more.
    turn = np.where(kind == _BLOCK, np.minimum(rng.integers(2, _LONGEST_BLOCK + 1, (count, 1)), distance), 1)
    turned = first + (positions - first + turn * rng.choice([-1, 1], (count, 1))) % (distance + 1)
    moving = np.where(kind == _SWAP, (positions == first) | (positions == last), within)
    mirrored = (kind == _SWAP) | (kind == _REVERSAL)
    return np.where(moving, np.where(mirrored, first + last - positions, turned), positions)


def transfers(rng: np.random.Generator, count: int, n: int, keep_total: bool) -> Floats:
    """1 on some elements and -1 on as many others, which keeps the total. If that may change, some have one side."""
    widths = log_uniform(rng, 2, 1 + _LONGEST_STRETCH * n, count).astype(int)
    widths[(rng.random(count) < _SHARE_OF_SINGLE_TRANSFERS) | (n < 2 * widths[:, 0])] = 1
    first, second = rng.integers(n - widths + 1, size=(2, count, 1))
    second = np.where(rng.random((count, 1)) < _SHARE_OF_NEAR_TRANSFERS, (first + widths) % n, second)
    gives, takes = ((np.arange(n) - start) % n < widths for start in (first, second))
    takes = takes & (keep_total | (rng.random((count, 1)) >= _SHARE_OF_ONE_SIDED))
    return np.asarray((1.0 * gives - takes) * rng.choice([-1, 1], (count, 1)))


def profiles(rng: np.random.Generator, count: int, n: int) -> Floats:
    """Random ones with a variance of 1, from rough to smooth: white noise through Gaussian filters."""
    lengths = log_uniform(rng, _SHORTEST_WAVE, _LONGEST_WAVE * n, count)
    filters = np.exp(-2 * (np.pi * np.fft.rfftfreq(2 * n) * lengths) ** 2)
    waves = np.fft.irfft(np.fft.rfft(rng.normal(size=(count, 2 * n))) * filters)
    return np.asarray(waves[:, :n] / np.sqrt((waves**2).mean(axis=1, keepdims=True)))
