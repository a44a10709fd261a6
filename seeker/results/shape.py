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
    replications: int


class Best(SystemResult):
    mean: float
    interval: list[float] | None
    outputs: dict[str, float]
    constraints: list[ConstraintResult]


class Rival(SystemResult):
    mean: float | None  # None with several objectives, which have `means`
    means: NotRequired[dict[str, float]]


class Contender(Rival):
    gap: list[float] | None


class Nearest(Rival):
    constraints: list[ConstraintResult]


class Figures(TypedDict):
    """By the name of each of several objectives."""

    means: dict[str, float]
    intervals: dict[str, list[float] | None]
    replications: int


class Gains(Figures):
    """Over today's system, and positive where the member is better."""


class FrontSystem(Figures):
    id: int
    variables: Variables
    outputs: dict[str, float]


class Member(FrontSystem):
    constraints: NotRequired[list[ConstraintResult]]
    improvement: NotRequired[Gains]


class OneObjective(TypedDict):
    """Two ways from a front to one system, each as the keys that replace `objectives`; and the command to follow."""

    with_limits: str
    with_weights: str
    command: str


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
    deltas: NotRequired[dict[str, float] | None]
    requested_deltas: NotRequired[dict[str, float | None]]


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


class FromATable(TypedDict):
    """What every result of `select --data` has."""

    study: str
    state: str
    stopped_by: None
    guarantee: Guarantee
    statement: str
    next_is_final: bool | None
    systems: int
    replications: dict[str, int]
    excluded: list[dict[str, Any]]
    notes: list[str]
    warnings: list[str]
    missing: list[dict[str, object]]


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
    # Only with several objectives:
    front: NotRequired[list[Member]]
    current: NotRequired[FrontSystem | None]
    one_objective: NotRequired[OneObjective | None]
