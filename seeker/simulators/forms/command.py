"""The simulator as a command that is started once for each replication."""

import json
from collections.abc import Mapping
from typing import Any

from seeker.simulators.forms.base import Failure, Simulator
from seeker.simulators.processes.child import describe_exit
from seeker.simulators.processes.launch import Launch
from seeker.simulators.spec import EXIT, Job, Outputs


class Command(Simulator):
    def _simulate(self, job: Job, inputs: dict[str, Any], values: Mapping[str, object]) -> Outputs:
        child, reader = self._start(Launch.of(self.spec, values)), self._reader()
        try:
            child.send(f"{json.dumps(inputs)}\n".encode(), last=True)
            for piece in self._printed(child):
                reader.feed(piece)
        finally:
            code = child.end()
        if code:
            raise Failure(EXIT, describe_exit(code))
        return reader.finish()
