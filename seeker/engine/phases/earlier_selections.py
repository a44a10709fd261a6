"""What a selection takes over from those that it carries on from."""

import math
from collections import defaultdict

import numpy as np

from seeker.engine.data.judge import limits_of
from seeker.engine.data.visited import Visited
from seeker.selection import CARRY_ON
from seeker.selection.field import Field
from seeker.stats.moments import Ints
from seeker.store.store import Store
from seeker.study.model import Study
from seeker.study.schema import SelectionSection


def origin_for(study: Study, store: Store, wanted: SelectionSection) -> int | None:
    """The earlier selection whose data a new one can carry on from."""
    procedure = wanted.procedure.name, wanted.procedure.settings
    earlier = [old for old in store.selections() if not old.outdated and (old.procedure, old.settings) == procedure]
    if not earlier:
        return None
    last = earlier[-1]
    newcomers = store.replications.newcomers(last.origin)  # from `evaluate`; they are not in that field
    if newcomers and any(map(study.space.locate, map(store.systems().__getitem__, newcomers))):
        return None
    unanswered = (last.confidence, last.delta) == (wanted.confidence, wanted.delta) and not (last.guarantee or {}).get(
        "met"
    )
    return last.origin if unanswered or last.procedure in CARRY_ON else None


class EarlierSelections:
    """The replications that a selection takes over from those before it."""

    def __init__(self, store: Store, origin: int | None, before: float = math.inf) -> None:
        earlier = [old for old in store.selections() if old.origin == origin and old.id < before]
        self.drawn: defaultdict[str, dict[int, int]] = defaultdict(dict)
        for stream, system, end in store.replications.drawn([old.id for old in earlier]):
            self.drawn[stream.partition("/")[2]][system] = end

    def field(self, study: Study, visited: Visited, confidence: float, delta: float) -> Field:
        return Field(
            visited.runs,
            visited.systems,
            1 - confidence,
            float(delta),
            study.batch,
            study.common_seeds,
            limits_of(study, confidence),
            study.has_exact_objective,
            visited.favourite,
            self.drawn_by(visited.systems),
            failing=study.failing_value,
        )

    def drawn_by(self, systems: Ints) -> dict[str, Ints]:
        drawn, order = {name: np.zeros(len(systems), np.int64) for name in self.drawn}, np.argsort(systems)
        for name, ends in self.drawn.items():
            present = np.isin(list(ends), systems)
            places = order[np.searchsorted(systems, np.array(list(ends), np.int64)[present], sorter=order)]
            drawn[name][places] = np.array(list(ends.values()), np.int64)[present]
        return drawn
