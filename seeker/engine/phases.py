"""What is due next in a study: stretches of search, then a selection."""

from seeker.engine.budgeting import Ledger, open_ledger
from seeker.engine.dispatch import Dispatcher
from seeker.engine.dividing import hand_back
from seeker.engine.guides import simulate_guided_leaders
from seeker.engine.searching import run_search
from seeker.engine.selecting import Selecting, queue_selection
from seeker.engine.workspace import stored_study
from seeker.errors import InputError
from seeker.store.records import SEARCH, SELECTION, Selection, Stage
from seeker.store.store import Store
from seeker.study.budget import Limits
from seeker.study.model import Study
from seeker.study.schema import Named, SelectionSection


def run_phases(dispatcher: Dispatcher, revision: int, select: bool, where: str) -> bool:
    """Returns whether there was anything to do."""
    study, store = dispatcher.study, dispatcher.store
    searches = [stage for stage in store.stages(SEARCH) if not stage.finished]
    for stage in searches:
        dispatcher.observer.remark(_opening_line(study, stage, open_ledger(study, store), where))
        run_search(dispatcher, stage)
        if not stage.finished:
            return True
    if (ledger := open_ledger(study, store)) and (more := hand_back(ledger, store, revision)):
        run_search(dispatcher, more)
        if not more.finished:
            return True
    if select and not simulate_guided_leaders(dispatcher, revision, open_ledger(study, store)):
        return True
    due = _due_selection(dispatcher, revision) if select else None
    if due:
        Selecting(dispatcher, *due).run()
    return bool(searches or due)


def select_again(dispatcher: Dispatcher, revision: int, wanted: SelectionSection, has_own_terms: bool) -> None:
    """A budget pays for it if it has not yet bought a result, and the command has set no delta or cap."""
    study, store = dispatcher.study, dispatcher.store
    ledger = open_ledger(study, store)
    is_kept = ledger and ledger.allotment.added and ledger.buys_little  # for a later addition
    is_budgeted = ledger and not (has_own_terms or ledger.has_selected or ledger.is_spent or is_kept)
    if not (is_budgeted or wanted.delta or wanted.time or wanted.replications or wanted.procedure.name == "screen"):
        wanted = wanted.model_copy(update=_last_cap(dispatcher)._asdict())
    if simulate_guided_leaders(dispatcher, revision, ledger if is_budgeted else None):
        paying = open_ledger(study, store) if is_budgeted else None
        Selecting(dispatcher, *queue_selection(study, store, revision, wanted, paying)).run()


def is_finished(store: Store) -> bool:
    searched = all(stage.finished for stage in store.stages(SEARCH))
    return searched and store.current_selection() is not None and store.stages(SELECTION)[-1].finished


def how_to_spend_more(study: Study) -> str:
    if study.budget:
        return "`seeker resume --budget B` adds to the budget"
    return "`seeker resume --time T` or `--replications N` searches more"


def _last_cap(dispatcher: Dispatcher) -> Limits:
    caps = [Limits(stage.time_limit, stage.replication_limit) for stage in dispatcher.store.stages(SELECTION)]
    if not (caps := [cap for cap in caps if any(cap) and 0 not in cap]):
        raise InputError("The budget is spent, so give this selection --delta, --time or --replications.")
    dispatcher.observer.note(f"With no delta and no cap, this selection gets what the last one had: {caps[-1]}.")
    return caps[-1]


def _due_selection(dispatcher: Dispatcher, revision: int) -> tuple[Stage, Selection] | None:
    study, store, wanted = dispatcher.study, dispatcher.store, dispatcher.study.selection
    last, ledger = store.current_selection(), open_ledger(study, store)
    if last:
        stage = store.stages(SELECTION)[-1]
        before = stored_study(next(each for each in store.revisions() if each.id == stage.study))
        is_the_same_question = (before.selection, before.current) == (wanted, study.current)
        if is_the_same_question and ledger and _is_newer(ledger, last):
            if stage.finished and (reason := _why_not_again(last, ledger)):
                dispatcher.observer.note(f"{reason}, so the rest ({ledger.left}) is kept for a later addition.")
                return None
        elif is_the_same_question:
            if stage.finished and (stage.budget or not stage.stopped_by):
                return None
            if not stage.finished and stage.study == revision:
                return stage, last
            wanted = _as_asked(stage, last)  # a cap that was reached is granted once more
            ledger = ledger if stage.budget else None
    if ledger and ledger.is_spent and (last or ledger.has_selected or not ledger.stages):
        dispatcher.observer.note("The budget is spent, so no new selection is made.")
        return None
    return queue_selection(study, store, revision, wanted, ledger)


def _why_not_again(last: Selection, ledger: Ledger) -> str | None:
    """Another selection would take the place of this one's statement."""
    if not last.guarantee or last.guarantee["delta"] is None:
        return None
    if last.guarantee["met"] and last.delta and last.delta == ledger.study.selection.delta:
        return "The delta is met and more search does not look worth its cost"
    return "That is too little to improve on the result" if ledger.buys_little else None


def _is_newer(ledger: Ledger, selection: Selection) -> bool:
    """Whether the budget has come since the selection, and so is owed one of its own."""
    return all(stage.id > selection.id and stage.phase != SELECTION for stage in ledger.stages)


def _as_asked(stage: Stage, selection: Selection) -> SelectionSection:
    return SelectionSection.model_construct(
        confidence=selection.confidence,
        delta=selection.delta,
        procedure=Named.model_construct(name=selection.procedure, settings=selection.settings),
        time=stage.time_limit,
        replications=stage.replication_limit,
    )


def _opening_line(study: Study, stage: Stage, ledger: Ledger | None, where: str) -> str:
    verb = "Continuing the search" if stage.seconds else "Searching"
    budget = f"for up to {Limits(stage.time_limit, stage.replication_limit)}"
    if ledger and stage.budget and not stage.added:
        budget = f"with {ledger.left} all in"
    return f"{verb} with `{study.search.method.name}` on {where}, {budget}."
