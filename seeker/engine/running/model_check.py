"""Whether the simulator is the one that was stored, and whether its replications are independent.

Both show when one replication is run again. A command makes at most three such probes, beside its other work, and
stores none of them.

| Two new processes give | The stored result is | After other calls it gives | So the model           |
|------------------------|----------------------|----------------------------|------------------------|
| different results      |                      |                            | draws its own entropy  |
| one result             | another              |                            | has changed            |
| one result             |                      | another                    | keeps state            |

A model with its own entropy can give one result twice by chance, so the last two rows count only where its other
results make that unlikely. Until the first probe has matched the stored result, the store is on hold: a refusal then
leaves the replications as they were.

No probe can show the state of a model that also draws its own entropy, or that keeps it in a file. The results of such
a model are tested for dependence instead.
"""

import json
import math
from collections import Counter
from collections.abc import Generator, Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from seeker.engine.opening.workspace import ANOTHER_MODEL, Workspace, of_another_model
from seeker.engine.options import Options
from seeker.engine.running.file_watch import FileWatch
from seeker.errors import InputError
from seeker.phrases import assignments, shortened
from seeker.simulators.spec import AMBIGUOUS, BAD_OUTPUT, MISSING_OUTPUT, OK, Job, Outcome, Outputs
from seeker.stats.coincidence import Observation, are_dependent, chance_of_a_tie, chance_of_agreeing, ties_and_pairs
from seeker.store.records import CHANGED, LEFTOVER_STATE, OWN_ENTROPY, Success
from seeker.study.model import Study
from seeker.workers import Pool

MOST_PROBES = 3
# Beyond any other job's, and still 32-bit integers. Each probe has its own, since a model may seed itself from it.
_PROBE_IDS = range(2**31 - MOST_PROBES, 2**31)
_SAME_WITHIN = 1e-9  # sums in another order differ by less
# The estimated chances, for a model with its own entropy, below which what was seen is not put down to that.
_CERTAIN, _SHOWS_STATE, _SHOWS_A_CHANGE = 0.001, 0.01, 0.03
_PAIRS_BEFORE_A_VERDICT = 30  # of results of one system, unless the command ends first
_REPEATS_BEFORE_A_LATE_PROBE = 10  # runs of one system, for each worker
_MOST_SECONDS_PAST_A_DEADLINE = 0.5
_MOST_OBSERVED, _MOST_CANDIDATES = 2000, 100  # replications, to judge a coincidence by and to choose a probe from
_SECONDS_BETWEEN_LOOKS = 0.1

# It yields a probe and is sent its outcome, or yields None to wait for more of the other work.
_Steps = Generator[Job | None, Any, None]


