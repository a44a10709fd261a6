"""The keys of a study file and how each value is read. Rules that span keys are in `model`."""

import re
from collections.abc import Callable
from typing import Annotated, Any, ClassVar, Literal, Self, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainValidator, ValidationError, model_validator

from seeker.phrases import did_you_mean, listed, shortened
from seeker.study import scalars
from seeker.study.budget import Limits, read_budget
from seeker.study.document import Document, Quoted
from seeker.study.expressions.expression import Expression
from seeker.study.scalars import Exact
from seeker.study.systems import Written

Parameter = Exact | str | list[Exact | str]
DELTA_MEANS = "the smallest difference in the objective that is worth detecting"


class KeyProblem(ValueError):
    """A fault that belongs to one key inside the section being read."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


def _text(raw: object) -> str:
    if isinstance(raw, dict) and len(raw) == 1 and None in raw.values():
        raise ValueError(f"braces mean a mapping to YAML. Put the text in single quotes: '{{{next(iter(raw))}}}'")
    return scalars.text(raw)


def _parameter(raw: object) -> Parameter:
    if not isinstance(raw, list):
        return _one_parameter(raw)
    elements = list(map(_one_parameter, raw))
    if not elements or len({isinstance(each, str) for each in elements}) > 1:
        raise ValueError("a list has at least one value, and either numbers or texts; for texts, quote the numbers.")
    return elements


def _one_parameter(raw: object) -> Exact | str:
    word = _text(raw)
    if isinstance(raw, Quoted) or re.match(r"0\d", word):  # a code such as 007 keeps its zeros
        return word
    if word.lower() in ("true", "false"):
        return word.lower() == "true"
    return scalars.exact(word) if scalars.is_number(word) else word


def _level(raw: object) -> Exact:
    return scalars.switch(raw) if scalars.is_switch(scalars.text(raw)) else scalars.exact(raw)


def _end(raw: object) -> Exact | list[Exact]:
    return list(map(scalars.exact, raw)) if isinstance(raw, list) else scalars.exact(raw)


def _label(raw: object) -> str:
    """It remembers whether it stood in quotes."""
    return Quoted(raw) if isinstance(raw, Quoted) else _text(raw)


def _one_of(*words: str) -> Callable[[object], str]:
    def read(raw: object) -> str:
        word = _text(raw)
        if word.lower() not in words:
            raise ValueError(f"it must be {' or '.join(words)}, not `{shortened(word)}`.")
        return word.lower()

    return read


def _failure_policy(raw: object) -> str | float:
    if isinstance(raw, dict) and list(raw) == ["penalty"]:
        return float(scalars.number(raw["penalty"]))
    if isinstance(raw, str) and raw.lower() in ("exclude", "stop"):
        return raw.lower()
    raise ValueError("it must be exclude, stop, or {penalty: NUMBER}.")


def _seed_range(raw: object) -> tuple[int, int]:
    if not isinstance(raw, list) or len(raw) != 2:
        raise ValueError("it must be the lowest and the highest seed, as in [1, 2147483647].")
    low = scalars.whole(raw[0])
    return low, scalars.whole(raw[1], least=low + 1)


def _trips(raw: object) -> int:
    if (trips := scalars.count(raw)) < 2:
        raise ValueError("it must be at least 2: one trip for the search, and one for the selection.")
    return trips


def _command(raw: object) -> str | tuple[str, ...]:
    return tuple(map(_text, raw)) if isinstance(raw, list) else _text(raw)


def _as_list(raw: object) -> object:
    return raw if isinstance(raw, list) else [raw]


def _start(raw: object) -> list[Written] | str:
    """Systems, or the path of a table."""
    if isinstance(raw, str):
        return str(raw)
    systems: list[Any] = raw if isinstance(raw, list) else [raw]
    if not all(isinstance(system, dict) for system in systems):
        raise ValueError("give a list of systems, as in `- {buffer: 10, rule: fifo}`, or the path of a table.")
    return list(map(written_system, systems))


def written_system(raw: object) -> Written:
    if not isinstance(raw, dict):
        raise ValueError("give each variable's value, as in {buffer: 10, rule: fifo}.")
    for name, value in raw.items():
        is_left_out = value is None and name.isidentifier()
        if not (is_left_out or all(isinstance(each, str) for each in (value if isinstance(value, list) else [value]))):
            raise ValueError(f"`{name}` needs one value. Write numbers without commas, and a space after each colon.")
    return raw


def _probability(raw: object) -> float:
    value = scalars.share(raw)
    if not 0 < value < 1:
        raise ValueError(f"it must lie between 0 and 1, as in 0.05 or 5%, and not be {scalars.text(raw)}.")
    return value


def _tolerance(raw: object) -> float:
    if scalars.text(raw).strip().endswith("%"):
        raise ValueError("write it in the output's own units; for a chance, 0.01 is one percentage point.")
    return scalars.positive(raw)


def _risk(raw: object) -> float:
    if (value := _probability(raw)) > 0.5:
        raise ValueError(f"it is the chance of being wrong, such as 0.05, and cannot be {scalars.text(raw)}.")
    return value


Text = Annotated[str, PlainValidator(_text)]
ExactNumber = Annotated[Exact, PlainValidator(scalars.exact)]
End = Annotated[Exact | list[Exact], PlainValidator(_end)]
Label = Annotated[str, PlainValidator(_label)]
Switch = Annotated[bool, PlainValidator(scalars.switch)]
Count = Annotated[int, PlainValidator(scalars.count)]
Whole = Annotated[int, PlainValidator(scalars.whole)]
Seconds = Annotated[float, PlainValidator(scalars.seconds)]
Formula = Annotated[Expression, PlainValidator(lambda raw: Expression(_text(raw)))]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)

    example: ClassVar[str]
    spellings: ClassVar[dict[str, str]] = {}

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, raw: object) -> dict[str, Any]:
        return cls._given(raw)

    @classmethod
    def _given(cls, raw: object) -> dict[str, Any]:
        if not isinstance(raw, dict):
            raise ValueError(f"expected keys with values, as in {cls.example}")
        given: dict[str, Any] = {}
        for written, value in raw.items():
            key = cls.spellings.get(written, written)
            if key not in cls.key_names():
                raise KeyProblem(written, cls._unknown(written, value))
            if key in given:
                raise KeyProblem(written, f"`{key}` is given twice, in two spellings. Keep one.")
            given[key] = value
        return {key: value for key, value in given.items() if value is not None}

    @classmethod
    def key_names(cls) -> list[str]:
        return [field.alias or name for name, field in cls.model_fields.items() if not field.exclude]

    @classmethod
    def _unknown(cls, key: str, value: object) -> str:
        if value is None and ":" in key:
            return "a colon needs a space after it."
        if value is None and not key.isidentifier():
            return (
                "a comma inside braces starts a new key. Write numbers without commas, as in 1234.5, "
                "and put text that has one in single quotes."
            )
        return f"unknown key.{did_you_mean(key, cls.key_names())} The keys here are {listed(cls.key_names(), 20)}."


class VariableSection(Section):
    example = "{min: 1, max: 10}, {values: [50, 80]} or {choices: [fifo, shortest]}"
    spellings: ClassVar = {"step": "increment", "minimum": "min", "maximum": "max"}

    min: End | None = None
    max: End | None = None
    increment: ExactNumber | None = None
    values: list[Annotated[Exact, PlainValidator(_level)]] | None = None
    ordered: Switch | None = None
    choices: list[Label] | None = None
    continuous: Switch | None = None
    scale: Annotated[str, PlainValidator(_one_of("linear", "log"))] = "linear"
    digits: Count | None = None
    integer: Switch | None = None
    size: Count | None = None
    permutation: list[Label] | None = None
    when: Formula | None = None
    has_a_point: Annotated[bool, Field(exclude=True)] = False  # no key: whether an end is written with one

    @classmethod
    def _given(cls, raw: object) -> dict[str, Any]:
        given = super()._given(raw)
        return given | {"has_a_point": any("." in str(given.get(end)) for end in ("min", "max"))}


class OutputSection(Section):
    example = "{pattern: 'Total: (\\S+)', file: results.txt}"

    pattern: Text | None = None
    file: Text | None = None


class SimulatorSection(Section):
    example = "command: '{python} model.py --seed {seed}'"

    command: Annotated[str | tuple[str, ...], PlainValidator(_command)] | None = None
    shell: Switch = False
    persistent: Switch = False
    python: Text | None = None
    call: Annotated[str, PlainValidator(_one_of("keywords", "mapping"))] | None = None
    external: Switch = False
    rounds: Annotated[int, PlainValidator(_trips)] = 8
    templates: Annotated[list[Text], BeforeValidator(_as_list)] = []
    copies: Annotated[list[Text], BeforeValidator(_as_list), Field(alias="copy")] = []
    outputs: dict[str, OutputSection] = {}
    decimal: Annotated[str, PlainValidator(_one_of(".", ","))] = "."
    env: dict[str, Text] = {}
    directory: Text | None = None
    timeout: Seconds | None = None
    retries: Whole = 1
    on_failure: Annotated[Literal["exclude", "stop"] | float, PlainValidator(_failure_policy)] = "exclude"
    seed_range: Annotated[tuple[int, int], PlainValidator(_seed_range)] = (1, 2**31 - 1)

    @property
    def gets_types(self) -> bool:
        """Whether it can tell the number 2 from the text "2". A command's arguments are text in any case."""
        return bool(self.python or self.persistent)


