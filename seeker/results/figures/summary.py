"""A stored study, read once for every result."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any, cast

import numpy as np

from seeker import rounds
from seeker.engine.budget.dividing import is_still_improving
from seeker.engine.data.assessment import Assessment
from seeker.engine.data.judge import averageable, limits_of
from seeker.engine.data.visited import as_runs, excess_measure, failed_systems, full_measure, gather
from seeker.engine.opening.workspace import Workspace
from seeker.engine.running.meter import stream_name
from seeker.results.figures.estimates import Estimate, Estimates
from seeker.results.shape import Guarantee
from seeker.selection.bounded.terms import ESTIMATES_ALPHA
from seeker.selection.field import CONFIRMATION, REUSABLE
from seeker.stats.common_seeds import Runs
from seeker.stats.feasibility import Excesses, violations
from seeker.stats.intervals import fresh_shares, joint_upper_limits, search_share
from seeker.stats.moments import Floats, Ints, Moments
from seeker.stats.trade_offs import representatives
from seeker.store.files import failures_folder, usual_database
from seeker.store.records import EXCLUDED, SEARCH, SELECTED, SELECTION, SHORT_RUNS, VISITED, Replication, Standing
from seeker.store.replications import Samples

_MOST_SUGGESTED = 60  # systems, for a front that no selection has stated


class Summary:
    def __init__(self, workspace: Workspace) -> None:
        self.study, self.store = workspace.study, workspace.store
        store = self.store
        self.selection = selection = store.current_selection()
        self.guarantee = cast(Guarantee | None, selection.guarantee if selection else None)
        self.confidence = selection.confidence if selection else self.study.selection.confidence
        self.stages, self.counts = store.stages(), store.replications.counts_by_stage()
        self.selection_stages = store.selection_stages(selection.origin) if selection else []
        self.visited = gather(
            self.study, store, selection.origin if selection else None, frozenset(failed_systems(store))
        )
        self.variables = self.visited.variables
        self.limits = limits_of(self.study, self.confidence)
        self._measure = excess_measure(self.study, self.variables, self.visited.points)
        stored = dict(selection.estimate or {}) if selection and self.guarantee else {}
        self.stored_figures: dict[int, dict[str, Any]] = {}  # of a front's members and today's system
        if "front" in stored:
            entries = (stored["current"], *stored["front"]) if self.has_a_statement else ()
            self.stored_figures, stored = {entry["id"]: entry for entry in entries if entry}, {}
        self.compared_with: int | None = stored.pop("current", None)
        self.planned_estimate = rounds.Estimate(**stored) if stored else None
        systems, runs = self.visited.systems, self.visited.runs
        alpha = (1 - self.confidence) * (1 - ESTIMATES_ALPHA * bool(stored))
        alphas = alpha * self._shares(systems, fresh=False)
        self.searched = Estimates(systems, self.study.sign * runs.values, runs.count, alphas)
        self._fresh_samples = own = store.replications.of_stages(self.selection_stages, self._measure)
        alphas = alpha * self._shares(own.systems, fresh=True)
        self._fresh = Estimates(own.systems, own.values, own.count, alphas, fresh=True)
        standings = store.standings(selection.id) if selection and self.guarantee else []
        self.standings = {standing.system: standing for standing in standings}
        self.contenders = [standing for standing in standings if standing.is_contender]
        self.database, self.objections = workspace.database, workspace.objections
        places = (workspace.database, usual_database(self.study.path))  # of local workers, and of a cluster's
        self.failures_folders = list(dict.fromkeys(failures_folder(place).resolve() for place in places))
        self.failures = store.replications.failures()

    @property
    def state(self) -> tuple[str, str | None]:
        """The study's state, and what stopped it short, if anything did."""
        if self.selection:
            stage = next(stage for stage in self.stages if stage.id == self.selection.id)
            return "finished" if stage.finished else "selecting", stage.stopped_by
        unfinished = [stage for stage in self.stages if stage.phase == SEARCH and not stage.finished]
        return ("searching", unfinished[0].stopped_by) if unfinished else ("searched", None)

    @property
    def has_a_statement(self) -> bool:
        guarantee = self.guarantee
        if guarantee and guarantee["kind"] == "cover":
            return guarantee["deltas"] is not None
        return bool(guarantee and (guarantee["met"] or guarantee["delta"] is not None))

    def replications_in(self, *phases: str) -> int:
        return sum(self.counts[stage.id] for stage in self.stages if stage.phase in phases)

    @property
    def selections_replications(self) -> int:
        """With those of the selections that it carries on from."""
        return sum(self.counts[stage] for stage in self.selection_stages)

    def _shares(self, systems: Ints, fresh: bool) -> Floats:
        """Of alpha, so that all intervals hold together."""
        stored = len(self.variables)
        if not (fresh and len(systems)):
            return np.full(len(systems), search_share(stored, selected=bool(self.selection)))
        ranks = np.full(max(self.variables) + 1, stored - 1)
        ranks[self.best_first] = np.arange(len(self.best_first))
        return fresh_shares(ranks[systems], stored)

    def estimate(self, system: int) -> Estimate | None:
        if self._picks_estimate and self._picks_estimate.system == system:
            return self._picks_estimate
        estimate = self._fresh.get(system) or self.searched.get(system)
        return replace(estimate, interval=None) if estimate and self.state[1] == SHORT_RUNS else estimate

    @cached_property
    def _picks_estimate(self) -> Estimate | None:
        picks = [standing.system for standing in self.contenders if standing.status == SELECTED]
        if not (picks and (planned := self.planned_estimate)):
            return None
        values = [row.objective or 0.0 for row in self.planned_rows(picks[0], planned.replications)]
        low, high = sorted(self.study.sign * end + 0.0 for end in planned.interval)
        mean, deviation = self.study.sign * planned.mean + 0.0, float(np.std(values, ddof=1))
        return Estimate(picks[0], mean, planned.replications, deviation, (low, high), fresh=True, planned=True)

    def planned_rows(self, system: int, n: int) -> list[Replication]:
        assert self.selection and self.planned_estimate
        stream = stream_name(self.selection.origin, self.planned_estimate.stream)
        return [
            row for row in self.store.replications.in_order_asked(system) if row.stream == stream and row.position < n
        ]

    def replications_of(self, estimate: Estimate) -> int:
        """All of the selection's, where the estimate rests on some of them."""
        return (self._fresh.get(estimate.system) or estimate).replications

    @property
    def finalists(self) -> int | None:
        return self.guarantee["systems"] if self.guarantee and self.guarantee["scope"] == "finalists" else None

    @property
    def ended_with_a_final(self) -> bool:
        return self.planned_estimate is not None and self.planned_estimate.stream != CONFIRMATION

    @cached_property
    def current(self) -> int | None:
        return next((system for system, values in self.variables.items() if values == self.study.current), None)

    @cached_property
    def assessment(self) -> Assessment:
        return Assessment.of(self.study, self.visited)

    @cached_property
    def is_still_improving(self) -> bool:
        return is_still_improving(self.study, self.store, self.visited, self.assessment)

    @cached_property
    def best_first(self) -> list[int]:
        return list(self.visited.best_first(self.limits).tolist())

    def runs_behind(self, system: int) -> Runs:
        """The replications of the system's estimate."""
        if self._fresh.get(system):
            return self._fresh_samples.runs_of(np.array([system]))
        return self.visited.runs.of(np.searchsorted(self.visited.systems, [system]))

    def upper_limits(self, system: int) -> list[float]:
        """Of their excesses. They hold for whichever system is picked, each at its constraint's risk."""
        planned = self.planned_estimate
        if planned and planned.upper_limits is not None and self.standing(system).status == SELECTED:
            return list(planned.upper_limits)
        share = self._shares(np.array([system]), self._fresh.get(system) is not None)
        index = np.searchsorted(self.everything.systems, [system])
        # Half of the risk is left for the race's own test, which has shown its pick to be inside the bounds.
        limits = [
            float(joint_upper_limits(limit, excess, share * limit.risk / 2, jumps[index])[0])
            for limit, excess, jumps in zip(self.limits, self.runs_behind(system).excesses, self._jumps, strict=True)
        ]
        guaranteed = self.guarantee and self.guarantee.get("feasibility") == "guaranteed"
        shown = guaranteed and self.standing(system).status == SELECTED
        return [min(limit, 0.0) for limit in limits] if shown else limits

    @cached_property
    def _jumps(self) -> list[Floats]:
        assert self.everything.measures is not None
        return [Excesses.of(column, self.everything.count).jumps_to_fear() for column in self.everything.measures.T]

    @cached_property
    def everything(self) -> Samples:
        """All the replications of all systems."""
        return self.store.replications.of_stages([stage.id for stage in self.stages], self._measure)

    def in_all_objectives(self, systems: Ints) -> Runs:
        """All the replications of these allowed systems, signed so that larger is better."""
        stored, runs = self._everything_in_full
        return runs.of(np.searchsorted(stored, systems))

    @cached_property
    def _everything_in_full(self) -> tuple[Ints, Runs]:
        measure = full_measure(self.study, self.variables, self.visited.points)
        stored = self.store.replications.of_stages([stage.id for stage in self.stages], measure)
        return stored.systems, as_runs(self.study, stored)

    @cached_property
    def front(self) -> list[int]:
        """With several objectives: the systems of the statement, or else those that the search suggests."""
        if not (self.study.has_several_objectives and len(self.visited.systems)) or self.state[1] == "infeasible":
            return []
        if self.has_a_statement:
            return [standing.system for standing in self.contenders if standing.status == SELECTED]
        return list(self.visited.systems[representatives(self.assessment.front, _MOST_SUGGESTED)].tolist())

    @cached_property
    def newcomers(self) -> list[int]:
        """Systems that `evaluate` has added since the selection."""
        simulated = self.everything.systems.tolist() if self.standings else []
        return [system for system in simulated if system not in self.standings and system in self.visited.points]

    @cached_property
    def best(self) -> Estimate | None:
        if self.study.has_several_objectives:
            system = None
        elif not self.guarantee:
            system = next(iter(self.best_first), None)
        elif self.guarantee["kind"] == "subset" and len(self.contenders) > 1:
            system = None
        else:
            picks = [standing for standing in self.contenders if standing.status == SELECTED]
            picks = picks or ([] if self.limits else self.contenders)  # none is named that may be infeasible
            system = picks[0].system if picks else None
        return None if system is None else self.estimate(system)

    @property
    def luckiest(self) -> Estimate | None:
        """The system with the best mean in the search, of those that looked feasible."""
        means = self.visited.moments.mean
        if len(means):
            means = np.where(violations(self.limits, self.visited.runs) == 0, means, -np.inf)
        return self.searched.get(int(self.visited.systems[means.argmax()])) if np.isfinite(means).any() else None

    def differences_from_best(self) -> tuple[Ints, Moments]:
        """Systems, and their values less the best's on the selection's seeds that both ran."""
        samples = self._fresh_samples
        if not (self.best and self.best.fresh):
            return samples.systems[:0], Moments.empty(0)
        return samples.systems, samples.runs.differences_from(int(np.searchsorted(samples.systems, self.best.system)))

    def all_values(self, system: int) -> Floats:
        rows = self.store.replications.in_order_asked(system, whole_trips=True)
        return np.array([row.objective for row in rows if row.objective is not None and not row.is_guide])

    @staticmethod
    def outputs_in(rows: Iterable[Replication]) -> dict[str, list[float]]:
        values = defaultdict(list)
        for row in rows:
            for name, value in (
                json.loads(row.outputs or "{}").items() if row.objective is not None and not row.is_guide else ()
            ):
                if isinstance(value, int | float):
                    values[name].append(float(value))
        return averageable(values)

    def outputs_behind(self, estimate: Estimate) -> dict[str, list[float]]:
        return self.outputs_in(self.rows_behind(estimate))

    def rows_behind(self, estimate: Estimate) -> list[Replication]:
        """The replications that the estimate comes from."""
        if estimate.planned:
            return self.planned_rows(estimate.system, estimate.replications)
        rows = self.store.replications.in_order_asked(estimate.system, whole_trips=True)
        if estimate.fresh:
            return [row for row in rows if row.stage in self.selection_stages]
        return [row for row in rows if row.phase != SELECTION or row.stream.endswith(REUSABLE)]

    def standing(self, system: int) -> Standing:
        return self.standings.get(system) or Standing(system, self._status_outside_selection(system))

    def ranked(self) -> Iterator[Standing]:
        """Every stored system: as the selection ranks them, the rest as the search does, then those left out."""
        seen, placed = set(), [standing.system for standing in self.standings.values() if standing.rank]
        for system in (*self.front, *placed, *self.best_first, *self.variables):
            if system not in seen:
                seen.add(system)
                yield self.standing(system)

    def _status_outside_selection(self, system: int) -> str:
        if system not in self.visited.points:
            return "current" if system == self.current else "out-of-range"
        if system in self.visited.excluded:
            return EXCLUDED
        return VISITED if self.searched.get(system) or system in self.newcomers else "pending"
