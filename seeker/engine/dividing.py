"""Moving the line between search and selection, by what the search has shown."""

import math

from seeker.engine.budgeting import SELECTIONS_SHARE, Ledger, allot, open_ledger, remainder, tighter
from seeker.engine.evidence import Evidence, failed_systems, gather
from seeker.engine.outlook import Outlook
from seeker.search.context import Search
from seeker.selection.race.safeguards import TRUSTED
from seeker.store.records import SEARCH, SELECTION, Stage
from seeker.store.store import Store
from seeker.study.budget import Limits
from seeker.study.model import Study

_LATE = 2 / 3  # of the search's replications
_FEWEST_TO_JUDGE = 40  # replications; a shorter search has hardly begun
_REVIEWS = (0.5, 0.8)  # shares of the search's own budget, at which it may hand the rest over
_STALLED = 0.4  # of its replications so far: nothing better since then
FEWEST_FOR_A_PLATEAU = 500  # replications; a shorter one is often only a pause
_FEWEST_TO_END_EARLY = 4000  # at any review but the last
_MARGIN, _SAFE_MARGIN = 1.3, 2.5  # times a race's forecast cost
_WORTH_HANDING_BACK = 0.25  # of the selection's share
_WORTH_SEARCHING_ANEW = 2.5  # times the last selection, which more search outdates
_WORTH_TRYING_AGAIN = 3.0  # times all that a search had before it stopped improving


def has_seen_all(study: Study, evidence: Evidence) -> bool:
    is_listed = study.search.method.name == "manual" and bool(len(evidence.systems))
    return is_listed or study.space.count == len(evidence.systems) + len(evidence.excluded)


def is_still_improving(study: Study, store: Store, evidence: Evidence, outlook: Outlook) -> bool:
    if not len(evidence.systems) or has_seen_all(study, evidence):
        return False
    firsts, total = store.replications.first_visits(SEARCH)
    if total < _FEWEST_TO_JUDGE:
        return True
    return outlook.has_improved([firsts.get(system, 0) > _LATE * total for system in evidence.systems.tolist()])


class Reviews:
    """They read only what a replay would read too: the search's data, and the stored readings of its budget."""

    def __init__(self, study: Study, store: Store, stage: Stage, ledger: Ledger | None) -> None:
        self._study, self._store = study, store
        is_first = ledger and ledger.stages[0].id == stage.id and not stage.added
        self._due = list(_REVIEWS) if is_first and ledger and not _has_caps(study, ledger) else []

    def should_hand_over(self, search: Search, ids: dict[tuple[int, ...], int]) -> bool:
        spent, left = search.budget.spent, search.budget.left
        if not self._due or not self._due[0] <= spent < 1:
            return False
        self._due = [share for share in self._due if share > spent]
        points = search.working(search.samples)
        runs, delta = search.runs(points), self._study.selection.delta
        can_stall = len(runs.values) >= (_FEWEST_TO_END_EARLY if self._due else FEWEST_FOR_A_PLATEAU)
        kept = left / (1 - spent) * SELECTIONS_SHARE / (1 - SELECTIONS_SHARE)
        if not points or not (can_stall or (delta and not self._due and len(points) < (kept + left) / 2)):
            return False
        outlook, firsts = Outlook(self._study, points, runs, None), self._store.replications.first_visits()[0]
        cost = _MARGIN * outlook.cost_of_all(delta) if delta else math.inf
        if cost <= kept:
            return False
        late = [firsts.get(ids[point], 0) > _STALLED * len(runs.values) for point in points]
        # Amid much noise a search gains without showing it, and gains more than a selection would.
        has_stalled = can_stall and outlook.is_settled and not outlook.has_improved(late)
        return has_stalled or (not self._due and cost <= kept + left)


def queue_search(ledger: Ledger, store: Store, revision: int, limits: Limits | None = None) -> Stage | None:
    """For the rest of the search's share, or for these limits; within the search's own, if it has any."""
    study, limits = ledger.study, limits or ledger.for_the_search()
    if _has_caps(study, ledger):
        own = [stage for stage in store.stages(SEARCH) if not stage.added]
        limits = tighter(limits, remainder(Limits(study.search.time, study.search.replications), *ledger.spent(own)))
    if 0 in limits:
        return None
    stage = Stage(revision, SEARCH, *limits, budget=ledger.allotment.id)
    store.save_stage(stage)
    return stage