class ObjectiveSection(Section):
    example = "minimize: cost"
    spellings: ClassVar = {"minimise": "minimize", "maximise": "maximize"}

    minimize: Formula | None = None
    maximize: Formula | None = None

    @model_validator(mode="after")
    def _one_direction(self) -> Self:
        if (self.minimize is None) == (self.maximize is None):
            raise ValueError("give one of `minimize` and `maximize`.")
        return self

    @property
    def direction(self) -> str:
        return "minimize" if self.minimize else "maximize"

    @property
    def wish(self) -> tuple[Expression, bool]:
        """The expression, and whether to maximize it."""
        expression = self.minimize or self.maximize
        assert expression
        return expression, bool(self.maximize)


class NamedObjectiveSection(ObjectiveSection):
    example = "{minimize: mean_wait, delta: 2}"

    delta: Annotated[float, PlainValidator(scalars.positive)] | None = None


class ConstraintSection(Section):
    example = "`a + b <= 10`, {mean: delay <= 48, tolerance: 2} or {chance: wait > 30, at_most: 0.05}"

    mean: Formula | None = None
    chance: Formula | None = None
    at_most: Annotated[float, PlainValidator(_probability)] | None = None
    at_least: Annotated[float, PlainValidator(_probability)] | None = None
    tolerance: Annotated[float, PlainValidator(_tolerance)] | None = None
    risk: Annotated[float, PlainValidator(_risk)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, raw: object) -> dict[str, Any]:
        return cls._given({"mean": raw} if isinstance(raw, str) else raw)

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.mean is None) == (self.chance is None):
            raise ValueError(f"give one of `mean` and `chance`, as in {self.example}")
        if (self.at_most is not None) + (self.at_least is not None) != (self.chance is not None):
            raise ValueError("`chance` takes one of `at_most` and `at_least`, and `mean` takes neither.")
        return self

    @property
    def condition(self) -> Expression:
        condition = self.mean or self.chance
        assert condition
        return condition


