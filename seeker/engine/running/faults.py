"""Telling a system that fails from a simulator that fails for everything.

A failure counts against its system only when a run that started after it has worked. When failures
pile up without one, or end a round, the simulator is probed with runs that are not stored.
A failure that looks like the machine's doing must happen once more after that.
"""

from itertools import count
from random import Random

from seeker.errors import InputError, SeekerError, SimulatorError
from seeker.phrases import assignments, did_you_mean
from seeker.simulators.spec import MISSING_OUTPUT, OK, Job, Outcome
from seeker.store.store import Store
from seeker.study.model import Study

_FIRST_PROBE_ID = 2_000_000_000  # beyond any replication's, and still a 32-bit integer
_FIRST_PATIENCE = 4
_MOST_PATIENCE = 64
_ADVICE = "No system is blamed for this. Fix the cause, then `seeker resume`."


class FaultWatch:
    def __init__(self, study: Study, store: Store) -> None:
        self._study = study
        self._worked = next((Job(0, last.seed, last.variables) for last in store.replications.latest_successes()), None)
        if self._worked and not study.space.has_the_shape_of(self._worked.variables):
            self._worked = None
        self._ids = count(_FIRST_PROBE_ID)
        self._rng = Random()
        self._patience = _FIRST_PATIENCE
        self._unsettled: list[Outcome] = []
        self._probes: set[int] = set()
        self._failed_probes: list[Outcome] = []
        self._second_chances: list[Job] = []
        self._had_second_chance: set[int] = set()

    def begin_round(self) -> None:
        self._unsettled, self._probes, self._failed_probes = [], set(), []
        self._second_chances, self._had_second_chance = [], set()

    def is_probe(self, job: Job) -> bool:
        return job.id >= _FIRST_PROBE_ID

    def observe(self, outcome: Outcome) -> list[Outcome]:
        """Returns the earlier failures that this outcome shows to be their systems' own."""
        probe = outcome.job.id in self._probes
        self._probes.discard(outcome.job.id)
        if outcome.status != OK:
            if probe:
                self._failed_probes.append(outcome)
            elif not self.is_probe(outcome.job):
                self._unsettled.append(outcome)
            return []
        self._worked = outcome.job
        if not self._unsettled:
            return []
        self._patience = min(2 * self._patience, _MOST_PATIENCE) if probe else _FIRST_PATIENCE
        settled = [failure for failure in self._unsettled if failure.ended <= outcome.started]
        self._unsettled = [failure for failure in self._unsettled if failure.ended > outcome.started]
        if settled:
            self._probes, self._failed_probes = set(), []
        excused = {f.job.id: f.job for f in settled if f.shortage and f.job.id not in self._had_second_chance}
        self._second_chances += excused.values()
        self._had_second_chance.update(excused)
        return [failure for failure in settled if failure.job.id not in excused]

    def probes(self, idle: bool) -> list[Job]:
        """The probes, or the second chances, to start now. Raises when the run must stop."""
        if self._second_chances:
            jobs, self._second_chances = self._second_chances, []
            return jobs
        if not self._unsettled or self._probes:
            return []
        first = self._unsettled[0]
        if self._study.simulator.on_failure == "stop":
            raise failure_error(self._study, "A replication failed, and `on_failure` is `stop`.", first, _ADVICE)
        misnamed = self._worked is None and all(map(_lacks_a_name, [first, *self._failed_probes]))
        if misnamed and self._failed_probes:
            raise failure_error(self._study, "", first)
        if len(self._failed_probes) > 1:
            raise failure_error(self._study, self._verdict(), self._unsettled[-1], _ADVICE)
        if not (idle or misnamed or self._failed_probes or len(self._unsettled) >= self._patience):
            return []
        jobs = self._second_probes(first.job) if self._failed_probes else [self._worked or self._middle(first.job)]
        jobs = [job._replace(id=next(self._ids), may_retry=False) for job in jobs]
        self._probes = {job.id for job in jobs}
        return jobs

    def _middle(self, failed: Job) -> Job:
        space = self._study.space
        point = space.nearest(space.middle(), self._rng)
        return failed._replace(variables=space.values(point)) if point else failed

    def _second_probes(self, failed: Job) -> list[Job]:
        space = self._study.space
        jobs = [self._worked] * 2 + [self._middle(failed)] if self._worked else []
        # A Latin hypercube: a part of the space that works is unlikely to be missed.
        rng, size = self._rng, 1 if self._worked else 10
        columns = [
            [int((n + rng.random()) / size * v.size) % v.size for n in rng.sample(range(size), size)]
            for v in space.variables
        ]
        for target in zip(*columns, strict=True):
            point, seed = space.nearest(target, rng), rng.randint(*self._study.simulator.seed_range)
            jobs.append(Job(0, seed, space.values(point) if point else failed.variables))
        return jobs

    def _verdict(self) -> str:
        tried = "a system that worked before" if self._worked else "the middle of the space and at random systems"
        return f"The simulator keeps failing, also at {tried}."


def _lacks_a_name(outcome: Outcome) -> bool:
    return outcome.status == MISSING_OUTPUT and bool(outcome.outputs)


def failure_error(study: Study, headline: str, failure: Outcome, advice: str = "") -> SeekerError:
    """A name that the simulator does not supply is the study's fault; anything else is the simulator's."""
    if _lacks_a_name(failure) and not advice:
        name = next(name for name in study.needed_outputs if name not in (failure.outputs or {}))
        key = next((each.key[:-1] for each in study.objectives if name in each.expression.names), ("constraints",))
        hint = did_you_mean(name, [*study.space.names, *study.parameters])
        return InputError(f"{study.document.error(key, failure.reason + hint)}\n{failure.evidence}")
    system = f"System: {assignments(failure.job.variables)}, seed {failure.job.seed}"
    return SimulatorError("\n".join(filter(None, [f"{headline} {failure.reason}", system, failure.evidence, advice])))
