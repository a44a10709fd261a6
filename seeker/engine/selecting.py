"""The selection phase: driving a procedure, and storing what it earned."""

import math
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

import numpy as np

from seeker.engine.dispatch import Dispatcher
from seeker.engine.evidence import Evidence, failed_systems, gather
from seeker.engine.judge import limits_of
from seeker.engine.meter import Meter
from seeker.engine.methods import selection_procedure
from seeker.phrases import assignments, counted
from seeker.rounds import Reply, Round, Verdict
from seeker.selection import CARRY_ON
from seeker.selection.field import Field
from seeker.stats.moments import ranking
from seeker.stats.normality import FEWEST_TO_JUDGE
from seeker.store.records import (
    CONTENDER,
    EXCLUDED,
    INFEASIBLE,
    NO_MARGIN,
    SCREENED,
    SELECTED,
    SELECTION,
    Selection,
    Stage,
    Standing,
)
from seeker.store.store import Store
from seeker.study.model import Study
from seeker.study.schema import Named, SelectionSection

# Only the race of format 0001 stored a plan.
_STARTED_ANEW = (
    "An older version of `race` began this selection, and its replications cannot serve this one's proof. "
    "So the race started anew, on new seeds. The earlier replications are kept, and count in the means."
)


def queue_selection(store: Store, revision: int, wanted: SelectionSection) -> tuple[Stage, Selection]:
    stage = Stage(revision, SELECTION, wanted.time, wanted.replications)
    origin = origin_for(store, wanted)
    store.save_stage(stage)
    name, settings = wanted.procedure.name, wanted.procedure.settings
    selection = Selection(stage.id, origin or stage.id, name, settings, wanted.confidence, wanted.delta)
    store.save_selection(selection)
    store.commit()
    return stage, selection


def origin_for(store: Store, wanted: SelectionSection) -> int | None:
    """The earlier selection whose data a new one can carry on from."""
    procedure = wanted.procedure.name, wanted.procedure.settings
    earlier = [old for old in store.selections() if not old.outdated and (old.procedure, old.settings) == procedure]
    if not earlier:
        return None
    last = earlier[-1]
    if store.replications.latest_newcomer() > last.origin:  # from `evaluate`; it is not in that field
        return None
    unanswered = (last.confidence, last.delta) == (wanted.confidence, wanted.delta) and not (last.guarantee or {}).get(
        "met"
    )
    return last.origin if unanswered or last.procedure in CARRY_ON else None


class Inheritance:
    """The plan and the replications that a selection takes over from those before it."""

    def __init__(self, store: Store, origin: int | None, before: float = math.inf) -> None:
        earlier = [old for old in store.selections() if old.origin == origin and old.id < before]
        self.plan = next((old.plan for old in reversed(earlier) if old.plan), None)
        self.follows_a_plan = bool(earlier and earlier[-1].plan)
        self.drawn: defaultdict[str, dict[int, int]] = defaultdict(dict)
        for stream, system, end in store.replications.drawn([old.id for old in earlier]):
            self.drawn[stream.partition("/")[2]][system] = end

    def field(self, study: Study, evidence: Evidence, confidence: float, delta: float) -> Field:
        ids = evidence.systems
        drawn = {name: np.zeros(len(ids), np.int64) for name in self.drawn}
        for name, ends in self.drawn.items():
            present = np.isin(list(ends), ids)
            drawn[name][np.searchsorted(ids, list(ends))[present]] = np.array(list(ends.values()), np.int64)[present]
        return Field(
            evidence.runs,
            ids,
            1 - confidence,
            float(delta),
            study.batch,
            study.common_seeds,
            limits_of(study, confidence),
            study.has_exact_objective,
            evidence.favourite,
            self.plan,
            drawn,
        )


class _SystemsFailed(Exception):
    pass


