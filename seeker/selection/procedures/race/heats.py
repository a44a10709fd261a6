"""The race's rounds. Each has seeds of its own, so its stream's name and counts are all that a replay needs."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from seeker.selection.field import FINAL, Field
from seeker.stats.moments import Ints

_PREFIX = "heat-"


@dataclass(frozen=True)
class Heat:
    champion: int | None  # None if it has failed since, or in a final
    systems: Ints
    count: Ints

    def stream(self, number: int, ids: Ints) -> str:
        return f"{_PREFIX}{number}-{ids[self.champion]}"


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
