"""The stored systems and samples that bear on the study as it now stands."""

from dataclasses import dataclass

import numpy as np

from seeker.selection.field import FIRST_STAGE
from seeker.stats.common_seeds import Runs
from seeker.stats.moments import Ints, Moments, ranking
from seeker.store.store import Store
from seeker.study.model import Study
from seeker.study.scalars import Value
from seeker.study.space import Point


@dataclass(frozen=True)
class Evidence:
    variables: dict[int, dict[str, Value]]  # of every stored system
    points: dict[int, Point]  # of those that the study allows
    excluded: frozenset[int]  # allowed, but failed
    systems: Ints  # the ids of the rest
    runs: Runs  # theirs, signed so that larger is better

    @property
    def moments(self) -> Moments:
        return self.runs.moments

    def recommendation(self) -> int | None:
        """The search's own best system, with no guarantee."""
        return int(self.systems[ranking(self.moments.cautious_means())[0]]) if len(self.moments) else None


def gather(
    study: Study, store: Store, before: int | None = None, also_excluded: frozenset[int] = frozenset()
) -> Evidence:
    """From the stages before the given one, so that a replay starts from what the first run did."""
    variables = store.systems()
    located = ((system, study.space.locate(values)) for system, values in variables.items())
    points = {system: point for system, point in located if point is not None}
    excluded = frozenset((failed_systems(store, before) | also_excluded) & points.keys())
    stored = store.replications.before(before, reusable_stream=f"/{FIRST_STAGE}")
    usable = np.isin(stored.systems, list(points.keys() - excluded))
    rows = np.repeat(usable, stored.count)
    runs = Runs(stored.count[usable], study.sign * stored.values[rows], stored.seeds[rows])
    return Evidence(variables, points, excluded, stored.systems[usable], runs)


def failed_systems(store: Store, before: int | None = None) -> set[int]:
    return {
        failure.system
        for failure in store.replications.failures()
        if failure.settled and failure.objective is None and (before is None or failure.stage < before)
    }