class Selecting:
    def __init__(self, dispatcher: Dispatcher, stage: Stage, selection: Selection) -> None:
        self._dispatcher, self._stage, self._selection = dispatcher, stage, selection
        self._study, self._store = dispatcher.study, dispatcher.store
        self._meter = Meter(stage, self._store, dispatcher.pool.size, selection.procedure, selection.origin)
        # Those that failed in a selection that this one carries on from are left out too.
        self._failed = failed_systems(self._store, before=selection.id)
        # Not its own stored plan or rows: a replay must start from what the first run started from.
        self._inherited = Inheritance(self._store, selection.origin, before=selection.id)

    def run(self) -> None:
        self._selection.guarantee = None
        self._store.save_selection(self._selection)
        verdict = None
        while verdict is None:
            evidence = gather(self._study, self._store, self._selection.origin, frozenset(self._failed))
            # A failed system may have screened out others, so the procedure starts again without it.
            # The store answers most of what is asked again.
            with suppress(_SystemsFailed):
                verdict = self._drive(evidence)
        self._conclude(evidence, verdict)

    def _drive(self, evidence: Evidence) -> Verdict:
        if not len(evidence.systems):
            self._stage.stopped_by = "failures" if evidence.excluded else "infeasible"
            return Verdict(np.empty(0, np.int64), pick=None, met=False)
        selection = self._selection
        field = self._inherited.field(self._study, evidence, selection.confidence, selection.delta)
        named = Named.model_construct(name=selection.procedure, settings=selection.settings)
        steps = selection_procedure(self._study, named)(field)
        standing = Verdict(ranking(evidence.moments.cautious_means()), pick=None, met=False)
        try:
            request = next(steps)
            while True:
                standing = request.standing or standing
                self._describe(evidence, standing, request.remaining)
                if self._stage.stopped_by:  # the last reply was cut short
                    return standing
                if request.plan and request.plan is not selection.plan:
                    self._inherited.plan = selection.plan = request.plan
                    self._store.save_selection(selection)
                reply = self._serve(evidence, request)
                if reply is None:
                    return standing
                request = steps.send(reply)
        except StopIteration as end:
            verdict: Verdict = end.value
        if not len(verdict.contenders) and not self._stage.stopped_by:
            self._stage.stopped_by = "infeasible"
        self._estimate(evidence, verdict)
        return verdict

    def _serve(self, evidence: Evidence, request: Round) -> Reply | None:
        systems = evidence.systems[np.asarray(request.systems, np.int64)]
        reply = self._dispatcher.serve(self._meter, request, systems, evidence.variables.__getitem__)
        if reply is None:
            return None
        drawn = self._inherited.drawn[request.stream]
        for system, end in zip(systems.tolist(), (request.first + reply.count).tolist(), strict=True):
            drawn[system] = max(end, drawn.get(system, 0))
        if reply.failed.any():
            self._failed.update(systems[reply.failed].tolist())
            self._dispatcher.observer.note(f"{counted(int(reply.failed.sum()), 'system')} failed and will be left out.")
            raise _SystemsFailed
        return reply

    def _estimate(self, evidence: Evidence, verdict: Verdict) -> None:
        """A pick that won on the search's data alone still needs a mean that is free of the search's luck."""
        if verdict.pick is not None and verdict.kind != "subset" and not self._stage.stopped_by:
            pick, drawn = int(evidence.systems[verdict.pick]), self._inherited.drawn
            short = FEWEST_TO_JUDGE - sum(drawn[name].get(pick, 0) for name in drawn if name != "estimate")
            if short > 0:
                self._serve(
                    evidence,
                    Round([verdict.pick], np.array([0]), np.array([short]), "estimate", common=False),
                )
        if verdict.met and self._stage.stopped_by != "interrupt":
            self._stage.stopped_by = None

    def _describe(self, evidence: Evidence, standing: Verdict, remaining: float | None) -> None:
        progress = self._meter.progress
        progress.remaining = remaining
        progress.delta = (standing.delta, self._selection.delta) if standing.delta else None
        progress.systems, progress.contenders = len(evidence.moments), len(standing.contenders)
        for leader in standing.contenders[:1]:
            progress.best = assignments(evidence.variables[int(evidence.systems[leader])])

    def _conclude(self, evidence: Evidence, verdict: Verdict) -> None:
        selection, systems = self._selection, evidence.systems.tolist()
        standings = {system: Standing(system, EXCLUDED) for system in evidence.excluded}
        standings |= {system: Standing(system, SCREENED) for system in systems}
        ranks = {} if verdict.closest is None else {index: rank for rank, index in enumerate(verdict.closest.tolist())}
        for status, indices in (
            (SCREENED, verdict.closest),
            (NO_MARGIN, verdict.without_margin),
            (INFEASIBLE, verdict.infeasible),
        ):
            for index in () if indices is None else indices.tolist():
                rank = len(verdict.contenders) + 1 + ranks[index] if ranks else None
                standings[systems[index]] = Standing(systems[index], status, rank)
        for rank, index in enumerate(verdict.contenders.tolist()):
            standing = Standing(systems[index], SELECTED if index == verdict.pick else CONTENDER, rank + 1)
            if verdict.gaps is not None and np.isfinite(verdict.gaps[rank]):
                standing = standing._replace(gap_low=0.0, gap_high=float(verdict.gaps[rank]))
            standings[standing.system] = standing
        if selection.procedure == "race" and (selection.plan or self._inherited.follows_a_plan):
            verdict = replace(verdict, warnings=(*verdict.warnings, _STARTED_ANEW))
        if verdict.alpha is not None:
            warning = "With `paper_split`, the proof gives less confidence than was asked for."
            verdict = replace(verdict, warnings=(*verdict.warnings, warning))
        selection.guarantee = {
            "met": verdict.met,
            "kind": verdict.kind,
            "procedure": selection.procedure,
            "confidence": selection.confidence if verdict.alpha is None else round(1 - verdict.alpha, 12),
            "delta": verdict.delta,
            "requested_delta": selection.delta,
            "scope": "whole-space" if self._covers_the_space(evidence) else "visited",
            "systems": len(systems),
            "excluded": len(evidence.excluded),
        }
        if self._study.output_constraints:
            selection.guarantee["feasibility"] = verdict.feasibility
        selection.warnings = list(verdict.warnings)
        self._stage.finished = self._stage.stopped_by != "interrupt"
        self._store.set_standings(selection.id, standings.values())
        self._store.save_selection(selection)
        self._meter.commit()

    def _covers_the_space(self, evidence: Evidence) -> bool:
        failures = self._store.replications.failures()
        if any(failure.settled and failure.system in evidence.points for failure in failures):
            return False
        return self._study.space.size(at_most=len(evidence.moments)) == len(evidence.moments)
