"""What a worker is told and what it answers. Plain data, so that it can travel to another machine."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from seeker.study.given_function import GivenFunction
from seeker.study.scalars import Value

Outputs = dict[str, Any]

UNIT_SUFFIX = ".unit"  # of the output that gives a needed one's unit

OK = "ok"
# The kinds of failure, as the `status` of a replication.
CANNOT_START = "cannot-start"
EXIT = "exit"
EXCEPTION = "exception"
TIMEOUT = "timeout"
MISSING_OUTPUT = "missing-output"
BAD_OUTPUT = "bad-output"
BAD_OBJECTIVE = "bad-objective"
AMBIGUOUS = "ambiguous"  # never stored: it stops the run, since the study must say which value is meant


class Source(NamedTuple):
    """Where an output is read from, if not from standard output by the usual rules."""

    pattern: str | None
    file: str | None


@dataclass(frozen=True)
class Spec:
    study_dir: str
    arguments: tuple[str, ...] = ()  # for `shell`, the one string
    shell: bool = False
    persistent: bool = False
    function: str | None = None  # `file.py:name`, in place of a command
    needed: tuple[str, ...] = ()  # outputs without which a replication has failed
    parameters: dict[str, Value] = field(default_factory=dict)
    env: dict[str, str] = field(default_factory=dict)
    directory: str | None = None
    templates: dict[str, bytes] = field(default_factory=dict)  # their contents, by their paths
    copy: tuple[str, ...] = ()
    sources: dict[str, Source] = field(default_factory=dict)
    decimal: str | None = None  # the mark, if the study names one
    timeout: float | None = None
    retries: int = 1
    failures_dir: str | None = None
    database: str | None = None  # which `copy` must leave alone
    hash_seed: str = ""
    keywords: bool | None = None  # how the function is called, where the study says
    variables: tuple[str, ...] = ()
    lists: tuple[str, ...] = ()  # the needed outputs that are lists of numbers
    given: GivenFunction | None = None  # by Python, in place of the `function` of a file


class Job(NamedTuple):
    id: int
    seed: int
    variables: dict[str, Value]
    may_retry: bool = True
    in_a_new_process: bool = False


@dataclass(slots=True)
class Outcome:
    job: Job
    status: str
    outputs: Outputs | None = None  # only those of a clean exit
    reason: str = ""
    evidence: str = ""  # of a failure: the command, its folder and the end of what it printed
    shortage: str = ""  # what the machine may have lacked, if the failure looks like its doing
    seconds: float = 0.0
    attempts: int = 1
    calls_before: int = 0  # of the same process
    # On the coordinator's clock: no earlier than `started`, no later than `ended`.
    started: float = 0.0
    ended: float = 0.0

    @property
    def had_no_room(self) -> bool:
        """Whether the machine could not even start it. That is no attempt, and nobody's failure."""
        return bool(self.shortage) and self.status == CANNOT_START


class Cancelled(Exception):
    """The run is stopping. The replication is abandoned, and is nobody's failure."""
