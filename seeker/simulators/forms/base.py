"""What every form of simulator shares: retries, the work folder, and the account of a failure."""

import json
import math
import sys
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from seeker import clock
from seeker.phrases import duration
from seeker.simulators.processes.child import Child
from seeker.simulators.processes.launch import CannotStart, Launch, inherited_environment
from seeker.simulators.processes.shortage import shortage_behind, shortage_named_in
from seeker.simulators.processes.windows.cmd import Unpassable
from seeker.simulators.reading.lines import text_of
from seeker.simulators.reading.outputs import OutputReader, check_outputs
from seeker.simulators.reading.readings import Ambiguous
from seeker.simulators.spec import AMBIGUOUS, CANNOT_START, EXIT, OK, TIMEOUT, Cancelled, Job, Outcome, Outputs, Spec
from seeker.simulators.workdir import Workdir, keep_failure
from seeker.study.placeholders import names_in
from seeker.study.scalars import Value

Emit = Callable[[list[Outcome]], None]

_SECONDS_BETWEEN_LOOKS = 0.1
_SECONDS_TO_READ_THE_REST = 1.0
_LAST_WORDS = 1000  # bytes of each stream, in which to look for a shortage


def constants_of(spec: Spec) -> dict[str, Value]:
    """The placeholders that are the same for every replication."""
    return {**spec.parameters, "python": sys.executable, "study_dir": spec.study_dir}


class Failure(Exception):
    def __init__(self, status: str, reason: str) -> None:
        self.status, self.reason = status, reason


