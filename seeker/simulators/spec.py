"""What a worker is told and what it answers. Plain data, so that it can travel to another machine."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from seeker.study.scalars import Value

Outputs = dict[str, Any]

OK = "ok"
# The kinds of failure, as the `status` of a replication.
CANNOT_START = "cannot-start"
EXIT = "exit"
TIMEOUT = "timeout"
MISSING_OUTPUT = "missing-output"
BAD_OUTPUT = "bad-output"
BAD_OBJECTIVE = "bad-objective"


@dataclass(frozen=True)
class Spec:
    arguments: tuple[str, ...]
    study_dir: str
    needed: tuple[str, ...] = ()  # outputs without which a replication has failed
    parameters: dict[str, Value] = field(default_factory=dict)
    env: dict[str, str] = field(default_factory=dict)
    directory: str | None = None
    timeout: float | None = None
    retries: int = 1


class Job(NamedTuple):
    id: int
    seed: int
    variables: dict[str, Value]
    may_retry: bool = True


@dataclass(slots=True)
class Outcome:
    job: Job
    status: str
    outputs: Outputs | None = None  # only those of a clean exit
    reason: str = ""
    evidence: str = ""  # of a failure: the command, its folder and the end of what it printed
    seconds: float = 0.0
    attempts: int = 1
    # On the coordinator's monotonic clock: no earlier than `started`, no later than `ended`.
    started: float = 0.0
    ended: float = 0.0


class Cancelled(Exception):
    """The run is stopping. The replication is abandoned, and is nobody's failure."""
