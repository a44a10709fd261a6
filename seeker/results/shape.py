"""The JSON result's fields. They are a promise to users: add, but never rename or remove."""

from typing import Any, NotRequired, TypedDict

from seeker.study.scalars import Value

Variables = dict[str, Value]


class ConstraintResult(TypedDict):
    constraint: str
    estimate: float
    limit: float | None
    met: bool
    bound: float
    margin: float | None
    tolerance: float


class SystemResult(TypedDict):
    id: int
    variables: Variables
    mean: float
    replications: int


class Best(SystemResult):
    interval: list[float] | None
    outputs: dict[str, float]
    constraints: list[ConstraintResult]


class Contender(SystemResult):
    gap: list[float] | None


class Nearest(SystemResult):
    constraints: list[ConstraintResult]


class Guarantee(TypedDict):
    met: bool
    kind: str
    procedure: str
    confidence: float
    delta: float | None
    requested_delta: float | None
    scope: str
    systems: int
    excluded: int
    finalists: NotRequired[list[int]]
    feasibility: NotRequired[str | None]


class Current(TypedDict):
    id: int
    variables: Variables
    mean: float
    outputs: dict[str, float]


class Improvement(TypedDict):
    current: Current
    mean: float
    interval: list[float]
    percent: float | None
    replications: int


class SearchResult(TypedDict):
    visited: int
    possible: int | None
    pick_found_at: int | None
    still_improving: bool


class NextStep(TypedDict):
    advice: str
    command: str | None
    replications: int | None


class Result(TypedDict):
    study: str
    state: str
    stopped_by: str | None
    improvement: Improvement | None
    best: Best | None
    guarantee: Guarantee | None
    statement: str
    contenders: list[Contender]
    nearest: list[Nearest]
    search: SearchResult
    systems: int
    replications: dict[str, int]
    excluded: list[dict[str, Any]]
    notes: list[str]
    warnings: list[str]
    next_step: NextStep
