"""The selection phase: driving a procedure, and storing what it earned."""

from contextlib import suppress

import numpy as np

from seeker.engine.budgeting import Ledger
from seeker.engine.dispatch import Dispatcher
from seeker.engine.dividing import is_cut_short
from seeker.engine.evidence import Evidence, failed_systems, gather, with_the_selections_runs
from seeker.engine.inheritance import Inheritance, origin_for
from seeker.engine.methods import selection_procedure
from seeker.engine.outlook import Outlook
from seeker.engine.verdicts import record_verdict
from seeker.phrases import assignments, counted
from seeker.rounds import Reply, Round, Verdict
from seeker.selection.bounded import bounded
from seeker.selection.bounded.terms import Terms
from seeker.selection.field import CONFIRMATION, FALLBACK, Procedure
from seeker.stats.appraisal import Appraisal
from seeker.stats.common_seeds import Runs
from seeker.stats.moments import ranking
from seeker.stats.normality import FEWEST_TO_JUDGE
from seeker.store.records import SELECTION, Selection, Stage
from seeker.store.store import Store
from seeker.study.model import Study
from seeker.study.schema import Named, SelectionSection

# Only the race of format 0001 stored a plan.
_STARTED_ANEW = (
    "An older version of `race` began this selection, and its replications cannot serve this one's proof. "
    "So the race started anew, on new seeds. The earlier replications are kept, and count in the means."
)


def queue_selection(
    study: Study, store: Store, revision: int, wanted: SelectionSection, ledger: Ledger | None = None
) -> tuple[Stage, Selection]:
    """With a ledger, it gets what that budget has left."""
    stage = Stage(revision, SELECTION, wanted.time, wanted.replications)
    if ledger:
        stage = Stage(revision, SELECTION, *ledger.for_the_selection(), budget=ledger.allotment.id)
    origin = origin_for(study, store, wanted)
    store.save_stage(stage)
    name, settings = wanted.procedure.name, wanted.procedure.settings
    selection = Selection(stage.id, origin or stage.id, name, settings, wanted.confidence, wanted.delta)
    store.save_selection(selection)
    store.commit()
    return stage, selection


class _SystemsFailed(Exception):
    pass


class Selecting:
    def __init__(self, dispatcher: Dispatcher, stage: Stage, selection: Selection) -> None:
        self._dispatcher, self._stage, self._selection = dispatcher, stage, selection
        self._study, self._store = dispatcher.study, dispatcher.store
        # Those that failed in a selection that this one carries on from are left out too.
        self._failed = failed_systems(self._store, before=selection.id)
        # Not its own stored plan or rows: a replay must start from what the first run started from.
        self._inherited = Inheritance(self._store, selection.origin, before=selection.id)

    def run(self) -> None:
        with self._dispatcher.metering(self._stage, self._selection.procedure, self._selection.origin) as self._meter:
            self._select()

    def _select(self) -> None:
        self._selection.guarantee = self._selection.estimate = None
        self._store.save_selection(self._selection)
        verdict = None
        while verdict is None:
            evidence = gather(self._study, self._store, self._selection.origin, frozenset(self._failed))
            # A failed system may have screened out others, so the procedure starts again without it.
            # The store answers most of what is asked again.
            with suppress(_SystemsFailed):
                verdict = self._drive(evidence)
        if not (verdict.met or self._stage.stopped_by):
            self._stage.stopped_by = self._meter.nearest_limit if self._is_capped else None
        elif verdict.met and self._stage.stopped_by != "interrupt":
            self._stage.stopped_by = None
        current = self._study.current and self._store.find_system(self._study.current)
        record_verdict(self._study, self._store, self._selection, evidence, verdict, current or None)
        if self._selection.procedure == "race" and (self._selection.plan or self._inherited.follows_a_plan):
            self._selection.warnings.append(_STARTED_ANEW)
        self._stage.finished = self._stage.stopped_by != "interrupt"
        self._store.save_selection(self._selection)
        self._meter.commit()

    @property
    def _is_capped(self) -> bool:
        return self._stage.time_limit is not None or self._stage.replication_limit is not None

    def _steps(self, evidence: Evidence) -> Procedure:
        study, selection, ledger = self._study, self._selection, self._meter.ledger
        outlook = Outlook.of(study, evidence)
        field = self._inherited.field(study, evidence, selection.confidence, selection.delta or outlook.delta)
        procedure = selection_procedure(
            study, Named.model_construct(name=selection.procedure, settings=selection.settings)
        )
        if not (self._is_capped or study.current):
            return procedure(field)

        def appraise(runs: Runs) -> Appraisal:
            appraisal = (outlook if runs is evidence.runs else Outlook.of(study, evidence, runs)).appraisal
            self._meter.restart_pace()
            return appraisal

        def all_runs() -> Runs:
            return with_the_selections_runs(study, self._store, evidence, selection.origin, (FALLBACK, CONFIRMATION))

        current = study.current and self._store.find_system(study.current)
        systems = np.append(evidence.systems, 0 if current in evidence.systems else current or 0)
        terms = Terms(
            selection.delta and float(selection.delta),
            appraise,
            all_runs,
            self._inherited.drawn_by(systems),
            current=None if not study.current or current in self._failed else int(np.argmax(systems == (current or 0))),
            is_race=selection.procedure == "race",
            is_capped=self._is_capped,
            is_timed=self._stage.time_limit is not None,
            has_budget=bool(ledger) or selection.delta is None,
            spends_all=bool(ledger and is_cut_short(ledger)),
            failures_seen=bool(self._failed),
        )
        return bounded(procedure, field, terms)

    def _drive(self, evidence: Evidence) -> Verdict:
        if not len(evidence.systems):
            self._stage.stopped_by = "failures" if evidence.excluded else "infeasible"
            return Verdict(np.empty(0, np.int64), pick=None, met=False)
        selection, steps = self._selection, self._steps(evidence)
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
        if verdict.unaffordable:
            self._dispatcher.announce(
                self._meter, verdict.unaffordable, int(verdict.unaffordable.count.sum()), capped=True
            )
        if not len(verdict.contenders) and self._stage.stopped_by != "interrupt":
            self._stage.stopped_by = "infeasible"
        self._estimate(evidence, verdict)
        return verdict

    def _serve(self, evidence: Evidence, request: Round) -> Reply | None:
        indices, current = np.asarray(request.systems, np.int64), 0
        if self._study.current and len(evidence.systems) in indices:  # it is not in the field
            current = self._store.find_system(self._study.current) or self._store.add_systems([self._study.current])[0]
            evidence.variables[current] = self._study.current
        systems = np.append(evidence.systems, current)[indices]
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
        if (
            verdict.pick is not None
            and verdict.kind != "subset"
            and verdict.met
            and not (verdict.estimate or self._stage.stopped_by)
        ):
            pick, drawn = int(evidence.systems[verdict.pick]), self._inherited.drawn
            short = FEWEST_TO_JUDGE - sum(drawn[name].get(pick, 0) for name in drawn if name != "estimate")
            if short > 0:
                self._serve(
                    evidence,
                    Round([verdict.pick], np.array([0]), np.array([short]), "estimate", common=False),
                )

    def _describe(self, evidence: Evidence, standing: Verdict, remaining: float | None) -> None:
        progress = self._meter.progress
        progress.remaining = remaining
        progress.delta = (standing.delta, self._selection.delta) if standing.delta else None
        progress.systems, progress.contenders = (
            len(evidence.systems if standing.finalists is None else standing.finalists),
            len(standing.contenders),
        )
        for leader in standing.contenders[:1]:
            progress.best = assignments(evidence.variables[int(evidence.systems[leader])])
