"""Seeds: a one-to-one scramble of a counter that streams draw on in stored blocks.

So no seed repeats by accident, and a selection's seeds are never the search's.
"""

import hashlib
from bisect import bisect_left, bisect_right

import numpy as np

from seeker.errors import InputError
from seeker.stats.moments import Ints
from seeker.store.records import IMPORTED, SeedBlock
from seeker.store.store import Store

SHARED = 0  # in place of a system, where all of them use the same seeds


class Scramble:
    """A keyed permutation of a range: a Feistel network, repeated until it lands inside the range."""

    def __init__(self, key: int, low: int, high: int) -> None:
        self.name = f"{key}:{low}-{high}"
        self.low, self.size = low, high - low + 1
        self._half = np.uint64(max(1, ((self.size - 1).bit_length() + 1) // 2))
        self._keys = np.frombuffer(hashlib.blake2b(self.name.encode(), digest_size=48).digest(), "<u8")

    def seeds(self, counters: Ints) -> Ints:
        return self._walk(counters, self._keys) + self.low

    def counters(self, seeds: Ints) -> Ints:
        """The inverse, for the seeds that lie in the range."""
        offsets = seeds - self.low
        return self._walk(offsets[(offsets >= 0) & (offsets <= self.size - 1)], self._keys[::-1])

    def _walk(self, start: Ints, keys: np.ndarray) -> Ints:
        values = start.astype(np.uint64)
        mask = (np.uint64(1) << self._half) - np.uint64(1)
        outside = np.arange(len(values))
        while len(outside):
            left, right = values[outside] >> self._half, values[outside] & mask
            for key in keys:
                mixed = (right + key) * np.uint64(0x9E3779B97F4A7C15)
                mixed = (mixed ^ (mixed >> np.uint64(32))) * np.uint64(0xBF58476D1CE4E5B9)
                left, right = right, left ^ ((mixed >> np.uint64(32)) & mask)
            values[outside] = (right << self._half) | left
            outside = outside[values[outside] >= np.uint64(self.size)]
        return values.astype(np.int64)


class Seeds:
    def __init__(self, store: Store, scramble: Scramble) -> None:
        self._store, self.scramble = store, scramble
        counters = store.seed_counters()
        self._next = counters.pop(scramble.name, 0)
        # Seeds that came from elsewhere, an import or an earlier `seed_range`, are stepped over.
        stored = store.replications.seeds() if counters or store.stages(IMPORTED) else np.empty(0, np.int64)
        self._taken: list[int] = np.unique(scramble.counters(stored)).tolist()
        self._blocks: dict[str, dict[int, list[tuple[int, int, int]]]] = {}

    def reserve(self, stream: str, owners: Ints, ends: Ints) -> None:
        """Make sure that each owner's part of the stream reaches its end."""
        blocks = self._blocks_of(stream)
        new = []
        for owner, end in zip(owners.tolist(), ends.tolist(), strict=True):
            own = blocks.setdefault(owner, [])
            while (position := own[-1][0] + own[-1][1] if own else 0) < end:
                size, counter = self._take(end - position)
                own.append((position, size, counter))
                new.append(SeedBlock(self.scramble.name, stream, owner, position, size, counter))
        self._store.add_seed_blocks(new)

    def is_shared(self, stream: str) -> bool:
        return SHARED in self._blocks_of(stream)

    def at(self, stream: str, owners: Ints, positions: Ints) -> Ints:
        blocks = self._blocks_of(stream)
        counters = []
        for owner, position in zip(owners.tolist(), positions.tolist(), strict=True):
            own = blocks[owner]
            first, _, counter = own[bisect_right(own, position, key=lambda block: block[0]) - 1]
            counters.append(counter + position - first)
        return self.scramble.seeds(np.array(counters, np.int64))

    def _blocks_of(self, stream: str) -> dict[int, list[tuple[int, int, int]]]:
        if stream not in self._blocks:
            blocks = self._blocks[stream] = {}
            for block in self._store.seed_blocks(stream):
                blocks.setdefault(block.system, []).append((block.position, block.size, block.counter))
        return self._blocks[stream]

    def _take(self, wanted: int) -> tuple[int, int]:
        """The size and the start of the next free run of the counter."""
        index = bisect_left(self._taken, self._next)
        while index < len(self._taken) and self._taken[index] == self._next:
            index, self._next = index + 1, self._next + 1
        end = min(self._next + wanted, self._taken[index] if index < len(self._taken) else self.scramble.size)
        if end == self._next:
            raise InputError(
                f"All {self.scramble.size:,} seeds of `simulator.seed_range` are used, and a seed is never "
                "used twice. Widen the range, then `seeker resume`."
            )
        start, self._next = self._next, end
        return end - start, start
