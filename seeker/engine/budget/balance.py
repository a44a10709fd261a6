"""A study's one budget: what is left of it, and the search's share."""

import math
from collections import Counter
from dataclasses import dataclass

from seeker.selection.bounded.final import FEWEST_FOR_A_RIVAL, FEWEST_FOR_THE_PICK
from seeker.store.records import SEARCH, SELECTION, Allotment, Stage
from seeker.store.store import Store
from seeker.study.budget import Limits
from seeker.study.model import Study

# A search's gap falls about as one over its budget, so this share costs a quarter more gap.
_SELECTIONS_SHARE = 0.2
_SHARE_FOR_A_FRONT = 0.3  # each system that is returned needs its place in the final
_MOST_FOR_A_SMALL_FINAL = 0.45  # of the budget
_SECONDS_TO_REPORT, _SECONDS_TO_READ_A_ROW, _MOST_FOR_THE_REPORT = 0.8, 2e-5, 0.12  # the last is a share
_SECONDS_TO_PLAN = 0.7  # a selection
_FEWEST_TO_ADD = 12  # replications
_SPENT, _FEW = 0.1, 20  # a share of the time, and replications: what a selection leaves that buys no other


def selections_share(study: Study) -> float:
    return _SHARE_FOR_A_FRONT if study.has_several_objectives else _SELECTIONS_SHARE


def kept_for_the_selection(study: Study, replications: float) -> float:
    """Of a budget of so many."""
    others = 1 + (study.current is not None)
    smallest, usual = 2 * (1 + others), FEWEST_FOR_THE_PICK + FEWEST_FOR_A_RIVAL * others
    return max(
        selections_share(study) * replications,
        min(usual, _MOST_FOR_A_SMALL_FINAL * replications),
        smallest * (replications >= smallest + 2),
    )


@dataclass(frozen=True)
class Balance:
    """An allotment, and what its stages had spent when this was read."""

    study: Study
    allotment: Allotment
    stages: list[Stage]
    counts: Counter[int]  # replications, by stage
    pace: float = 0.0  # the study's seconds for each replication so far

    @classmethod
    def of(cls, study: Study, store: Store, allotment: Allotment) -> "Balance":
        stages, counts = store.stages(), store.replications.counts_by_stage()
        pace = sum(stage.seconds for stage in stages) / max(counts.total(), 1)
        return cls(study, allotment, [stage for stage in stages if stage.budget == allotment.id], counts, pace)

    def spent(self, stages: list[Stage] | None = None) -> tuple[float, int]:
        stages = self.stages if stages is None else stages
        return sum(stage.seconds for stage in stages), sum(self.counts[stage.id] for stage in stages)

    @property
    def left(self) -> Limits:
        return remainder(Limits(self.allotment.time_limit, self.allotment.replication_limit), *self.spent())

    @property
    def is_spent(self) -> bool:
        time, replications = self.left
        is_late = time is not None and time <= _SPENT * (self.allotment.time_limit or 0)
        return replications == 0 or time == 0 or (self.has_selected and (is_late or (replications or _FEW) < _FEW))

    @property
    def has_selected(self) -> bool:
        return any(stage.phase == SELECTION and stage.finished for stage in self.stages)

    @property
    def buys_little(self) -> bool:
        """Too little to be sure of another statement."""
        time, replications = self.left
        least_time = _SECONDS_TO_PLAN + _SECONDS_TO_REPORT + _FEWEST_TO_ADD * self.pace / 2
        return (replications or math.inf) < _FEWEST_TO_ADD or (time or math.inf) < least_time

    @property
    def can_select_on_request(self) -> bool:
        """An addition that buys little is kept for a later one."""
        return not (self.has_selected or self.is_spent or (self.allotment.added and self.buys_little))

    def for_the_search(self) -> Limits:
        time, replications = self.allotment.time_limit, self.allotment.replication_limit
        share = Limits(
            time and time * (1 - selections_share(self.study)),
            replications and replications - round(kept_for_the_selection(self.study, replications)),
        )
        return remainder(share, *self.spent())

    def searchs_seconds(self, stage: Stage, run_time: float, workers: int) -> float:
        """Where runs are slow, its nominal share of the time would leave too few for a final."""
        if not (time := self.allotment.time_limit) or stage.added:
            return math.inf
        kept = kept_for_the_selection(self.study, time * workers / run_time) * run_time / workers
        earlier = self.spent([other for other in self.stages if other.id != stage.id])[0]
        # Those that are running when the search ends still take their time.
        return time - earlier - max(kept, run_time) - run_time - min(_SECONDS_TO_PLAN, _SELECTIONS_SHARE * time)

    def for_the_selection(self) -> Limits:
        time, replications = self.left
        if time is not None:
            seconds, used = self.spent()
            columns = len(self.study.objectives) + len(self.study.output_constraints)
            rows = (self.counts.total() + used * time / (seconds or 1)) * columns
            report = _SECONDS_TO_REPORT + _SECONDS_TO_READ_A_ROW * rows
            time = max(time - min(report, _MOST_FOR_THE_REPORT * (self.allotment.time_limit or 0)), 0)
        return tighter(Limits(time, replications), Limits(self.study.selection.time, self.study.selection.replications))


def open_balance(study: Study, store: Store) -> Balance | None:
    """Of the budget that now pays. A study without one of its own has an added one until that has bought a result."""
    allotments = store.allotments()
    if not allotments:
        return None
    balance = Balance.of(study, store, allotments[-1])
    return balance if study.budget or (balance.allotment.added and not balance.has_selected) else None


def allot(study: Study, store: Store, amount: Limits, added: bool, keeps_the_rest: bool = True) -> Balance:
    """What the last budget has left joins it, at the pace so far if that is of the other kind."""
    time, replications = amount
    if keeps_the_rest and (last := open_balance(study, store)) and not last.is_spent:
        left, pace = last.left, last.pace
        if time is not None:
            time += (left.replications or 0) * pace if left.time is None else left.time
        if replications is not None:
            converted = int((left.time or 0) / pace) if pace else 0
            replications += converted if left.replications is None else left.replications
    allotment = Allotment(added, time and max(time, 0), replications and max(replications, 0))
    store.save_allotment(allotment)
    return Balance.of(study, store, allotment)


def follow_the_studys_budget(study: Study, before: Study | None, store: Store) -> None:
    """A budget that was set or changed in the study counts what has been spent under it."""
    if not study.budget or (before and before.budget == study.budget):
        return
    added = {allotment.id for allotment in store.allotments() if allotment.added}
    own = [
        stage
        for stage in store.stages()
        if stage.phase in (SEARCH, SELECTION) and not stage.added and stage.budget not in added
        and (stage.budget or not (before and before.budget))
    ]  # fmt: skip
    spent = Balance(study, Allotment(False), own, store.replications.counts_by_stage()).spent()
    last = open_balance(study, store)
    allot(
        study, store, remainder(study.budget, *spent), added=False, keeps_the_rest=bool(last and last.allotment.added)
    )


def remainder(limits: Limits, seconds: float, replications: int) -> Limits:
    return Limits(
        None if limits.time is None else max(limits.time - seconds, 0),
        None if limits.replications is None else max(limits.replications - replications, 0),
    )


def tighter(first: Limits, second: Limits) -> Limits:
    times, counts = ([limit for limit in pair if limit is not None] for pair in zip(first, second, strict=True))
    return Limits(min(times, default=None), min(map(int, counts), default=None))
