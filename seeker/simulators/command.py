"""The simulator as a command that is started once for each replication."""

import json
import math
import os
import shlex
import sys
import tempfile
import threading
import time
from contextlib import ExitStack

from seeker.phrases import duration
from seeker.simulators.child import Child, describe_exit, why_it_cannot_start
from seeker.simulators.outputs import OutputReader, check_outputs
from seeker.simulators.spec import CANNOT_START, EXIT, OK, TIMEOUT, Cancelled, Job, Outcome, Spec
from seeker.study.placeholders import fill, names_in

_SECONDS_BETWEEN_LOOKS = 0.1


class CommandSimulator:
    def __init__(self, spec: Spec, cancelled: threading.Event) -> None:
        self._spec = spec
        self._cancelled = cancelled
        texts = (*spec.arguments, *spec.env.values(), spec.directory or "")
        self._needs_workdir = any("workdir" in names_in(text) for text in texts)

    def run(self, job: Job) -> Outcome:
        attempts = 0
        while True:
            started = time.monotonic()
            outcome = self._attempt(job)
            outcome.seconds = time.monotonic() - started
            outcome.attempts = attempts = attempts + 1
            if outcome.status == OK or attempts > self._spec.retries or not job.may_retry:
                return outcome

    def _attempt(self, job: Job) -> Outcome:
        spec = self._spec
        inputs = {"id": job.id, "seed": job.seed, **job.variables, **spec.parameters}
        values = {**inputs, "python": sys.executable, "study_dir": spec.study_dir}
        del values["id"]
        with ExitStack() as cleanup:
            if self._needs_workdir:
                folder = tempfile.TemporaryDirectory(prefix="seeker-", ignore_cleanup_errors=True)
                values["workdir"] = cleanup.enter_context(folder)
            arguments = [fill(_expand_home(argument), values) for argument in spec.arguments]
            directory = os.path.join(spec.study_dir, fill(_expand_home(spec.directory or ""), values))
            env = {**os.environ, **{name: fill(text, values) for name, text in spec.env.items()}} if spec.env else None
            try:
                child = Child(arguments, directory, env)
            except OSError as error:
                reason = why_it_cannot_start(arguments[0], directory, error)
                return Outcome(job, CANNOT_START, reason=reason, evidence=_evidence(arguments, directory))
            outcome = self._watch(job, child, json.dumps(inputs))
        if outcome.status != OK:
            outcome.evidence = _evidence(arguments, directory, child)
        return outcome

    def _watch(self, job: Job, child: Child, line: str) -> Outcome:
        spec = self._spec
        deadline = time.monotonic() + (spec.timeout or math.inf)
        reader = OutputReader(spec.needed)
        try:
            child.send(f"{line}\n".encode(), last=True)
            while (printed := child.read(_SECONDS_BETWEEN_LOOKS)) is not None:
                reader.feed(printed)
                if self._cancelled.is_set():
                    raise Cancelled
                if spec.timeout and time.monotonic() > deadline:
                    return Outcome(job, TIMEOUT, reason=f"It was stopped at the time-out, {duration(spec.timeout)}.")
        finally:
            code = child.end()
        if code:
            return Outcome(job, EXIT, reason=describe_exit(code))
        inputs = job.variables.keys() | spec.parameters.keys()
        outputs = {name: value for name, value in reader.finish().items() if name not in inputs}
        if outputs.get("id") == job.id and "id" not in spec.needed:
            del outputs["id"]  # an echo, from a script that can also run as a persistent process
        status, reason = check_outputs(outputs, spec.needed)
        return Outcome(job, status, outputs, reason)


def _expand_home(text: str) -> str:
    return os.path.expanduser(text) if text[:2] in ("~", "~/", "~\\") else text


def _evidence(arguments: list[str], directory: str, child: Child | None = None) -> str:
    lines = [f"Command: {shlex.join(arguments)}", f"Folder: {os.path.normpath(directory)}"]
    tails = {"error": child.error_tail, "output": child.output_tail} if child else {}
    for name, tail in tails.items():
        if last := tail.decode(errors="replace").strip().splitlines()[-15:]:
            lines += [f"End of standard {name}:", *(f"  {line}" for line in last)]
    return "\n".join(lines)
