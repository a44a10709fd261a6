"""The selection phase: driving a procedure, and storing what it earned."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from seeker.engine.budget.balance import Balance
from seeker.engine.budget.dividing import is_cut_short
from seeker.engine.data.assessment import Assessment
from seeker.engine.data.judge import aims_of
from seeker.engine.data.visited import Visited, failed_systems, gather, with_the_selections_runs
from seeker.engine.data.warm_up import why_not_steady
from seeker.engine.opening.methods import selection_procedure
from seeker.engine.phases.earlier_selections import EarlierSelections, origin_for
from seeker.engine.phases.verdicts import record_verdict
from seeker.engine.running.runner import RoundRunner
from seeker.phrases import assignments, counted
from seeker.rounds import Reply, Round, Verdict
from seeker.selection.bounded import bounded
from seeker.selection.bounded.terms import Terms
from seeker.selection.cover.choosing import cover
from seeker.selection.field import CONFIRMATION, FALLBACK, Procedure
from seeker.stats.appraisal import Appraisal
from seeker.stats.common_seeds import Runs
from seeker.stats.fronts import FrontAppraisal
from seeker.stats.moments import ranking
from seeker.stats.normality import FEWEST_TO_JUDGE, FEWEST_TO_TRUST
from seeker.store.records import SELECTION, SHORT_RUNS, Selection, Stage
from seeker.store.store import Store
from seeker.study.model import Study
from seeker.study.schema import Named, SelectionSection


def queue_selection(
    study: Study, store: Store, revision: int, wanted: SelectionSection, balance: Balance | None = None
) -> tuple[Stage, Selection]:
    """With a balance, it gets what that budget has left."""
    stage = Stage(revision, SELECTION, wanted.time, wanted.replications)
    if balance:
        stage = Stage(revision, SELECTION, *balance.for_the_selection(), budget=balance.allotment.id)
    origin = origin_for(study, store, wanted)
    store.save_stage(stage)
    name, settings = wanted.procedure.name, wanted.procedure.settings
    selection = Selection(stage.id, origin or stage.id, name, settings, wanted.confidence, wanted.delta)
    selection.deltas = list(wanted.deltas) or None
    store.save_selection(selection)
    store.commit()
    return stage, selection


class _SystemsFailed(Exception):
    pass


class SelectionPhase:
    def __init__(self, runner: RoundRunner, stage: Stage, selection: Selection) -> None:
        self._runner, self._stage, self._selection = runner, stage, selection
        self._study, self._store = runner.study, runner.store
        # Those that failed in a selection that this one carries on from are left out too.
        self._failed = failed_systems(self._store, before=selection.id)
        # Not its own rows: a replay must start from what the first run started from.
        self._inherited = EarlierSelections(self._store, selection.origin, before=selection.id)

    def run(self) -> None:
        with self._runner.metering(self._stage, self._selection.procedure, self._selection.origin) as self._meter:
            self._select()

    def _select(self) -> None:
        self._selection.guarantee = self._selection.estimate = None
        self._store.save_selection(self._selection)
        verdict = None
        while verdict is None:
            visited = gather(self._study, self._store, self._selection.origin, frozenset(self._failed))
            # A failed system may have screened out others, so the procedure starts again without it.
            # The store answers most of what is asked again.
            with suppress(_SystemsFailed):
                verdict = self._drive(visited)
        if not (verdict.met or self._stage.stopped_by):
            self._stage.stopped_by = self._meter.nearest_limit if self._is_capped else None
            if self._study.trips and self._meter.replications_left >= FEWEST_TO_TRUST and verdict.kind != "subset":
                self._stage.stopped_by = "trips"
        elif verdict.met and self._stage.stopped_by != "interrupt":
            self._stage.stopped_by = None
        verdict = self._unless_the_runs_are_too_short(visited, verdict)
        current = self._study.current and self._store.find_system(self._study.current)
        record_verdict(self._study, self._store, self._selection, visited, verdict, current or None)
        self._stage.finished = self._stage.stopped_by != "interrupt"
        self._store.save_selection(self._selection)
        self._meter.commit()

    def _unless_the_runs_are_too_short(self, visited: Visited, verdict: Verdict) -> Verdict:
        """More replications do not shrink the bias of a run that has not settled, so nothing is stated about it."""
        named = verdict.cover.members if verdict.cover else verdict.contenders[:1]
        rivals = visited.systems if verdict.finalists is None else visited.systems[verdict.finalists]
        reasons = why_not_steady(self._study, self._store, visited.systems[named].tolist(), rivals.tolist())
        if not (reason := next(reasons, None)):
            return verdict
        self._stage.stopped_by = "interrupt" if self._stage.stopped_by == "interrupt" else SHORT_RUNS
        kind = "within-delta" if verdict.kind == "subset" else verdict.kind
        everyone = np.r_[named, np.setdiff1d(np.searchsorted(visited.systems, rivals), named)]
        return Verdict(everyone, pick=None, met=False, kind=kind, finalists=verdict.finalists, warnings=(reason,))

    @property
    def _is_capped(self) -> bool:
        return self._stage.time_limit is not None or self._stage.replication_limit is not None

    def _steps(self, visited: Visited) -> Procedure:
        study, selection, balance = self._study, self._selection, self._meter.balance
        assessment = Assessment.of(study, visited)
        delta = 0.0 if selection.deltas else selection.delta or assessment.delta
        field = self._inherited.field(study, visited, selection.confidence, delta)
        procedure = selection_procedure(
            study, Named.model_construct(name=selection.procedure, settings=selection.settings)
        )
        if not (self._is_capped or study.current or study.trips or selection.deltas):
            return procedure(field)

        def appraise(runs: Runs) -> Appraisal:
            appraisal = (assessment if runs is visited.runs else Assessment.of(study, visited, runs)).appraisal
            self._meter.restart_pace()
            return appraisal

        def appraise_front(runs: Runs) -> FrontAppraisal:
            appraisal = Assessment.of(study, visited, runs).front
            self._meter.restart_pace()
            return appraisal

        def all_runs() -> Runs:
            return with_the_selections_runs(study, self._store, visited, selection.origin, (FALLBACK, CONFIRMATION))

        current = study.current and self._store.find_system(study.current)
        systems = np.append(visited.systems, 0 if current in visited.systems else current or 0)
        terms = Terms(
            selection.delta and float(selection.delta),
            appraise,
            appraise_front,
            all_runs,
            self._inherited.drawn_by(systems),
            current=None if not study.current or current in self._failed else int(np.argmax(systems == (current or 0))),
            is_race=selection.procedure == "race",
            is_capped=self._is_capped,
            is_timed=self._stage.time_limit is not None,
            has_budget=bool(balance) or selection.delta is None,
            spends_all=bool(balance and is_cut_short(balance)),
            failures_seen=bool(self._failed),
            by_trips=bool(study.trips),
        )
        if selection.deltas:
            return cover(replace(field, aims=aims_of(study, selection.deltas)), terms)
        return bounded(procedure, field, terms)

    def _drive(self, visited: Visited) -> Verdict:
        if not len(visited.systems):
            self._stage.stopped_by = "failures" if visited.excluded else "infeasible"
            return Verdict(np.empty(0, np.int64), pick=None, met=False)
        steps = self._steps(visited)
        standing = Verdict(ranking(visited.moments.cautious_means()), pick=None, met=False)
        try:
            request = next(steps)
            while True:
                standing = request.standing or standing
                self._describe(visited, standing, request.remaining)
                if self._stage.stopped_by:  # the last reply was cut short
                    return standing
                reply = self._serve(visited, request)
                if reply is None:
                    return standing
                request = steps.send(reply)
        except StopIteration as end:
            verdict: Verdict = end.value
        if verdict.unaffordable:
            self._runner.announce(self._meter, verdict.unaffordable, int(verdict.unaffordable.count.sum()), capped=True)
        if not len(verdict.contenders) and self._stage.stopped_by != "interrupt":
            self._stage.stopped_by = "infeasible"
        self._estimate(visited, verdict)
        return verdict

    def _serve(self, visited: Visited, request: Round) -> Reply | None:
        indices, current = np.asarray(request.systems, np.int64), 0
        if self._study.current and len(visited.systems) in indices:  # it is not in the field
            current = self._store.find_system(self._study.current) or self._store.add_systems([self._study.current])[0]
            visited.variables[current] = self._study.current
        systems = np.append(visited.systems, current)[indices]
        reply = self._runner.serve(self._meter, request, systems, visited.variables.__getitem__)
        if reply is None:
            return None
        drawn = self._inherited.drawn[request.stream]
        for system, end in zip(systems.tolist(), (request.first + reply.count).tolist(), strict=True):
            drawn[system] = max(end, drawn.get(system, 0))
        if reply.failed.any():
            self._failed.update(systems[reply.failed].tolist())
            self._runner.observer.note(f"{counted(int(reply.failed.sum()), 'system')} failed and will be left out.")
            raise _SystemsFailed
        return reply

    def _estimate(self, visited: Visited, verdict: Verdict) -> None:
        """A pick that won on the search's data alone still needs a mean that is free of the search's luck."""
        if (
            verdict.pick is not None
            and verdict.kind != "subset"
            and verdict.met
            and not (verdict.estimate or self._stage.stopped_by)
        ):
            pick, drawn = int(visited.systems[verdict.pick]), self._inherited.drawn
            short = FEWEST_TO_JUDGE - sum(drawn[name].get(pick, 0) for name in drawn if name != "estimate")
            if short > 0:
                self._serve(
                    visited,
                    Round([verdict.pick], np.array([0]), np.array([short]), "estimate", common=False),
                )

    def _describe(self, visited: Visited, standing: Verdict, remaining: float | None) -> None:
        progress = self._meter.progress
        progress.remaining = remaining
        progress.delta = (standing.delta, self._selection.delta) if standing.delta else None
        progress.systems, progress.contenders = (
            len(visited.systems if standing.finalists is None else standing.finalists),
            len(standing.contenders),
        )
        for leader in standing.contenders[:1]:
            progress.best = assignments(visited.variables[int(visited.systems[leader])])