class CheckedPool:
    """A `Pool` that slips the probes in among the jobs, and hands on only the other outcomes."""

    def __init__(self, pool: Pool, study: Study, options: Options, workspace: Workspace | None) -> None:
        self._pool, self._study, self._workspace = pool, study, workspace
        self._observer, self._keep_data = options.observer, options.keep_data
        self._is_long_lived = study.simulator.gets_types
        self._files = workspace and FileWatch(workspace, self._is_long_lived)
        self._last_row = workspace.store.replications.last_id() if workspace else 0
        self._observed: list[Observation] = []
        self._observed_jobs: list[Job] = []
        self._runs_of, self._earliest = Counter[Hashable](), dict[Hashable, Outcome]()  # by system
        self._runs = 0
        self._probe: Job | None = None  # the one that is out
        self._probes_left = MOST_PROBES
        self._first: Outcome | None = None  # of a new process; the probes repeat its job
        self._new_processes = 1  # that have given its result
        self._is_unverified = self._is_suspect = False  # of being another model, and of keeping state
        self._is_ending = self._is_cut_short = self._has_refused = False
        self._draws_its_own = bool(workspace and workspace.revision.irreproducible == OWN_ENTROPY)
        self._steps = self._check()
        self._advance()

    @property
    def lost_seconds(self) -> float:
        return self._pool.lost_seconds

    @property
    def size(self) -> int:
        return self._pool.size

    @property
    def outstanding(self) -> int:
        return self._pool.outstanding

    def submit(self, jobs: Sequence[Job], urgent: bool = False) -> None:
        self._pool.submit(jobs, urgent)
        self._is_cut_short &= not jobs

    def collect(self, seconds: float) -> list[Outcome]:
        return self._sift(self._pool.collect(seconds))

    def withdraw(self) -> None:
        self._pool.withdraw()
        self._is_cut_short = True

    def abandon(self) -> list[Outcome]:
        outcomes, self._is_cut_short = self._pool.abandon(), True
        return [] if self._has_refused else self._sift(outcomes)

    def close(self) -> None:
        self._pool.close()

    def conclude(self) -> None:
        """Waits for what is still open. Past a deadline, a probe is started only to settle a doubt."""
        self._is_ending = True
        if self._is_unverified and not self._runs:
            self._observer.remark("Running one stored replication again, to see that the model is the same.")
        self._sift([])
        while self._pool.outstanding and not self._observer.interrupted:
            self.collect(_SECONDS_BETWEEN_LOOKS)
        if self._workspace and self._is_unverified:
            self._workspace.store.roll_back()
            self._observer.note("It stopped before the model was seen to be the stored one, so nothing was changed.")
        elif self._workspace and self._files:
            self._files.conclude()
            self._workspace.store.is_on_hold = False
            self._workspace.store.commit()

    def _sift(self, outcomes: list[Outcome]) -> list[Outcome]:
        try:
            for outcome in outcomes:
                if outcome.status == AMBIGUOUS:
                    raise InputError(outcome.reason)
            if self._files and (edit := self._files.edit_seen_by(outcomes)):
                self._on_a_change(edit, f"During the run, {edit} changed. If you undo that, `seeker resume` goes on.")
            others = [outcome for outcome in outcomes if outcome.job.id not in _PROBE_IDS]
            self._observe(others)
            self._advance(next((outcome for outcome in outcomes if outcome.job.id in _PROBE_IDS), None))
        except InputError:
            self._has_refused = True
            raise
        return others

    def _observe(self, outcomes: list[Outcome]) -> None:
        self._runs += len(outcomes)
        for outcome in outcomes[: _MOST_OBSERVED - len(self._observed)]:
            if outcome.status == OK:
                self._observed.append(self._observation(outcome.job, outcome.outputs, outcome.calls_before))
                self._observed_jobs.append(outcome.job)
                self._first = self._first or (None if outcome.calls_before else outcome)
                self._runs_of[system := self._observed[-1].system] += 1
                self._earliest.setdefault(system, outcome)

    def _advance(self, answer: Outcome | None = None) -> None:
        """Sends the probe's outcome to the steps, and starts the next probe; or the same, if it was dropped."""
        is_due = not self._pool.outstanding
        if answer or not self._probe:
            try:
                self._probe, is_due = self._steps.send(answer), True
            except StopIteration:
                self._probe = None
            if self._probe:
                self._probes_left -= 1
                self._probe = self._probe._replace(id=_PROBE_IDS[self._probes_left], may_retry=False)
        cannot_wait = self._is_ending and (self._is_unverified or self._is_suspect) and not self._observer.interrupted
        if self._probe and is_due and (cannot_wait or not self._is_cut_short):
            self._pool.submit([self._probe], urgent=True)
        if self._workspace and self._files:
            self._workspace.store.is_on_hold = self._is_unverified or self._files.is_in_doubt

    def _check(self) -> _Steps:
        if not self._study.needed_outputs:
            return
        if not self._draws_its_own and (candidates := self._candidates()):
            self._is_unverified = True
            yield from self._compare_with_the_stored(candidates)
            self._is_unverified = False
        # A command's process ends with its replication. Its probes only show, for later, that the seed decides.
        if not self._draws_its_own and (self._is_long_lived or not candidates):
            yield from self._repeat_the_first()
        if not self._draws_its_own and self._is_long_lived and self._probes_left >= 2:
            yield from self._repeat_a_much_run_systems_first()
        if self._draws_its_own or self._is_suspect:
            yield from self._look_for_dependence()

    def _compare_with_the_stored(self, candidates: list[Success]) -> _Steps:
        for stored in candidates:
            if (outcome := (yield Job(0, stored.seed, stored.variables, in_a_new_process=True))).status == OK:
                break
        else:
            if outcome.status in (MISSING_OUTPUT, BAD_OUTPUT):
                self._on_a_change("how its output is read", f"A stored replication now fails. {outcome.reason}")
            else:
                self._observer.warn("No stored replication could be run again, to see that the model is the same.")
            return
        self._first, self._new_processes = outcome, 1
        if self._are_alike(outcome.outputs, stored.outputs):
            return self._remember(reproduced=True)
        earlier = [self._observation(each, each.outputs) for each in self._stored(_MOST_OBSERVED)]
        reproductions = self._workspace.revision.reproductions if self._workspace else 0
        before = chance_of_a_tie(earlier) ** reproductions
        while self._probes_left and not self._draws_its_own:
            yield from self._try_a_new_process()
            if self._new_processes > 1 and before * self._chance_of_agreeing(earlier) <= _CERTAIN:
                break
        if self._new_processes > 1 and not self._draws_its_own:
            then, now = self._difference(stored.outputs, outcome), self._in_words(outcome.outputs, stored.outputs)
            what = f"With {then} before, and now {now} in each of {self._new_processes} new processes."
            if before * self._chance_of_agreeing(earlier) > _SHOWS_A_CHANGE:
                return self._observer.warn(f"{what} That may be chance. If the model has changed, use --fresh.")
            causes = "A module, a data file, an environment variable or Seeker's reading of its output may have changed"
            causes += ", or it keeps state from one replication to the next" * self._is_long_lived
            self._on_a_change("the model", f"The model is not the one that was stored. {what} {causes}.")

    def _repeat_the_first(self) -> _Steps:
        """This shows most state at once."""
        while self._runs < max(self.size, 2) or not self._first:
            if self._is_ending:
                return
            yield None
        yield from self._repeat_after_others(self._first)

    def _repeat_a_much_run_systems_first(self) -> _Steps:
        """A running maximum, or state that is kept for each system, shows only after that system's other seeds."""
        enough, soonest = _REPEATS_BEFORE_A_LATE_PROBE * self.size, 2 * self._runs
        while not self._is_ending and self._runs < _MOST_OBSERVED:
            if self._runs >= soonest and max(self._runs_of.values(), default=0) >= enough:
                break
            yield None
        study = self._study
        has_a_deadline = any(each and each.time for each in (study.budget, study.search, study.selection))
        for system, _ in self._runs_of.most_common(1) if self._runs > 1 else ():
            earliest = self._earliest[system]
            if not (self._is_ending and has_a_deadline and earliest.seconds > _MOST_SECONDS_PAST_A_DEADLINE):
                yield from self._repeat_after_others(earliest)

    def _repeat_after_others(self, earlier: Outcome) -> _Steps:
        """No process is started for this, unless the result differs."""
        if self._draws_its_own or self._probes_left < 2:
            return
        self._first, self._new_processes = earlier, 1
        later = yield earlier.job._replace(in_a_new_process=False)
        if later.status == OK and self._are_alike(later.outputs, earlier.outputs):
            self._remember(reproduced=True)
        elif later.status == OK and (later.calls_before or earlier.calls_before):
            yield from self._judge_state(earlier, later)
        elif later.status == OK:
            self._remember(reproduced=False)

    def _look_for_dependence(self) -> _Steps:
        """In the order in which they were asked for; that of their arrival may depend on their results."""
        while not self._is_ending and len(self._observed) < _MOST_OBSERVED:
            yield None
        in_order = sorted(zip(self._observed_jobs, self._observed, strict=True), key=lambda pair: pair[0].id)
        found = "A system's results depend on those before them, so no statement about them can be trusted."
        is_known = self._workspace and found in self._workspace.store.lasting_warnings()
        if is_known or not are_dependent([observation for _, observation in in_order], self.size):
            return
        if self._workspace and self._keep_data:
            self._workspace.revision.warnings.append(found)
            return self._workspace.store.save_revision(self._workspace.revision)
        self._refuse_state(
            f"{found} If that is in the model's nature, as with measured times, use --fresh with --keep-data. "
            "Otherwise look for a list or a file that grows from one replication to the next"
        )

    def _judge_state(self, first: Outcome, later: Outcome) -> _Steps:
        """After other calls, the job has given another result than in a new process."""
        self._is_suspect = True
        while self._probes_left and not self._draws_its_own:
            yield from self._try_a_new_process()
        if self._draws_its_own or self._new_processes == 1:
            return
        while True:
            pairs = zip(self._observed_jobs, self._observed, strict=True)
            after_others = [each for job, each in pairs if each.call and job.seed != first.job.seed]
            after_others.append(self._observation(later.job, later.outputs, later.calls_before))
            has_enough = self._is_ending or ties_and_pairs(after_others)[1] >= _PAIRS_BEFORE_A_VERDICT
            if has_enough and self._chance_of_agreeing(after_others) <= _SHOWS_STATE:
                break
            if self._is_ending or len(self._observed) >= _MOST_OBSERVED:
                return
            yield None
        self._refuse_state(
            f"The model keeps state from one replication to the next, so its results are not independent. With "
            f"{self._difference(first.outputs, later)} at first and again in a new process, but "
            f"{self._in_words(later.outputs, first.outputs)} after other replications. Look for a list, a counter or a "
            "random generator that is made only once, as at the top of a file or a notebook, or in a class"
        )

    def _refuse_state(self, finding: str) -> None:
        if workspace := self._workspace:
            workspace.revision.irreproducible = LEFTOVER_STATE
            workspace.store.save_revision(workspace.revision)
            workspace.store.outdate_selections()
            workspace.store.is_on_hold = False
            workspace.store.commit()
        then = "; then use --fresh" * bool(workspace)
        raise InputError(f"{finding}. Make it anew in each replication, and any generator from `seed`{then}.")

    def _try_a_new_process(self) -> _Steps:
        assert self._first
        again = yield self._first.job._replace(in_a_new_process=True)
        if again.status == OK and self._are_alike(again.outputs, self._first.outputs):
            self._new_processes += 1
        elif again.status == OK:
            self._remember(reproduced=False)

    def _chance_of_agreeing(self, others: list[Observation]) -> float:
        """That so many new processes would give the first one's result, if the model drew its own entropy."""
        assert self._first
        return chance_of_agreeing(self._observation(self._first.job, self._first.outputs), self._new_processes, others)

    def _remember(self, reproduced: bool) -> None:
        self._draws_its_own = not reproduced
        if workspace := self._workspace:
            workspace.revision.reproductions += reproduced
            workspace.revision.irreproducible = None if reproduced else OWN_ENTROPY
            workspace.store.save_revision(workspace.revision)

    def _on_a_change(self, what: str, refusal: str) -> None:
        workspace = self._workspace
        assert workspace
        if not self._keep_data:
            if self._is_unverified:  # all that is stored is the finding, for `report`
                workspace.store.roll_back()
                workspace.store.save_revision(replace(workspace.store.revisions()[-1], irreproducible=CHANGED))
                workspace.store.is_on_hold = False
                workspace.store.commit()
            raise InputError(f"{refusal}\n{workspace.database}: {ANOTHER_MODEL}")
        last_row = self._last_row if self._is_unverified else workspace.store.replications.last_id()
        workspace.revision = of_another_model(workspace.revision, what, last_row)
        workspace.store.save_revision(workspace.revision)
        self._observer.warn(workspace.revision.warnings[-1])

    def _stored(self, most: int) -> list[Success]:
        """The latest that this model made before this command, and that the study can still use."""
        if not self._workspace:
            return []
        replications, study = self._workspace.store.replications, self._study
        latest = replications.latest_successes(most, self._workspace.revision.earlier_rows, self._last_row)
        return [
            each
            for each in latest
            if study.space.has_the_shape_of(each.variables) and each.outputs.keys() >= set(study.needed_outputs)
        ]

    def _candidates(self) -> list[Success]:
        """The most telling first: an output of 0 can hide a change, which matters most near the pick."""
        stored, study = self._stored(_MOST_CANDIDATES), self._study
        sizes = Counter(repr(each.variables) for each in stored)

        def merit(each: Success) -> tuple[bool, int, int]:
            telling = sum(bool(each.outputs[name]) for name in study.needed_outputs)
            return study.space.locate(each.variables) is not None, telling, sizes[repr(each.variables)]

        return sorted(stored, key=merit, reverse=True)[:MOST_PROBES]

    def _observation(self, job: Job | Success, outputs: Outputs | None, call: int | None = None) -> Observation:
        """A list counts by its hash, since it may be long."""
        values: list[Hashable] = [(outputs or {})[name] for name in self._study.needed_outputs]
        return Observation(repr(job.variables), tuple(hash(v) if isinstance(v, str) else v for v in values), call)

    def _differing(self, one: Mapping[str, Any] | None, other: Mapping[str, Any] | None) -> list[str]:
        """Of the outputs that the study uses. Another, such as a run time, may differ whatever the model."""
        assert one is not None and other is not None
        return [name for name in self._study.needed_outputs if not _is_alike(one[name], other[name])]

    def _are_alike(self, one: Outputs | None, other: Outputs | None) -> bool:
        return not self._differing(one, other)

    def _in_words(self, outputs: Outputs | None, other: Outputs | None) -> str:
        name = self._differing(outputs, other)[0]
        return f"{name}={shortened(str((outputs or {})[name]), 40)}"

    def _difference(self, outputs: Outputs | None, other: Outcome) -> str:
        inputs = shortened(assignments(other.job.variables), 200)
        return f"{inputs} and seed {other.job.seed}, it gave {self._in_words(outputs, other.outputs)}"


def _is_alike(one: Any, other: Any) -> bool:
    """Numbers, or lists of them as JSON."""
    if one == other or isinstance(one, str) != isinstance(other, str):
        return bool(one == other)
    if not isinstance(one, str):
        return math.isclose(one, other, rel_tol=_SAME_WITHIN)
    ones, others = json.loads(one), json.loads(other)
    return len(ones) == len(others) and all(map(_is_alike, ones, others))