class Named(BaseModel):
    """A search method or a selection procedure, whose own signature says how to read the settings."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    name: Text
    settings: dict[str, Text] = {}


def _named(raw: object) -> object:
    if isinstance(raw, dict):
        return {
            "name": raw.get("name"),
            "settings": {key: value for key, value in raw.items() if key != "name"},
        }
    return {"name": raw}


class SearchSection(Section):
    example = "{time: 10m} or {replications: 5000}"

    time: Seconds | None = None
    replications: Count | None = None
    method: Annotated[Named, BeforeValidator(_named)] = Named(name="auto")
    start: Annotated[list[Written] | str, PlainValidator(_start)] = []


class BudgetSection(Section):
    example = "10m, 500, or {time: 10m, replications: 500}"

    time: Seconds | None = None
    replications: Count | None = None

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, raw: object) -> dict[str, Any]:
        if isinstance(raw, str):
            raw = {kind: str(limit) for kind, limit in read_budget(raw)._asdict().items() if limit}
        if not (given := cls._given(raw)):
            raise ValueError(f"give it a time, a number of replications or both, as in {cls.example}")
        return given

    @property
    def limits(self) -> Limits:
        return Limits(self.time, self.replications)


class SelectionSection(Section):
    example = "delta: 10"

    confidence: Annotated[float, PlainValidator(scalars.confidence)] = 0.95
    delta: Annotated[float, PlainValidator(scalars.positive)] | None = None
    procedure: Annotated[Named, BeforeValidator(_named)] = Named(name="race")
    time: Seconds | None = None
    replications: Count | None = None
    deltas: Annotated[tuple[float | None, ...], Field(exclude=True)] = ()  # no key: those of the `objectives`

    @property
    def has_delta(self) -> bool:
        return bool(self.delta or any(self.deltas))


class StudyFile(Section):
    example = "`variables:`, `simulator:`, `objective:` and `budget:`"

    name: Text | None = None
    variables: dict[str, VariableSection]
    parameters: dict[str, Annotated[Parameter, PlainValidator(_parameter)]] = {}
    simulator: SimulatorSection
    objective: ObjectiveSection | None = None
    objectives: dict[str, NamedObjectiveSection] | None = None
    constraints: Annotated[list[ConstraintSection], BeforeValidator(_as_list)] = []
    budget: BudgetSection | None = None
    current: Annotated[Written, PlainValidator(written_system)] | None = None
    search: SearchSection = Field(default_factory=lambda: SearchSection.model_validate({}))
    selection: SelectionSection = Field(default_factory=lambda: SelectionSection.model_validate({}))
    seed: Whole = 1
    seeds: Annotated[str, PlainValidator(_one_of("common", "independent"))] = "common"
    batch: Count = 64


_WHEN_MISSING = {
    "variables": "name at least one, as in `buffer: {min: 2, max: 36}`.",
    "simulator": f"say how to run the model, as in {SimulatorSection.example}",
}

_Model = TypeVar("_Model", bound=BaseModel)


def validate(model: type[_Model], document: Document) -> _Model:
    try:
        return model.model_validate(document.tree)
    except ValidationError as invalid:
        # A misspelt key also makes a required one missing; the cause is the better message.
        error = min(invalid.errors(), key=lambda error: error["type"] == "missing")
    key = error["loc"]
    if key[1:3] in (("method", "settings"), ("procedure", "settings")):
        key = key[:2] + key[3:]
    if key[:1] == ("constraints",) and key not in document.lines:  # a plain one has no key `mean`
        key = key[:2]
    cause = error.get("ctx", {}).get("error")
    if error["type"] == "missing":
        message = f"it is missing; {_WHEN_MISSING.get(str(key[-1]), 'add it.')}"
    elif error["type"] == "list_type":
        message = "expected a list, as in [a, b, c]."
    elif error["type"] == "dict_type":
        message = "expected names with values, as in {name: value}."
    else:
        message = str(cause or error["msg"]) + _on_an_end_that_varies(document.tree, key)
    raise document.error((*key, cause.key) if isinstance(cause, KeyProblem) else key, message)


def _on_an_end_that_varies(tree: Any, key: tuple[str | int, ...]) -> str:
    """For `max: beds`, the constraint that says so."""
    if len(key) != 3 or key[0] != "variables" or key[2] not in ("min", "max"):
        return ""
    _, name, end = key
    section, parameters = tree["variables"][name], tree.get("parameters")
    word = str(section.get(end, section.get(f"{end}imum")))
    if {*tree["variables"], *(parameters if isinstance(parameters, dict) else ())}.isdisjoint(re.findall(r"\w+", word)):
        return ""
    extreme, sign = ("most", "<=") if end == "max" else ("least", ">=")
    return f" Give the {extreme} that `{name}` can ever be, and write `{name} {sign} {word}` under `constraints`."
