"""The simulator as a Python function, called in a process of its own so that a crash or a hang ends only that."""

import json
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from seeker import clock
from seeker.simulators.forms.base import Emit, Failure, LongLived
from seeker.simulators.processes.child import Child, describe_exit
from seeker.simulators.processes.launch import Launch
from seeker.simulators.reading.objects import flatten
from seeker.simulators.spec import CANNOT_START, EXCEPTION, EXIT, OK, Job, Outcome, Outputs

_HOST = str(Path(__file__).with_name("function_host.py"))
_MOST_AT_ONCE = 256
_SECONDS_TO_IMPORT = 120

Answer = tuple[float, dict[str, Any] | None, str | None]  # seconds, outputs, error


class Function(LongLived):
    _appetite = 1

    @property
    def jobs_at_once(self) -> int:
        return self._appetite

    def run(self, jobs: Sequence[Job], emit: Emit) -> Sequence[Job]:
        if len(jobs) == 1 or self._needs_workdir or self._alive is None or any(job.in_a_new_process for job in jobs):
            return super().run(jobs, emit)
        done, failed, began = 0, [], clock.now()
        try:
            for answers in self._call([self._inputs(job) for job in jobs]):
                outcomes = [self._outcome(job, *answer) for job, answer in zip(jobs[done:], answers, strict=False)]
                emit([outcome for outcome in outcomes if outcome.status == OK])
                failed += [outcome for outcome in outcomes if outcome.status != OK]
                done, began = done + len(answers), clock.now()
        except Failure as failure:
            if done < len(jobs):
                failed.append(Outcome(jobs[done], failure.status, None, failure.reason, seconds=clock.now() - began))
                done += 1
        for outcome in failed:
            if self._is_last(outcome.job, attempts=1):
                self._account(outcome)
                emit([outcome])
            else:
                emit([self._until_done(outcome.job, attempts=1)])
        return jobs[done:]

    def _outcome(self, job: Job, seconds: float, outputs: dict[str, Any] | None, error: str | None) -> Outcome:
        if outputs is None:
            self._calls += 1
            outcome = Outcome(job, EXCEPTION, reason=f"The function raised {error}")
        else:
            outcome = self._checked(job, dict(flatten(outputs)))
        outcome.seconds = seconds
        return outcome

    def _simulate(self, job: Job, inputs: dict[str, Any], values: Mapping[str, object]) -> Outputs:
        [(_, outputs, error)] = [answer for answers in self._call([inputs]) for answer in answers]
        if outputs is None:
            self._calls += 1
            raise Failure(EXCEPTION, f"The function raised {error}")
        return dict(flatten(outputs))

    def _warm_up(self) -> None:
        if self._alive:
            return
        spec, given = self.spec, self.spec.given
        launch = Launch.of(spec, self._constants, [sys.executable, "-P", _HOST, str(spec.function), spec.study_dir])
        self._alive = self._start(replace(launch, directory=given.folder) if given and not spec.directory else launch)
        calling: dict[str, Any] = {"names": [*spec.variables, *spec.parameters, "seed"], "keywords": spec.keywords}
        if given:
            calling["pickle"] = [len(given.pickled), given.python_version, given.import_path, given.cells]
        self._alive.send(f"{json.dumps(calling)}\n".encode() + (given.pickled if given else b""))
        for answers in self._answers(self._alive, allowance=1 + _SECONDS_TO_IMPORT / (spec.timeout or 1)):
            self._end()
            name = f"`{given.name}`" if given else spec.function
            raise Failure(CANNOT_START, f"{name} could not be loaded: {answers[0][2]}")

    def _call(self, inputs: list[dict[str, Any]]) -> Iterator[list[Answer]]:
        child, count, began = self._alive, 0, clock.now()
        assert child
        child.error_tail = b""
        child.send(f"{json.dumps(inputs)}\n".encode())
        for answers in self._answers(child):
            count += len(answers)
            yield answers
        # Enough for a twentieth of a second, so that the trip to the process costs little.
        affordable = int(0.05 * count / max(clock.now() - began, 1e-9))
        self._appetite = 1 if self._needs_workdir else max(1, min(affordable, _MOST_AT_ONCE))

    def _answers(self, child: Child, allowance: float = 1.0) -> Iterator[list[Answer]]:
        """Until the host says that it is ready for more. Each answer starts the time-out afresh."""
        partial = b""
        try:
            while True:
                for piece in self._printed(child, allowance):
                    lines, _, partial = (partial + piece).rpartition(b"\n")
                    child.output_tail = b""  # only our protocol; the model's output is in standard error
                    if lines:
                        break
                else:
                    raise Failure(EXIT, describe_exit(self._end()))
                answers = json.loads(b"[" + lines.replace(b"\n", b",") + b"]")
                ready = answers[-1] is None
                if answers := answers[: len(answers) - ready]:
                    yield answers
                if ready:
                    return
        except BaseException:
            self._end()
            raise
