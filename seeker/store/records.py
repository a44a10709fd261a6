"""Rows of the tables, as the rest of Seeker sees them."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

SEARCH, SELECTION, EVALUATION, IMPORTED = "search", "selection", "evaluation", "imported"
SENSITIVITY = "sensitivity"
SELECTED, CONTENDER, SCREENED, EXCLUDED = "selected", "contender", "screened", "excluded"
GUIDE_STREAM = "guide"  # of imported rows whose values were rounded: for the search alone
INFEASIBLE = "infeasible"
VISITED = "visited"  # and judged by the search alone
NO_MARGIN = "no-margin"  # passed over for a constraint, though it may well be feasible
OPEN, TOLD, WITHDRAWN = "open", "told", "withdrawn"  # a request
OWN_ENTROPY, LEFTOVER_STATE, CHANGED = "own-entropy", "leftover-state", "changed"
SHORT_RUNS = "short-runs"  # what stopped a selection whose runs do not reach the steady state that the study asks about
FAILED = "failed"  # the status of a replication that was told so


@dataclass
class Revision:
    """The study file as it stood at some time."""

    created_at: str
    path: str
    relative_path: str  # from the database's folder, so that the two can move together
    text: str
    overrides: dict[str, Any]
    files: dict[str, str]  # fingerprints of the model's files
    warnings: list[str]
    # What running a replication again has shown of the model:
    earlier_rows: int = 0  # the replications up to this id were made by an earlier one
    reproductions: int = 0  # how often it gave the same result
    irreproducible: str | None = None  # why it does not: OWN_ENTROPY, LEFTOVER_STATE or CHANGED
    id: int = 0


@dataclass
class Allotment:
    """A budget, for the stages that name it."""

    added: bool  # by `resume`, on top of the study's
    time_limit: float | None = None
    replication_limit: int | None = None
    id: int = 0


@dataclass
class Stage:
    """A part of the search, a selection, an evaluation, an experiment or an import. It has earlier stages' data."""

    study: int
    phase: str
    time_limit: float | None = None
    replication_limit: int | None = None
    added: bool = False  # whether its budget came from `resume`, on top of the study's
    seconds: float = 0.0
    finished: bool = False
    stopped_by: str | None = None
    recommended: list[int] = field(default_factory=list)  # a search method's own best systems, best first
    budget: int | None = None  # the allotment that pays for it
    id: int = 0


@dataclass
class Selection:
    id: int  # that of its stage
    origin: int  # the selection whose data it carries on from, or its own id
    procedure: str
    settings: dict[str, str]
    confidence: float
    delta: float | None
    outdated: bool = False  # by more search or a changed study
    guarantee: dict[str, Any] | None = None
    warnings: list[str] = field(default_factory=list)
    estimate: dict[str, Any] | None = None  # the fields of `rounds.Estimate`, and the id of the `current` system
    deltas: list[float | None] | None = None  # with several objectives; `estimate` is then of their front

    @property
    def has_a_statement(self) -> bool:
        """With a delta, or with one for each objective."""
        return bool(self.guarantee and (self.guarantee["delta"] is not None or self.guarantee.get("deltas")))


class Standing(NamedTuple):
    """A system's status in a selection."""

    system: int
    status: str
    rank: int | None = None
    gap_low: float | None = None
    gap_high: float | None = None

    @property
    def is_contender(self) -> bool:
        return self.status in (SELECTED, CONTENDER)


class Replication(NamedTuple):
    system: int
    phase: str
    stage: int
    round: int
    stream: str
    position: int
    seed: int | None
    status: str
    objective: float | None
    outputs: str | None  # JSON
    seconds: float | None
    attempts: int
    error: str | None
    # A failure counts against its system only once the simulator is known to have worked after it.
    # Until then it counts for nothing, and a new try replaces it.
    settled: bool

    @property
    def is_guide(self) -> bool:
        return self.phase == IMPORTED and self.stream.endswith(GUIDE_STREAM)


class Success(NamedTuple):
    """What it takes to run a replication again, and to compare."""

    variables: dict[str, Any]
    seed: int
    outputs: dict[str, Any]


class Request(NamedTuple):
    """A replication that the user is asked to make, and where its result will go."""

    id: int
    trip: int
    stage: int
    round: int
    stream: str
    system: int
    position: int
    seed: int
    state: str = OPEN


class SeedBlock(NamedTuple):
    scramble: str
    stream: str
    system: int  # 0 where all systems share the stream
    position: int
    size: int
    counter: int
