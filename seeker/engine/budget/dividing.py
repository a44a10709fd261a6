"""Moving the line between search and selection, by what the search has shown."""

import math
from typing import Any

from seeker.engine.budget.balance import Balance, allot, open_balance, remainder, selections_share, tighter
from seeker.engine.data.assessment import Assessment
from seeker.engine.data.visited import Visited, failed_systems, gather
from seeker.search.context import Search
from seeker.stats.normality import FEWEST_TO_TRUST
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


def has_seen_all(study: Study, visited: Visited) -> bool:
    is_listed = study.search.method.name == "manual" and bool(len(visited.systems))
    return is_listed or study.space.count == len(visited.systems) + len(visited.excluded)


def is_still_improving(study: Study, store: Store, visited: Visited, assessment: Assessment) -> bool:
    if not len(visited.systems) or has_seen_all(study, visited):
        return False
    firsts, total = store.replications.first_visits(SEARCH)
    before_the_last_trip = total - store.requests.size_of_the_last_trip(SEARCH)  # a trip's rows have no order
    if before_the_last_trip < _FEWEST_TO_JUDGE:
        return True
    early = min(_LATE * total, before_the_last_trip)
    return assessment.has_improved([firsts.get(system, 0) > early for system in visited.systems.tolist()])


class Reviews:
    """They read only what a replay would read too: the search's data, and the stored readings of its budget."""

    def __init__(self, study: Study, store: Store, stage: Stage, balance: Balance | None) -> None:
        self._study, self._store = study, store
        has_begun = balance and any(other.seconds for other in balance.stages if other.id < stage.id)
        is_first = not has_begun and not stage.added and _line_may_move(study)
        self._due = list(_REVIEWS) if is_first and balance and not _has_caps(study, balance) else []

    def should_hand_over(self, search: Search, ids: dict[tuple[int, ...], int]) -> bool:
        spent, left = search.budget.spent, search.budget.left
        if not self._due or not self._due[0] <= spent < 1:
            return False
        self._due = [share for share in self._due if share > spent]
        points = search.working(search.samples)
        runs, delta = search.runs(points, as_written=True), self._study.selection.delta
        can_stall = len(runs.values) >= (_FEWEST_TO_END_EARLY if self._due else FEWEST_FOR_A_PLATEAU)
        can_stall &= not search.guidance  # its margins may be shrinking while all that it tries still fails
        kept = left / (1 - spent) * selections_share(self._study) / (1 - selections_share(self._study))
        if not points or not (can_stall or (delta and not self._due and len(points) < (kept + left) / 2)):
            return False
        assessment, firsts = Assessment(self._study, points, runs, None), self._store.replications.first_visits()[0]
        cost = _MARGIN * assessment.cost_of_all(delta) if delta else math.inf
        if cost <= kept:
            return False
        late = [firsts.get(ids[point], 0) > _STALLED * len(runs.values) for point in points]
        # Amid much noise a search gains without showing it, and gains more than a selection would.
        has_stalled = can_stall and assessment.is_settled and not assessment.has_improved(late)
        return has_stalled or (not self._due and cost <= kept + left)


def queue_remaining_budget(study: Study, store: Store, revision: int) -> None:
    """End the unfinished stages, whose replay would differ, and queue new ones for what they had left."""
    counts = store.replications.counts_by_stage()
    stages = store.stages(SEARCH)
    own = [stage for stage in stages if not (stage.added or stage.budget)]
    budgets = [] if study.budget else [(study.search.time, study.search.replications, own, False)]
    budgets += [
        (s.time_limit, s.replication_limit, [s], True) for s in stages if s.added and not (s.finished or s.budget)
    ]
    for stage in stages:
        stage.finished = True
        store.save_stage(stage)
    for time, replications, spenders, added in budgets:
        time = time and time - sum(stage.seconds for stage in spenders)
        replications = replications and replications - sum(counts[stage.id] for stage in spenders)
        if all(limit is None or limit > 0 for limit in (time, replications)):
            store.save_stage(Stage(revision, SEARCH, time, replications, added))
    balance = open_balance(study, store)
    if balance and not (balance.is_spent or (balance.buys_little and store.current_selection())):
        queue_search(balance, store, revision)


