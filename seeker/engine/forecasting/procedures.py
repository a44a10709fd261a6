"""`select --dry-run`: what each procedure would cost. It stores and simulates nothing."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from seeker.engine.data.judge import limits_of
from seeker.engine.data.visited import Visited, excess_measure, failed_systems, gather, with_the_selections_runs
from seeker.engine.opening.methods import selection_procedure
from seeker.engine.opening.workspace import Workspace
from seeker.engine.phases.earlier_selections import EarlierSelections, origin_for
from seeker.engine.running.meter import stream_name
from seeker.errors import InputError
from seeker.rounds import Reply, Round
from seeker.selection import PROCEDURES
from seeker.selection.bounded.trips import COST_OVER_A_RACE
from seeker.selection.tools.dry_run import Cost, dry_run_cost
from seeker.selection.tools.search_estimates import SearchEstimates
from seeker.study.schema import Named, SelectionSection


@dataclass(frozen=True)
class Forecasts:
    wanted: SelectionSection
    systems: int
    correlation: float  # of the leading systems on common seeds; 0 if it is weak or unknown
    workers: int
    pace: float | None  # clock seconds for each replication
    costs: dict[str, Cost | None]  # None where a procedure cannot take this study


def forecast_costs(workspace: Workspace, wanted: SelectionSection, workers: int) -> Forecasts:
    study, store = workspace.study, workspace.store
    assert wanted.delta
    failed = frozenset(failed_systems(store))
    latest = gather(study, store, also_excluded=failed)
    if not len(latest.systems):
        raise InputError("No system has a result yet, so there is nothing to select from. Use `seeker resume`.")
    estimates = SearchEstimates(latest.runs, limits_of(study, wanted.confidence))
    costs: dict[str, Cost | None] = {}
    for name in dict.fromkeys([*PROCEDURES, wanted.procedure.name]):
        named = wanted.procedure if name == wanted.procedure.name else Named(name=name)
        origin = origin_for(study, store, wanted.model_copy(update={"procedure": named}))
        visited = gather(study, store, origin, failed) if origin else latest
        field = EarlierSelections(store, origin).field(study, visited, wanted.confidence, wanted.delta)
        known = (
            SearchEstimates(with_the_selections_runs(study, store, visited, origin), field.limits)
            if origin
            else estimates
        )
        try:
            recall = partial(_recall, workspace, visited, origin) if origin else None
            costs[name] = dry_run_cost(selection_procedure(study, named), field, known, recall)
        except InputError:
            costs[name] = None
    if study.trips and (race := costs["race"]):
        costs["race"] = replace(race, replications=COST_OVER_A_RACE * race.replications)
    run_time = store.replications.recent_seconds()
    return Forecasts(
        wanted, len(latest.systems), estimates.correlation, workers, run_time and run_time / workers, costs
    )


def _recall(workspace: Workspace, visited: Visited, origin: int, request: Round, reply: Reply) -> None:
    study, systems = workspace.study, visited.systems[np.asarray(request.systems, np.int64)]
    measure = excess_measure(study, visited.variables, visited.points)
    starts = np.cumsum(request.count) - request.count - request.first
    stream = stream_name(origin, request.stream)
    rows = workspace.store.replications.lookup(stream, systems, request.first, request.count)
    for index, position, objective, _, outputs in rows:
        if objective is not None:
            reply.values[starts[index] + position] = study.sign * objective
            if measure and reply.excess is not None:
                reply.excess[starts[index] + position] = measure(int(systems[index]), outputs)