class Simulator:
    """One for each worker. A subclass supplies `_simulate`."""

    def __init__(self, spec: Spec, cancelled: threading.Event) -> None:
        self.spec, self._cancelled = spec, cancelled
        self._environment = inherited_environment(spec)
        self._constants = constants_of(spec)
        texts = (*spec.arguments, *spec.env.values(), spec.directory or "")
        names_files = spec.templates or spec.copy or any(source.file for source in spec.sources.values())
        self._needs_workdir = bool(names_files) or any("workdir" in names_in(text) for text in texts)
        # Those of the latest attempt, for the account of its failure.
        self._launch: Launch | None = None
        self._child: Child | None = None
        self._calls = 0  # that its latest process has answered

    @property
    def jobs_at_once(self) -> int:
        """How many jobs it would like at once."""
        return 1

    def run(self, jobs: Sequence[Job], emit: Emit) -> Sequence[Job]:
        """Does at least one job, emitting outcomes as they come. Returns those that it did not start."""
        emit([self._until_done(jobs[0])])
        return jobs[1:]

    def hang_up(self) -> None:
        """Ask its process to end, without waiting for it."""

    def close(self) -> None:
        pass

    def _simulate(self, job: Job, inputs: dict[str, Any], values: Mapping[str, object]) -> Outputs:
        """Raises Failure or CannotStart."""
        raise NotImplementedError

    def _warm_up(self) -> None:
        """Whatever an attempt needs that should not count as its run time."""

    def _until_done(self, job: Job, attempts: int = 0) -> Outcome:
        while True:
            attempts += 1
            last = self._is_last(job, attempts)
            outcome = self._attempt(job, last)
            outcome.attempts = attempts
            if outcome.status in (OK, AMBIGUOUS) or last or outcome.had_no_room:
                return outcome

    def _is_last(self, job: Job, attempts: int) -> bool:
        return attempts > self.spec.retries or not job.may_retry

    def _inputs(self, job: Job) -> dict[str, Any]:
        return {"id": job.id, "seed": job.seed, **job.variables, **self.spec.parameters}

    def _attempt(self, job: Job, last: bool) -> Outcome:
        started, workdir = clock.now(), None
        inputs, values = self._inputs(job), {**self._constants, **job.variables, "seed": job.seed}
        try:
            try:
                self._warm_up()
                started = clock.now()
                if self._needs_workdir:
                    workdir = Workdir(self.spec)
                    inputs["workdir"] = values["workdir"] = str(workdir.path)
                    workdir.prepare(values)
                outcome = self._checked(job, self._simulate(job, inputs, values), workdir, values)
            except Failure as failure:
                outcome = Outcome(job, failure.status, reason=failure.reason)
            except Ambiguous as doubt:
                return Outcome(job, AMBIGUOUS, reason=str(doubt))
            except CannotStart as error:
                outcome = Outcome(job, CANNOT_START, reason=str(error), shortage=error.shortage)
            except Unpassable as error:
                outcome = Outcome(job, CANNOT_START, reason=str(error))
            except OSError as error:
                outcome = Outcome(job, CANNOT_START, reason=f"Its folder could not be prepared or read: {error}.")
                outcome.shortage = shortage_behind(error)
            outcome.seconds = clock.now() - started
            if outcome.status != OK and last:
                self._account(outcome, workdir)
            return outcome
        finally:
            if workdir:
                workdir.remove()

    def _checked(
        self, job: Job, printed: Outputs, workdir: Workdir | None = None, values: Mapping[str, object] | None = None
    ) -> Outcome:
        spec, absent = self.spec, list[str]()
        self._calls += 1
        if workdir and values:
            from_files, absent = workdir.read_outputs(values)
            in_files = {name for name, source in spec.sources.items() if source.file}
            printed = {name: value for name, value in printed.items() if name not in in_files} | from_files
        outputs = {name: v for name, v in printed.items() if name not in job.variables and name not in spec.parameters}
        if "id" in outputs and "id" not in spec.needed and outputs["id"] in (job.id, str(job.id)):
            del outputs["id"]  # only an echo
        if "workdir" in outputs and workdir:
            del outputs["workdir"]
        status, reason = check_outputs(outputs, spec.needed, spec.lists)
        if status != OK and absent:
            return Outcome(
                job,
                status,
                None,
                f"The simulator did not write {absent[0]} in {{workdir}}. If it writes files where it stands, "
                "set `directory: '{workdir}'`.",
            )
        return Outcome(job, status, outputs, reason, calls_before=self._calls - 1)

    def _account(self, outcome: Outcome, workdir: Workdir | None = None) -> None:
        outcome.shortage = outcome.shortage or self._shortage(outcome)
        if outcome.had_no_room:
            return  # it will be started again
        lines = [str(self._launch)] if self._launch else []
        tails = {"error": self._child.error_tail, "output": self._child.output_tail} if self._child else {}
        for name, tail in tails.items():
            if last := text_of(tail[-3000:]).strip().splitlines()[-15:]:
                lines += [f"End of standard {name}:", *(f"  {line}" for line in last)]
        summary = f"{outcome.reason}\nInputs: {json.dumps(self._inputs(outcome.job))}\n{self._launch or ''}\n"
        logs = {"failure.txt": summary.encode(errors="replace")}
        logs |= {"stderr.txt": tails["error"], "stdout.txt": tails["output"]} if tails else {}
        if folder := keep_failure(self.spec, outcome.job, logs, workdir):
            lines.append(f"Kept in: {folder}")
        outcome.evidence = "\n".join(lines)

    def _shortage(self, outcome: Outcome) -> str:
        child = self._child
        tails = (child.error_tail, child.output_tail) if child else ()
        last_words = "".join(text_of(tail[-_LAST_WORDS:]) for tail in tails)
        exit_code = child.exit_code if child and outcome.status == EXIT else None
        return shortage_named_in(f"{outcome.reason}\n{last_words}", exit_code)

    def _start(self, launch: Launch) -> Child:
        self._launch, self._child, self._calls = launch, None, 0
        self._child = launch.start(self._environment)
        return self._child

    def _reader(self, echo: int | None = None) -> OutputReader:
        spec = self.spec
        patterns = {name: source.pattern for name, source in spec.sources.items() if source.pattern and not source.file}
        printed = [name for name in spec.needed if name not in spec.sources or name in patterns]
        return OutputReader(printed, patterns, spec.decimal, echo, spec.lists)

    def _printed(self, child: Child, allowance: float = 1.0) -> Iterator[bytes]:
        """Its output until it ends, with an empty piece now and then. `allowance` multiplies the time-out."""
        deadline = clock.now() + allowance * (self.spec.timeout or math.inf)
        while (piece := child.read(_SECONDS_BETWEEN_LOOKS)) is not None:
            yield piece
            if self._cancelled.is_set():
                raise Cancelled
            if self.spec.timeout and clock.now() > deadline:
                if child.exit_code is not None and clock.now() < deadline + _SECONDS_TO_READ_THE_REST:
                    continue  # a finished run counts
                raise Failure(TIMEOUT, f"It was stopped at the time-out, {duration(self.spec.timeout)}.")


class LongLived(Simulator):
    """One whose process serves many replications, and is started again after a crash or a time-out."""

    _alive: Child | None = None

    def run(self, jobs: Sequence[Job], emit: Emit) -> Sequence[Job]:
        if jobs[0].in_a_new_process:
            self.close()
        return super().run(jobs, emit)

    def hang_up(self) -> None:
        if self._alive:
            self._alive.send(b"", last=True)

    def close(self) -> None:
        self._end(patience=0.5)

    def _end(self, patience: float = 0.0) -> int:
        child, self._alive = self._alive, None
        if child is None:
            return 0
        child.send(b"", last=True)
        return child.end(patience)