def queue_search(balance: Balance, store: Store, revision: int, limits: Limits | None = None) -> Stage | None:
    """For the rest of the search's share, or for these limits; within the search's own, if it has any."""
    study, limits = balance.study, limits or balance.for_the_search()
    if _has_caps(study, balance):
        own = [stage for stage in store.stages(SEARCH) if not stage.added]
        limits = tighter(limits, remainder(Limits(study.search.time, study.search.replications), *balance.spent(own)))
    if 0 in limits:
        return None
    stage = Stage(revision, SEARCH, *limits, budget=balance.allotment.id)
    store.save_stage(stage)
    return stage


def hand_back(balance: Balance, store: Store, revision: int) -> Stage | None:
    """A further stage of search, once, where the selection will need far less than it has."""
    study, (time, replications) = balance.study, balance.left
    if study.trips or not _line_may_move(study):
        return None
    if len(balance.stages) != 1 or balance.stages[0].added or not is_cut_short(balance):
        return None
    seconds, used = balance.spent()
    left = min(math.inf if replications is None else replications, math.inf if time is None else time * used / seconds)
    visited = gather(study, store, also_excluded=frozenset(failed_systems(store)))
    needed = FEWEST_TO_TRUST * (1 + (study.current is not None))
    if not len(visited.systems) or left <= needed + len(visited.systems) * (not study.has_exact_objective):
        return None
    assessment = Assessment.of(study, visited)
    spare = 1 - (needed + _SAFE_MARGIN * assessment.cost_of_all(assessment.delta)) / left
    if spare < _WORTH_HANDING_BACK:
        return None
    spare = min(spare, 1 - _WORTH_HANDING_BACK * selections_share(study) * (used + left) / left)
    return queue_search(
        balance, store, revision, Limits(time and time * spare, replications and int(replications * spare))
    )


def is_cut_short(balance: Balance) -> bool:
    """Whether it was the budget that ended the search, and not its method or its own limits."""
    searches = [stage for stage in balance.stages if stage.phase == SEARCH]
    return bool(searches and searches[-1].stopped_by) and not _has_caps(balance.study, balance)


def add_budget(study: Study, store: Store, revision: int, amount: Limits, to_search: bool) -> None:
    """`to_search` gives the search all of the amount, and the selection its share on top."""
    selection = store.current_selection()
    has_finished = bool(selection and store.stages(SELECTION)[-1].finished)
    is_unused = bool((last := open_balance(study, store)) and not last.has_selected)
    for stage in store.stages(SEARCH):
        if stage.budget and not stage.finished:
            stage.finished = True
            store.save_stage(stage)
    if to_search:
        time, replications = amount
        share = selections_share(study) / (1 - selections_share(study))
        more = Limits(
            time and time * (1 + share),
            replications and replications + max(round(share * replications), FEWEST_TO_TRUST),
        )
        balance = allot(study, store, more, added=True, keeps_the_rest=is_unused)
        store.save_stage(Stage(revision, SEARCH, *amount, added=True, budget=balance.allotment.id))
        return
    balance = allot(study, store, amount, added=True, keeps_the_rest=is_unused)
    if not has_finished or is_worth_more_search(balance, store):
        queue_search(balance, store, revision)


def is_worth_more_search(balance: Balance, store: Store) -> bool:
    """Or else the selection carries on from what it has drawn."""
    study, selection, (time, replications) = balance.study, store.current_selection(), balance.left
    if not (selection and selection.guarantee and _states_a_delta(selection.guarantee)):
        return True
    if balance.buys_little:
        return False
    stages, chain = store.stages(), store.selection_stages(selection.origin)

    def times(spenders: list[Stage]) -> float:
        seconds, used = balance.spent(spenders)
        return min(math.inf if time is None else time / (seconds or 1), (replications or math.inf) / (used or 1))

    searches = times([stage for stage in stages if stage.phase == SEARCH])
    if searches < 1 and times([stage for stage in stages if stage.id in chain]) < _WORTH_SEARCHING_ANEW:
        return False
    visited = gather(study, store, selection.origin, frozenset(failed_systems(store)))
    if has_seen_all(study, visited):
        return False
    is_short = len(visited.runs.values) < FEWEST_FOR_A_PLATEAU or searches >= _WORTH_TRYING_AGAIN
    return is_short or is_still_improving(study, store, visited, Assessment.of(study, visited))


def _line_may_move(study: Study) -> bool:
    """It moves by the forecast cost of a race for one objective."""
    return not study.has_several_objectives


def _states_a_delta(guarantee: dict[str, Any]) -> bool:
    return guarantee["delta"] is not None or bool(guarantee.get("deltas"))


def _has_caps(study: Study, balance: Balance) -> bool:
    return bool(study.search.time or study.search.replications) and not balance.allotment.added
