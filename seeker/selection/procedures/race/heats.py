"""The race's rounds. Each has seeds of its own, so its stream's name and counts are all that a replay needs."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from seeker.rounds import Reply
from seeker.selection.field import FINAL, Field
from seeker.stats.moments import Floats, Ints, Moments, positions

_PREFIX = "heat-"


@dataclass(frozen=True)
class Heat:
    champion: int | None  # None if it has failed since, or in a final
    systems: Ints
    count: Ints

    def stream(self, number: int, ids: Ints) -> str:
        return f"{_PREFIX}{number}-{ids[self.champion]}"


class HeatValues:
    """The objective values that a heat brought. Every system's start from the same seed."""

    def __init__(self, systems: Ints, reply: Reply) -> None:
        self.systems, self.count, self._values = systems, reply.count, reply.values

    def first(self, count: Ints) -> Floats:
        """So many of each system's, end to end."""
        return self._values[positions(np.cumsum(self.count) - self.count, count)]

    def of(self, system: int) -> Floats:
        return self.first(self.count * (self.systems == system))

    def differences(self, count: Ints, others: Floats) -> Moments:
        """Of so many of each system's values, less these on the same seeds."""
        return Moments.of(self.first(count) - others[positions(np.zeros_like(count), count)], count)


def stored_heats(field: Field) -> Iterator[tuple[int, str, Heat]]:
    """Those that earlier selections ran, in order, each with its number and its stream."""
    if FINAL in field.drawn:
        systems = np.flatnonzero(field.drawn[FINAL])
        yield 0, FINAL, Heat(None, systems, field.drawn[FINAL][systems])
    streams = [stream for stream in field.drawn if stream.startswith(_PREFIX)]
    for stream in sorted(streams, key=lambda name: int(name.split("-")[1])):
        number, champion_id = map(int, stream.split("-")[1:])
        systems = np.flatnonzero(field.drawn[stream])
        champion = int(np.searchsorted(field.ids, champion_id)) if champion_id in field.ids else None
        yield number, stream, Heat(champion, systems, field.drawn[stream][systems])