def hand_back(ledger: Ledger, store: Store, revision: int) -> Stage | None:
    """A further stretch of search, once, where the selection will need far less than it has."""
    study, (time, replications) = ledger.study, ledger.left
    if len(ledger.stages) != 1 or ledger.stages[0].added or not is_cut_short(ledger):
        return None
    seconds, used = ledger.spent()
    left = min(math.inf if replications is None else replications, math.inf if time is None else time * used / seconds)
    evidence = gather(study, store, also_excluded=frozenset(failed_systems(store)))
    needed = TRUSTED * (1 + (study.current is not None))
    if not len(evidence.systems) or left <= needed + len(evidence.systems) * (not study.has_exact_objective):
        return None
    outlook = Outlook.of(study, evidence)
    spare = 1 - (needed + _SAFE_MARGIN * outlook.cost_of_all(outlook.delta)) / left
    if spare < _WORTH_HANDING_BACK:
        return None
    spare = min(spare, 1 - _WORTH_HANDING_BACK * SELECTIONS_SHARE * (used + left) / left)
    return queue_search(
        ledger, store, revision, Limits(time and time * spare, replications and int(replications * spare))
    )


def is_cut_short(ledger: Ledger) -> bool:
    """Whether it was the budget that ended the search, and not its method or its own limits."""
    searches = [stage for stage in ledger.stages if stage.phase == SEARCH]
    return bool(searches and searches[-1].stopped_by) and not _has_caps(ledger.study, ledger)


def add_budget(study: Study, store: Store, revision: int, amount: Limits, to_search: bool) -> None:
    """`to_search` gives the search all of the amount, and the selection its share on top."""
    selection = store.current_selection()
    has_finished = bool(selection and store.stages(SELECTION)[-1].finished)
    is_unused = bool((last := open_ledger(study, store)) and not last.has_selected)
    for stage in store.stages(SEARCH):
        if stage.budget and not stage.finished:
            stage.finished = True
            store.save_stage(stage)
    if to_search:
        time, replications = amount
        share = SELECTIONS_SHARE / (1 - SELECTIONS_SHARE)
        more = Limits(
            time and time * (1 + share), replications and replications + max(round(share * replications), TRUSTED)
        )
        ledger = allot(study, store, more, added=True, keeps_the_rest=is_unused)
        store.save_stage(Stage(revision, SEARCH, *amount, added=True, budget=ledger.allotment.id))
        return
    ledger = allot(study, store, amount, added=True, keeps_the_rest=is_unused)
    if not has_finished or is_worth_more_search(ledger, store):
        queue_search(ledger, store, revision)


def is_worth_more_search(ledger: Ledger, store: Store) -> bool:
    """Or else the selection carries on from what it has drawn."""
    study, selection, (time, replications) = ledger.study, store.current_selection(), ledger.left
    if not (selection and selection.guarantee and selection.guarantee["delta"] is not None):
        return True
    if ledger.buys_little:
        return False
    stages, chain = store.stages(), store.selection_stages(selection.origin)

    def times(spenders: list[Stage]) -> float:
        seconds, used = ledger.spent(spenders)
        return min(math.inf if time is None else time / (seconds or 1), (replications or math.inf) / (used or 1))

    searches = times([stage for stage in stages if stage.phase == SEARCH])
    if searches < 1 and times([stage for stage in stages if stage.id in chain]) < _WORTH_SEARCHING_ANEW:
        return False
    evidence = gather(study, store, selection.origin, frozenset(failed_systems(store)))
    if has_seen_all(study, evidence):
        return False
    is_short = len(evidence.runs.values) < FEWEST_FOR_A_PLATEAU or searches >= _WORTH_TRYING_AGAIN
    return is_short or is_still_improving(study, store, evidence, Outlook.of(study, evidence))


def _has_caps(study: Study, ledger: Ledger) -> bool:
    return bool(study.search.time or study.search.replications) and not ledger.allotment.added
