"""What is due next in a study: stages of search, then a selection."""

from seeker.engine.budget.balance import Balance, open_balance
from seeker.engine.budget.dividing import hand_back
from seeker.engine.opening.workspace import Workspace, stored_study
from seeker.engine.options import Options
from seeker.engine.phases.guides import simulate_guided_leaders
from seeker.engine.phases.importing import import_records, judged
from seeker.engine.phases.search import run_search
from seeker.engine.phases.selection import SelectionPhase, queue_selection
from seeker.engine.running.pool import round_runner, until_a_trip_is_needed
from seeker.engine.running.runner import RoundRunner
from seeker.phrases import counted
from seeker.store.records import SEARCH, SELECTION, Selection, Stage
from seeker.store.store import Store
from seeker.study.budget import Limits
from seeker.study.model import Study
from seeker.study.schema import Named, SelectionSection
from seeker.tables.records import read_records


def carry_on(workspace: Workspace, options: Options, select: bool) -> bool:
    """Do whatever is still to do. Returns whether there was anything."""
    with round_runner(workspace, options) as runner:
        return carry_on_with(runner, workspace, options, select)


def carry_on_with(runner: RoundRunner, workspace: Workspace, options: Options, select: bool) -> bool:
    study = workspace.study
    if study.start_table:
        table = judged(study, read_records(study.start_table, study, results=False))
        done = import_records(workspace, table, options.keep_data)
        if done.replications:
            opening = f"Imported {counted(done.replications, 'replication')} to start from."
            options.observer.note("\n".join([opening, *done.notes, *done.warnings]))
    with until_a_trip_is_needed(runner):
        where = "the cluster" if options.scheduler else counted(runner.workers, "worker")
        return run_phases(runner, workspace.revision.id, select, where)
    return True


def run_phases(runner: RoundRunner, revision: int, select: bool, where: str) -> bool:
    """Returns whether there was anything to do."""
    study, store = runner.study, runner.store
    searches = [stage for stage in store.stages(SEARCH) if not stage.finished]
    for stage in searches:
        if not study.trips:
            runner.observer.remark(_opening_line(study, stage, open_balance(study, store), where))
        run_search(runner, stage)
        if not stage.finished:
            return True
    if (balance := open_balance(study, store)) and (more := hand_back(balance, store, revision)):
        run_search(runner, more)
        if not more.finished:
            return True
    if select and not simulate_guided_leaders(runner, revision, open_balance(study, store)):
        return True
    due = _due_selection(runner, revision) if select else None
    if due:
        SelectionPhase(runner, *due).run()
    return bool(searches or due)


def is_finished(store: Store) -> bool:
    searched = all(stage.finished for stage in store.stages(SEARCH))
    return searched and store.current_selection() is not None and store.stages(SELECTION)[-1].finished


def how_to_spend_more(study: Study) -> str:
    if study.budget:
        return "`seeker resume --budget B` adds to the budget"
    return "`seeker resume --time T` or `--replications N` searches more"


def _due_selection(runner: RoundRunner, revision: int) -> tuple[Stage, Selection] | None:
    study, store, wanted = runner.study, runner.store, runner.study.selection
    last, balance = store.current_selection(), open_balance(study, store)
    if last:
        stage = store.stages(SELECTION)[-1]
        before = stored_study(next(each for each in store.revisions() if each.id == stage.study))
        is_the_same_question = (before.selection, before.current) == (wanted, study.current)
        if is_the_same_question and balance and _is_newer(balance, last):
            if stage.finished and (reason := _why_not_again(last, balance)):
                runner.observer.note(f"{reason}, so the rest ({balance.left}) is kept for a later addition.")
                return None
        elif is_the_same_question:
            if stage.finished and (stage.budget or not stage.stopped_by):
                return None
            if not stage.finished and stage.study == revision:
                return stage, last
            wanted = _as_asked(stage, last)  # a cap that was reached is granted once more
            balance = balance if stage.budget else None
    if balance and balance.is_spent and (last or balance.has_selected or not balance.stages):
        runner.observer.note("The budget is spent, so no new selection is made.")
        return None
    return queue_selection(study, store, revision, wanted, balance)


def _why_not_again(last: Selection, balance: Balance) -> str | None:
    """Another selection would take the place of this one's statement."""
    if not last.has_a_statement:
        return None
    wanted = balance.study.selection
    is_as_wanted = (last.delta, tuple(last.deltas or ())) == (wanted.delta, wanted.deltas)
    if last.guarantee and last.guarantee["met"] and wanted.has_delta and is_as_wanted:
        return "The delta is met and more search does not look worth its cost"
    return "That is too little to improve on the result" if balance.buys_little else None


def _is_newer(balance: Balance, selection: Selection) -> bool:
    """Whether the budget has come since the selection, and so is owed one of its own."""
    return all(stage.id > selection.id and stage.phase != SELECTION for stage in balance.stages)


def _as_asked(stage: Stage, selection: Selection) -> SelectionSection:
    return SelectionSection.model_construct(
        confidence=selection.confidence,
        delta=selection.delta,
        deltas=tuple(selection.deltas or ()),
        procedure=Named.model_construct(name=selection.procedure, settings=selection.settings),
        time=stage.time_limit,
        replications=stage.replication_limit,
    )


def _opening_line(study: Study, stage: Stage, balance: Balance | None, where: str) -> str:
    verb = "Continuing the search" if stage.seconds else "Searching"
    budget = f"for up to {Limits(stage.time_limit, stage.replication_limit)}"
    if balance and stage.budget and not stage.added:
        budget = f"with {balance.left} all in"
    return f"{verb} with `{study.search.method.name}` on {where}, {budget}."
