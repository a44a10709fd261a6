"""The stored systems and samples that bear on the study as it now stands."""

import json
from collections.abc import Container, Iterable
from dataclasses import dataclass

import numpy as np

from seeker.engine.data import judge
from seeker.selection.field import REUSABLE
from seeker.stats.common_seeds import Runs
from seeker.stats.feasibility import Limit, violations
from seeker.stats.moments import Ints, Moments, ranking
from seeker.store.records import IMPORTED, SEARCH
from seeker.store.replications import Measure, Samples
from seeker.store.store import Store
from seeker.study.model import Study
from seeker.study.scalars import Value
from seeker.study.space import Point

_BETTER_TO_OVERRULE, _PLAINLY = 3, 6.0  # systems; standard deviations of one replication


@dataclass(frozen=True)
class Visited:
    variables: dict[int, dict[str, Value]]  # of every stored system
    points: dict[int, Point]  # of those that the study allows
    excluded: frozenset[int]  # allowed, but failed
    systems: Ints  # the ids of the rest
    runs: Runs  # theirs, signed so that larger is better
    favourite: int | None = None  # the index of the system that the search method itself recommends

    @property
    def moments(self) -> Moments:
        return self.runs.moments

    def best_first(self, limits: tuple[Limit, ...]) -> Ints:
        """The search's own ranking, with no guarantee: feasible systems first, then by their violation."""
        if not len(self.systems):
            return self.systems
        others = np.arange(len(self.systems)) != self.favourite
        violation = violations(limits, self.runs, errors=1)
        return self.systems[np.lexsort((-self.runs.scores(), violation, others))]


def gather(
    study: Study,
    store: Store,
    before: int | None = None,
    also_excluded: frozenset[int] = frozenset(),
    with_guides: bool = False,
) -> Visited:
    """From the stages before the given one, so that a replay starts from what the first run did."""
    variables = store.systems()
    located = ((system, study.space.locate(values)) for system, values in variables.items())
    points = {system: point for system, point in located if point is not None}
    excluded = frozenset((failed_systems(store, before) | also_excluded) & points.keys())
    stored = store.replications.before(before, REUSABLE, full_measure(study, variables, points), with_guides)
    usable = np.flatnonzero(np.isin(stored.systems, list(points.keys() - excluded)))
    runs = as_runs(study, stored).of(usable)
    systems = stored.systems[usable]
    # Only the latest stage has seen all the data, and none has if an import came after it.
    earlier = [stage for stage in store.stages() if before is None or stage.id < before]
    searches = [stage for stage in earlier if stage.phase == IMPORTED or (stage.phase == SEARCH and stage.seconds)]
    recommended = [system for stage in searches[-1:] for system in stage.recommended if system in systems]
    favourite = (
        int(np.searchsorted(systems, recommended[0])) if recommended and not study.has_several_objectives else None
    )
    if favourite is not None and _is_overruled(study, runs, favourite):
        favourite = None
    return Visited(variables, points, excluded, systems, runs, favourite)


def _is_overruled(study: Study, runs: Runs, favourite: int) -> bool:
    """A method's model can be wrong. Its favourite loses that place where several systems are plainly better."""
    if study.objective.is_condition:  # a few passes in a row show little
        return False
    moments = runs.moments
    feasible = violations(judge.limits_of(study, study.selection.confidence), runs, errors=1) == 0
    better = np.flatnonzero(feasible & (moments.mean > moments.mean[favourite]))
    better = better[ranking(moments.mean[better])[:_BETTER_TO_OVERRULE]]
    if len(better) < _BETTER_TO_OVERRULE:
        return False
    # Their spread among themselves holds their noise too, where few have been replicated.
    both = moments.take(np.r_[favourite, better])
    variance = max(
        float(both.squares.sum()) / max(int((both.n - 1).sum()), 1), float(np.ptp(moments.mean[better])) ** 2
    )
    return bool(moments.mean[better].min() - moments.mean[favourite] > _PLAINLY * variance**0.5)


def with_the_selections_runs(
    study: Study, store: Store, visited: Visited, origin: int, but: Iterable[str] = ()
) -> Runs:
    measure = full_measure(study, visited.variables, visited.points)
    stored = store.replications.of_stages(store.selection_stages(origin), measure, but)
    kept = np.intersect1d(stored.systems, visited.systems)
    if not len(kept):
        return visited.runs
    own = as_runs(study, stored).of(np.searchsorted(stored.systems, kept))
    systems = np.searchsorted(visited.systems, kept)
    return visited.runs.extended(systems, own.count, own.values, own.seeds, own.excess, own.margins, own.others)


def excess_measure(study: Study, variables: dict[int, dict[str, Value]], allowed: Container[int]) -> Measure | None:
    if not study.output_constraints:
        return None
    unused = [0.0] * len(study.output_constraints)
    return lambda system, outputs: (
        judge.excess(study, variables[system], json.loads(outputs)) if system in allowed else unused
    )


def full_measure(study: Study, variables: dict[int, dict[str, Value]], allowed: Container[int]) -> Measure | None:
    """The excesses, and then the margins or the further objectives: no study has both."""
    of_excess, more = excess_measure(study, variables, allowed), judge.margins
    unused = [0.0] * (len(study.requirements) + len(study.objectives) - 1)
    if not unused:
        return of_excess
    if study.has_several_objectives:
        more = judge.other_objectives
    return lambda system, outputs: [
        *(of_excess(system, outputs) if of_excess else ()),
        *(more(study, variables[system], json.loads(outputs or "{}")) if system in allowed else unused),
    ]


def as_runs(study: Study, stored: Samples) -> Runs:
    """Of what `full_measure` gave."""
    ends = np.cumsum([len(study.output_constraints), len(study.requirements)])
    tables = () if stored.measures is None else np.hsplit(stored.measures, ends)
    beside = (table if table.size else None for table in tables)
    return Runs(stored.count, study.sign * stored.values, stored.seeds, *beside)


def failed_systems(store: Store, before: int | None = None) -> set[int]:
    return {
        failure.system
        for failure in store.replications.failures()
        if failure.settled and failure.objective is None and (before is None or failure.stage < before)
    }
