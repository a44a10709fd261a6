"""`select --dry-run`: what each procedure would cost. It stores and simulates nothing."""

from dataclasses import dataclass

from seeker.engine.evidence import failed_systems, gather
from seeker.engine.judge import limits_of
from seeker.engine.methods import selection_procedure
from seeker.engine.selecting import Inheritance, origin_for
from seeker.engine.workspace import Workspace
from seeker.errors import InputError
from seeker.selection import PROCEDURES
from seeker.selection.rehearsal import Cost, rehearse
from seeker.selection.view import View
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
    failed = frozenset(failed_systems(store))
    latest = gather(study, store, also_excluded=failed)
    if not len(latest.systems):
        raise InputError("No system has a result yet, so there is nothing to select from. Use `seeker resume`.")
    view = View(latest.runs, limits_of(study, wanted.confidence))
    costs: dict[str, Cost | None] = {}
    for name in dict.fromkeys([*PROCEDURES, wanted.procedure.name]):
        named = wanted.procedure if name == wanted.procedure.name else Named(name=name)
        origin = origin_for(store, wanted.model_copy(update={"procedure": named}))
        evidence = gather(study, store, origin, failed) if origin else latest
        field = Inheritance(store, origin).field(study, evidence, wanted.confidence, wanted.delta)
        try:
            costs[name] = rehearse(
                selection_procedure(study, named), field, View(evidence.runs, field.limits) if origin else view
            )
        except InputError:
            costs[name] = None
    run_time = store.replications.recent_seconds()
    return Forecasts(wanted, len(latest.systems), view.correlation, workers, run_time and run_time / workers, costs)
