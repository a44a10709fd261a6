"""Rounds for a simulator that Seeker cannot start. Each one that the store cannot answer is a trip for the user."""

import math
from collections.abc import Iterable

from seeker.engine.budget.balance import kept_for_the_selection
from seeker.errors import InputError
from seeker.phrases import counted
from seeker.store.records import OPEN, SEARCH, SELECTION, Request, Stage
from seeker.store.store import Store
from seeker.study.model import Study

_TO_REACH_A_DELTA = 3  # trips: one to rule out the poor systems, one to settle the rest, and a second try
_FEWEST_TO_COVER_ALL = 1000  # replications of a selection; fewer buy one final among a few systems
_OF_A_CLASSICAL_PROCEDURE = 3  # trips, at most


class TripNeeded(Exception):
    """The study can go on only when the open requests have been told. A replay then brings it back here."""


class Trips:
    """A study's `rounds` are counted afresh after each finished selection."""

    def __init__(self, study: Study, store: Store) -> None:
        self._study, self._store = study, store

    def made(self, stage: float = math.inf, number: float = math.inf) -> int:
        """Before this round of this stage, so that a replay counts what the first run did."""
        results = [each.id for each in self._store.stages(SELECTION) if each.finished and each.id < stage]
        trips = self._store.requests.trips_made().values()
        return sum((max(results, default=0), math.inf) < trip < (stage, number) for trip in trips)

    def left(self, stage: Stage, number: float = math.inf) -> float:
        """For the stage, from this round on."""
        if not (most := self._study.trips):
            return math.inf
        kept = min(_for_the_selection(self._study), most - 1) if stage.phase == SEARCH else 0
        earlier = self.made(stage.id, -1)
        # A study whose `rounds` were lowered on the way still gets its selection.
        return max(most - kept - earlier, stage.phase != SEARCH) - (self.made(stage.id, number) - earlier)

    def request(self, stage: Stage, number: int, stream: str, places: Iterable[tuple[int, int, int]]) -> None:
        """Each place is a system, a position and a seed. Open requests for just these keep their ids."""
        requests, places = self._store.requests, sorted(places)
        old = requests.in_state(OPEN)
        is_the_same = [(each.system, each.position, each.seed) for each in old] == places
        first, trip = old[0].id if is_the_same else requests.last_id() + 1, max(requests.trips_made(), default=0) + 1
        requests.save(
            [Request(first + index, trip, stage.id, number, stream, *place) for index, place in enumerate(places)]
        )


def _for_the_selection(study: Study) -> int:
    selection, compares = study.selection, bool(study.budget or study.current)
    if selection.procedure.name != "race":
        return _OF_A_CLASSICAL_PROCEDURE * (selection.procedure.name != "screen") + compares
    share = kept_for_the_selection(study, study.budget.replications or 0) if study.budget else math.inf
    if not selection.has_delta or min(share, selection.replications or math.inf) < _FEWEST_TO_COVER_ALL:
        return 1
    return min(_TO_REACH_A_DELTA + (study.has_several_objectives and bool(study.current)), study.simulator.rounds // 2)


def is_under_way(store: Store) -> bool:
    """Whether a part of a trip has been told. To go on from that part would let its choice bias the result."""
    return bool({request.trip for request in store.requests.in_state(OPEN)} & store.requests.trips_made().keys())


def require_external(study: Study) -> Study:
    if not study.trips:
        raise InputError(
            "`ask` and `tell` are for a study with `simulator: {external: true}`. Seeker starts this one's "
            "simulator itself: use `seeker run`."
        )
    return study


def must_be_told(store: Store, study: Study) -> InputError:
    rows = counted(len(store.requests.in_state(OPEN)), "replication")
    keep = "" if study.trips else " Until then, keep `simulator: {external: true}`."
    return InputError(
        f"The study is waiting for {rows}. `seeker ask` prints them again; `seeker tell` them first.{keep}"
    )
