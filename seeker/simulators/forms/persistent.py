"""The simulator as a process that answers one JSON line after another."""

import json
import math
from collections.abc import Mapping
from typing import Any

from seeker import clock
from seeker.simulators.forms.base import Failure, LongLived
from seeker.simulators.processes.child import describe_exit
from seeker.simulators.processes.launch import Launch
from seeker.simulators.spec import CANNOT_START, EXIT, TIMEOUT, Job, Outputs

_PROTOCOL = "A persistent simulator must answer each line with a JSON object that echoes its `id`, and then flush."
_AT_ONCE = 0.5


class Persistent(LongLived):
    """Silence can mean a slow model or an answer stuck in a buffer. Until the model has answered of its
    own accord, its input is closed after a while: a slow model just finishes, and a buffer is flushed.
    """

    _patience = 2.0
    _answers_freed = 0  # in a row, by closing the input

    def _simulate(self, job: Job, inputs: dict[str, Any], values: Mapping[str, object]) -> Outputs:
        if self._answers_freed > 1:
            raise Failure(CANNOT_START, f"The simulator answers only when its input is closed. {_PROTOCOL}")
        outputs = None
        while outputs is None:
            try:
                outputs = self._ask(job, json.dumps(inputs))
            except BaseException as error:
                self._end()
                if isinstance(error, Failure) and error.status == TIMEOUT and math.isfinite(self._patience):
                    error.reason += f" It has never answered. {_PROTOCOL}"
                raise
        return outputs

    def _ask(self, job: Job, line: str) -> Outputs | None:
        """None if the process ended for a reason that a new one will not have."""
        new = self._alive is None
        child = self._alive = self._alive or self._start(Launch.of(self.spec, self._constants))
        child.output_tail = child.error_tail = b""
        reader, asked, closed = self._reader(echo=job.id), clock.now(), None
        child.send(f"{line}\n".encode())
        for piece in self._printed(child, allowance=2 if new else 1):  # a new process has to start up too
            reader.feed(piece)
            if reader.has_object:
                break
            if closed is None and clock.now() - asked > self._patience:
                child.send(b"", last=True)
                closed = clock.now()
        else:
            reader.flush()
        now = clock.now()
        if reader.has_object and closed is None:
            self._patience, self._answers_freed = math.inf, 0
        elif reader.has_object and closed is not None:
            self._answers_freed = self._answers_freed + 1 if now - closed < _AT_ONCE else 0
            self._patience = 2 * (now - asked)
            self._end(patience=_AT_ONCE)
        else:
            code = self._end()
            if not code and not child.output_tail.strip() and (closed or not new):
                self._patience = math.inf  # it quits at the end of its input, or after each answer
                return None
            raise Failure(EXIT, describe_exit(code) if code else f"The simulator ended without an answer. {_PROTOCOL}")
        return reader.finish()
