"""`select --dry-run`: what each procedure would cost. It stores and simulates nothing."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from seeker.engine.data.assessment import Assessment
from seeker.engine.data.judge import aims_of, limits_of
from seeker.engine.data.visited import Visited, excess_measure, failed_systems, gather, with_the_selections_runs
from seeker.engine.opening.methods import selection_procedure
from seeker.engine.opening.workspace import Workspace
from seeker.engine.phases.earlier_selections import EarlierSelections, origin_for
from seeker.engine.running.meter import stream_name
from seeker.errors import InputError
from seeker.rounds import Reply, Round
from seeker.selection import PROCEDURES
from seeker.selection.bounded.trips import COST_OVER_A_RACE
from seeker.selection.cover.forecast import race_cost
from seeker.selection.cover.scales import deltas_of
from seeker.selection.tools.dry_run import Cost, dry_run_cost
from seeker.selection.tools.search_estimates import SearchEstimates
from seeker.study.schema import Named, SelectionSection

_LEAST_TO_CARRY_ON = 0.5  # of what a race has taken so far, to reach finer deltas


@dataclass(frozen=True)
class Forecasts:
    wanted: SelectionSection
    systems: int
    correlation: float  # of the leading systems on common seeds; 0 if it is weak or unknown
    workers: int
    pace: float | None  # clock seconds for each replication
    costs: dict[str, Cost | None]  # None where a procedure cannot take this study
    deltas: dict[str, float | None]  # of several objectives


def forecast_costs(workspace: Workspace, wanted: SelectionSection, workers: int) -> Forecasts:
    study, store = workspace.study, workspace.store
    latest = gather(study, store, also_excluded=frozenset(failed_systems(store)))
    if not len(latest.systems):
        raise InputError("No system has a result yet, so there is nothing to select from. Use `seeker resume`.")
    limits = limits_of(study, wanted.confidence)
    if study.has_several_objectives:
        noisy = [column for column, each in enumerate(study.objectives) if not study.is_exact(each)]
        each = (SearchEstimates(latest.runs.in_objective(column), limits).correlation for column in noisy)
        correlation = min(each, default=0.0)
        costs: dict[str, Cost | None] = {"race": Cost(_cost_of_a_cover(workspace, wanted, latest), "cover")}
    else:
        estimates = SearchEstimates(latest.runs, limits)
        correlation, costs = estimates.correlation, _rehearsed(workspace, wanted, latest, estimates)
    if study.trips and (race := costs["race"]):
        costs["race"] = replace(race, replications=COST_OVER_A_RACE * race.replications)
    run_time = store.replications.recent_seconds()
    deltas = {each.name: delta for each, delta in zip(study.objectives, wanted.deltas, strict=False)}
    return Forecasts(wanted, len(latest.systems), correlation, workers, run_time and run_time / workers, costs, deltas)


def _cost_of_a_cover(workspace: Workspace, wanted: SelectionSection, visited: Visited) -> int:
    study, store = workspace.study, workspace.store
    front, origin = Assessment.of(study, visited).front, origin_for(study, store, wanted)
    deltas = deltas_of(aims_of(study, wanted.deltas), front)
    cost = race_cost(front, deltas, limits_of(study, wanted.confidence), aims_of(study, wanted.deltas))
    last = store.current_selection()
    if not (last and last.origin == origin and last.guarantee and last.guarantee["scope"] != "finalists"):
        return round(cost)
    stated = last.guarantee["deltas"]
    if stated and last.confidence >= wanted.confidence and (list(stated.values()) <= deltas).all():
        return 0
    counts = store.replications.counts_by_stage()
    spent = sum(counts[stage] for stage in store.selection_stages(last.origin))
    return round(max(cost - spent, _LEAST_TO_CARRY_ON * spent))


def _rehearsed(
    workspace: Workspace, wanted: SelectionSection, latest: Visited, estimates: SearchEstimates
) -> dict[str, Cost | None]:
    study, store = workspace.study, workspace.store
    assert wanted.delta
    failed = frozenset(failed_systems(store))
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
    return costs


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
