"""The JSON result's fields. They are a promise to users: add, but never rename or remove."""

from typing import Any, NotRequired, TypedDict

Variables = dict[str, int | float | str]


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
    requested_delta: float
    scope: str
    systems: int
    excluded: int
    feasibility: NotRequired[str | None]


class Result(TypedDict):
    study: str
    state: str
    stopped_by: str | None
    best: Best | None
    guarantee: Guarantee | None
    statement: str
    contenders: list[Contender]
    nearest: list[Nearest]
    systems: int
    replications: dict[str, int]
    excluded: list[dict[str, Any]]
    notes: list[str]
    warnings: list[str]
