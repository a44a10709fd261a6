"""A study, read and checked as a whole."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from seeker.phrases import did_you_mean, listed, shortened, storable, written
from seeker.study import placeholders, scalars, schema
from seeker.study.budget import Limits
from seeker.study.document import Document, Key, parse
from seeker.study.expressions.expression import Expression
from seeker.study.expressions.syntax import KEYWORDS
from seeker.study.limits import OutputConstraint, sort_constraint
from seeker.study.scalars import Value
from seeker.study.simulator import check_simulator
from seeker.study.slips import likely_slips
from seeker.study.space import Point, Space
from seeker.study.variables import Listed, Stepped, Variable

EXPORT_COLUMNS = ("system", "phase", "seed", "status", "objective", "seconds")
RESERVED = frozenset(("id", *placeholders.BUILT_IN, *EXPORT_COLUMNS))
MAX_VARIABLES = 1000
_DELTA = "the smallest difference in the objective that is worth detecting"

# Values from the command line, by the dotted key that each replaces, such as `search.time`.
Overrides = Mapping[str, str]


@dataclass(frozen=True)
class Study:
    name: str
    path: Path
    text: str
    overrides: Overrides
    document: Document
    space: Space
    parameters: dict[str, Value]
    simulator: schema.SimulatorSection
    arguments: tuple[str, ...]
    objective: Expression
    maximize: bool
    output_constraints: tuple[OutputConstraint, ...]
    budget: Limits | None
    current: dict[str, Value] | None  # what is run today, which the study need not allow
    search: schema.SearchSection
    start: tuple[Point, ...]  # the current system too, if it is allowed
    selection: schema.SelectionSection
    seed: int
    common_seeds: bool
    batch: int
    notes: tuple[str, ...]  # how the study was read, where that may surprise
    warnings: tuple[str, ...]  # where it probably does not say what was meant

    @property
    def sign(self) -> int:
        """Times this, a larger objective is better."""
        return 1 if self.maximize else -1

    @property
    def start_table(self) -> Path | None:
        return self.path.parent / Path(self.search.start).expanduser() if isinstance(self.search.start, str) else None

    @property
    def goal(self) -> str:
        return f"{'maximize' if self.maximize else 'minimize'} {self.objective.text}"

    @property
    def needed_outputs(self) -> tuple[str, ...]:
        expressions = (self.objective, *(constraint.quantity for constraint in self.output_constraints))
        names = dict.fromkeys(name for expression in expressions for name in expression.names)
        return tuple(name for name in names if name not in self.space.names and name not in self.parameters)

    @property
    def has_exact_objective(self) -> bool:
        return not set(self.objective.names) & set(self.needed_outputs) and isinstance(self.simulator.on_failure, str)


def overrides(section: str, **flags: object) -> dict[str, str]:
    """Flags as keys of the study file, which reads and checks them."""
    return {f"{section}.{name}".lstrip("."): str(value) for name, value in flags.items() if value is not None}


def read_study(text: str, path: Path, flags: Overrides | None = None) -> Study:
    """Touches no file, so a stored study can be read anywhere."""
    document = parse(text, path.name)
    if document.tree is None:
        raise document.error((), "it is empty.")
    for key, value in (flags or {}).items():
        _override(document, tuple(key.split(".")), value)
    file = schema.validate(schema.StudyFile, document)
    _check_limits(file, document)
    _unquote_numbers(file)
    notes: list[str] = []
    variables = _variables(file, document, notes)
    conditions, output_constraints = _constraints(file, document)
    space = Space(variables, conditions, file.parameters)
    direction = "minimize" if file.objective.minimize else "maximize"
    objective = file.objective.minimize or file.objective.maximize
    assert objective is not None
    with document.blaming("objective", direction):
        objective.check_text(_texts(file))
    with document.blaming("current"):
        current = None if file.current is None else read_system(space, file.current)
    return Study(
        name=file.name or storable(path.stem),
        path=path,
        text=text,
        overrides=dict(flags or {}),
        document=document,
        space=space,
        parameters={name: _plain(value) for name, value in file.parameters.items()},
        simulator=file.simulator,
        arguments=check_simulator(file, document),
        objective=objective,
        maximize=direction == "maximize",
        output_constraints=tuple(output_constraints),
        budget=file.budget.limits if file.budget else None,
        current=current,
        search=file.search,
        start=starting_from(space, current, _start(file, space, document)),
        selection=file.selection,
        seed=file.seed,
        common_seeds=file.seeds == "common",
        batch=file.batch,
        notes=tuple(notes),
        warnings=tuple(likely_slips(file, document)),
    )


def read_system(space: Space, given: Mapping[str, str]) -> dict[str, Value]:
    """The values that a user wrote down, on the grid or off it. Raises ValueError with a message for the user."""
    for name in given:
        if name not in space.names:
            raise ValueError(f"`{name}` is not a variable.{did_you_mean(name, space.names)}")
    values: dict[str, Value] = {}
    for variable in space.variables:
        if variable.name not in given:
            raise ValueError(f"it has no value for `{variable.name}`.")
        word = given[variable.name]
        value = scalars.number(word) if variable.ordered and scalars.is_number(word) else word
        position = variable.position(value)
        if position is None and (isinstance(value, str) or variable.is_switch):
            raise ValueError(_no_level(word, variable))
        values[variable.name] = value if position is None else variable.value(position)
    return values


def starting_from(space: Space, current: dict[str, Value] | None, points: Iterable[Point]) -> tuple[Point, ...]:
    return tuple(dict.fromkeys(filter(None, [space.locate(current or {}), *points])))


def find_system(space: Space, given: Mapping[str, str]) -> Point:
    """Likewise, for a system that the study must allow."""
    positions = []
    for variable, value in zip(space.variables, read_system(space, given).values(), strict=True):
        if (position := variable.position(value)) is None:
            raise ValueError(_no_level(given[variable.name], variable))
        positions.append(position)
    if broken := space.broken_by(tuple(positions)):
        raise ValueError(f"this system breaks the constraint `{shortened(broken.text)}`.")
    return tuple(positions)


def _no_level(word: str, variable: Variable) -> str:
    return f"`{shortened(word)}` is not a level of `{variable.name}`, which is {variable}."


def _check_limits(file: schema.StudyFile, document: Document) -> None:
    all_in = "Or give the study one `budget`, such as `budget: 10m`, and Seeker divides it."
    if not (file.budget or file.search.time or file.search.replications):
        missing = "" if "search" in file.model_fields_set else "it is missing; "
        raise document.error(("search",), f"{missing}it needs a budget: `time`, `replications` or both. {all_in}")
    if file.selection.delta is None and not file.budget:
        if "selection" in file.model_fields_set:
            raise document.error(("selection", "delta"), f"it is missing; it is {_DELTA}. {all_in}")
        raise document.error(("selection",), f"it is missing; give it a `delta`, {_DELTA}. {all_in}")


def _plain(value: scalars.Exact | str) -> Value:
    return value if isinstance(value, str | bool) else scalars.plain(value)


def _override(document: Document, key: Key, value: str) -> None:
    section = document.tree
    for part in key[:-1]:
        if isinstance(section, dict):
            section[part] = section.get(part) or {}
            section = section[part]
    if not isinstance(section, dict):
        return  # validation will say what is wrong with it
    current = section.get(key[-1])
    if not (isinstance(current, dict) and current.get("name") == value):  # the same method keeps its settings
        section[key[-1]] = value
        document.flags[key] = f"--{key[-1]}"


def _unquote_numbers(file: schema.StudyFile) -> None:
    """A parameter such as "5" is text for the simulator, unless an expression reckons with it."""
    for expression in filter(
        None, (file.objective.minimize, file.objective.maximize, *(c.condition for c in file.constraints))
    ):
        for name in expression.names:
            word = file.parameters.get(name)
            if isinstance(word, str) and scalars.is_number(word) and not re.search("['\"]", expression.text):
                with suppress(ValueError):
                    file.parameters[name] = scalars.exact(word)


def _texts(file: schema.StudyFile) -> dict[str, list[str]]:
    choices = {name: section.choices for name, section in file.variables.items() if section.choices}
    return choices | {name: [value] for name, value in file.parameters.items() if isinstance(value, str)}


def _variables(file: schema.StudyFile, document: Document, notes: list[str]) -> list[Variable]:
    if not 1 <= len(file.variables) <= MAX_VARIABLES:
        raise document.error(("variables",), f"a study has from 1 to {MAX_VARIABLES:,} variables.")
    variables = []
    for name, section in file.variables.items():
        with document.blaming("variables", name):
            _check_name(name)
            variables.append(_variable(name, section, notes))
    for name in file.parameters:
        with document.blaming("parameters", name):
            _check_name(name)
            if name in file.variables:
                raise ValueError("a variable has this name too.")
    return variables


def _constraints(file: schema.StudyFile, document: Document) -> tuple[list[Expression], list[OutputConstraint]]:
    conditions, on_outputs = [], []
    parameters = {name: _plain(value) for name, value in file.parameters.items()}
    for index, section in enumerate(file.constraints):
        with document.blaming("constraints", index):
            section.condition.check_text(_texts(file))
            own_conditions, own_on_outputs = sort_constraint(section, list(file.variables), parameters)
            if own_on_outputs and not isinstance(file.simulator.on_failure, str):
                raise ValueError("a penalty stands in for the objective only, so `on_failure` must be exclude or stop.")
        conditions += own_conditions
        on_outputs += own_on_outputs
    return conditions, on_outputs


def _check_name(name: str) -> None:
    if name in RESERVED or name in KEYWORDS:
        raise ValueError(f"the name `{name}` is reserved. Choose another; these are taken: {listed(sorted(RESERVED))}.")
    if not re.fullmatch(r"[^\W\d]\w*", name):
        raise ValueError("a name is made of letters, digits and underscores, and does not start with a digit.")


def _variable(name: str, section: schema.VariableSection, notes: list[str]) -> Variable:
    given = section.model_fields_set
    if given in ({"values"}, {"choices"}):
        numbers = sorted(section.values or [])
        levels = section.choices or numbers
        if not levels:
            raise ValueError(f"its list of {next(iter(given))} is empty.")
        if len({isinstance(number, bool) for number in numbers}) > 1:
            raise ValueError("its values are either numbers, or false and true; not both.")
        variable = Listed(name, tuple(levels), ordered=section.choices is None)
        for position in range(variable.size):
            if variable.position(variable.value(position)) != position:
                raise ValueError(f"`{written(variable.value(position))}` is listed twice.")
        return variable
    if section.min is None or section.max is None or given & {"values", "choices"}:
        raise ValueError("give `min` and `max`, or `values`, or `choices`, and only one of these.")
    low, high, increment = section.min, section.max, section.increment
    if low > high:
        raise ValueError(f"`min` ({written(_plain(low))}) is above `max` ({written(_plain(high))}).")
    if increment is None:
        if not (isinstance(low, int) and isinstance(high, int)):
            raise ValueError("it needs an `increment`, because `min` and `max` are not both whole numbers.")
        increment = 1
    if increment <= 0:
        raise ValueError(f"`increment` must be above 0, not {written(_plain(increment))}.")
    if not (isinstance(low, int) and isinstance(increment, int)) and max(-low, high) > increment * 10**15:
        raise ValueError("`increment` is too fine: neighbouring levels must differ within 15 digits.")
    stepped = Stepped(name, low, increment, (high - low) // increment + 1)
    if stepped.exact(stepped.size - 1) != high:
        last = written(stepped.value(stepped.size - 1))
        notes.append(f"The last level of `{name}` is {last}: its `max`, {written(_plain(high))}, is off the grid.")
    return stepped


def _start(file: schema.StudyFile, space: Space, document: Document) -> list[Point]:
    points = []
    for index, given in enumerate([] if isinstance(file.search.start, str) else file.search.start):
        with document.blaming("search", "start", index):
            points.append(find_system(space, given))
    return points
