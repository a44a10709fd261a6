"""`select`: select again among the visited systems, or only forecast what that would cost."""

from dataclasses import replace

from seeker.digits import at_most
from seeker.engine.budget.balance import open_balance
from seeker.engine.forecasting.procedures import Forecasts, forecast_costs
from seeker.engine.opening.changes import Effect, compare
from seeker.engine.opening.location import Location
from seeker.engine.opening.workspace import Workspace, open_to_read, open_to_write
from seeker.engine.options import Options
from seeker.engine.phases.guides import simulate_guided_leaders
from seeker.engine.phases.selection import SelectionPhase, queue_selection
from seeker.engine.running.pool import round_runner, until_a_trip_is_needed
from seeker.engine.running.runner import RoundRunner
from seeker.engine.running.trips import is_under_way, must_be_told
from seeker.errors import InputError
from seeker.selection import NEED_NO_DELTA
from seeker.store.records import SEARCH, SELECTION
from seeker.study.budget import Limits
from seeker.study.model import Overrides, Study
from seeker.study.schema import SelectionSection
from seeker.workers.machine import usable_cores


def select(location: Location, overrides: Overrides, options: Options) -> None:
    with open_to_write(location, options.observer) as workspace:
        if is_under_way(workspace.store):
            raise must_be_told(workspace.store, workspace.study_now(location.study_file))
        needs_a_delta = overrides.get("selection.procedure", "race") not in NEED_NO_DELTA
        if needs_a_delta and not workspace.study_now(location.study_file).has_several_objectives:
            overrides = _with_a_delta(workspace, location, overrides, options)
        wanted = workspace.study_now(location.study_file, overrides).selection
        workspace.adopt(workspace.study_now(location.study_file), options.observer, options.keep_data)
        if not workspace.store.replications.counts_by_stage():
            start = "ask" if workspace.study.trips else "resume"
            raise InputError(
                f"Nothing has been simulated yet, so there is nothing to select from. Use `seeker {start}`."
            )
        has_own_terms = bool(overrides.keys() & {"selection.delta", "selection.time", "selection.replications"})
        with round_runner(workspace, options) as runner, until_a_trip_is_needed(runner):
            _select_again(runner, workspace.revision.id, wanted, has_own_terms)


def dry_run(location: Location, overrides: Overrides, options: Options) -> Forecasts:
    with open_to_read(location) as workspace:
        study = workspace.study_now(location.study_file, _with_a_delta(workspace, location, overrides, options))
        if any(Effect.NEW_SELECTION in change.effect for change in compare(workspace.study, study)):
            options.observer.note("The study file has changed; this estimate is for the study as it was last run.")
        return forecast_costs(workspace, study.selection, options.workers or usable_cores())


def _with_a_delta(workspace: Workspace, location: Location, overrides: Overrides, options: Options) -> Overrides:
    if (study := workspace.study_now(location.study_file, overrides)).has_several_objectives:
        return _with_deltas(workspace, study, overrides, options)
    if study.selection.delta:
        return overrides
    guarantees = (selection.guarantee for selection in workspace.store.selections())
    if not (stated := [guarantee["delta"] for guarantee in guarantees if guarantee and guarantee["delta"]]):
        raise InputError("This needs a delta, the smallest difference that is worth detecting. Add --delta D.")
    delta = at_most(stated[-1]).replace(",", "")
    options.observer.note(f"The study has no delta, so this takes the last that was stated, {delta}.")
    return {**overrides, "selection.delta": delta}


def _with_deltas(workspace: Workspace, study: Study, overrides: Overrides, options: Options) -> Overrides:
    """An exact objective can do without."""
    deltas = {each.name: delta for each, delta in zip(study.objectives, study.selection.deltas, strict=True)}
    if not (lacking := [each.name for each in study.objectives if not (deltas[each.name] or study.is_exact(each))]):
        return overrides
    every = ((selection.guarantee or {}).get("deltas") or {} for selection in workspace.store.selections())
    stated = {name: delta for own in every for name, delta in own.items() if delta}
    if unknown := [name for name in lacking if name not in stated]:
        example = ",".join(f"{name}=D" for name in unknown)
        raise InputError(f"This needs the smallest differences that are worth detecting. Add --delta {example}.")
    taken = ",".join(f"{name}={at_most(stated[name]).replace(',', '')}" for name in lacking)
    options.observer.note(f"Where the study has no delta, this takes the last that was stated: {taken}.")
    return {**overrides, "selection.delta": ",".join(filter(None, [overrides.get("selection.delta"), taken]))}


def _select_again(runner: RoundRunner, revision: int, wanted: SelectionSection, has_own_terms: bool) -> None:
    """A budget pays for it if it has not yet bought a result, and the command has set no delta or cap."""
    study, store = runner.study, runner.store
    balance = open_balance(study, store)
    is_budgeted = balance and balance.can_select_on_request and not has_own_terms
    if not (is_budgeted or wanted.has_delta or wanted.time or wanted.replications or wanted.procedure.name == "screen"):
        wanted = wanted.model_copy(update=_last_cap(runner)._asdict())
    for stage in store.stages(SEARCH) if study.trips else ():  # or `ask` would go back to it
        store.save_stage(replace(stage, finished=True))
    if simulate_guided_leaders(runner, revision, balance if is_budgeted else None):
        paying = open_balance(study, store) if is_budgeted else None
        SelectionPhase(runner, *queue_selection(study, store, revision, wanted, paying)).run()


def _last_cap(runner: RoundRunner) -> Limits:
    caps = [Limits(stage.time_limit, stage.replication_limit) for stage in runner.store.stages(SELECTION)]
    if not (caps := [cap for cap in caps if any(cap) and 0 not in cap]):
        raise InputError("The budget is spent, so give this selection --delta, --time or --replications.")
    runner.observer.note(f"With no delta and no cap, this selection gets what the last one had: {caps[-1]}.")
    return caps[-1]
