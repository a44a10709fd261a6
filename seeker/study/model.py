"""A study, read and checked as a whole."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError
from pathlib import Path
from typing import Any

from seeker.errors import InputError
from seeker.phrases import did_you_mean, listed, storable
from seeker.study import placeholders, scalars, schema
from seeker.study.budget import Limits
from seeker.study.declared import Declared
from seeker.study.declaring import check_separable, declare, refuse_literal_choices
from seeker.study.document import Document, Key, parse
from seeker.study.expressions.expression import Expression
from seeker.study.expressions.margins import Requirement, Requirements
from seeker.study.expressions.syntax import KEYWORDS
from seeker.study.expressions.types import LIST_OUTPUT, Type, Types
from seeker.study.from_mapping import THE_STUDY, as_texts, is_from_mapping
from seeker.study.given_function import SIMULATE, GivenFunction
from seeker.study.limits import OutputConstraint, sort_constraint
from seeker.study.objectives import Objective, deltas_by_name, read_objectives
from seeker.study.scalars import Value
from seeker.study.simulator import check_simulator, replace_with_function
from seeker.study.slips import idle_conditions, kept_meanings, likely_slips
from seeker.study.space import Point, Space
from seeker.study.systems import find_system, read_system

EXPORT_COLUMNS = ("system", "phase", "seed", "status", "objective", "seconds")
RESERVED = frozenset(("id", *placeholders.BUILT_IN, *EXPORT_COLUMNS))
MAX_VARIABLES = 1000

# By the dotted key that each replaces, such as `search.time`: values from the command line, and the declarations by
# which a migration keeps a stored variable's meaning.
Overrides = Mapping[str, Any]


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
    placeholders: frozenset[str]
    objectives: tuple[Objective, ...]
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
    function: GivenFunction | None = None  # only where this call from Python has given it

    @cached_property
    def has_several_objectives(self) -> bool:
        return len(self.objectives) > 1

    @cached_property
    def objective(self) -> Expression:
        """Of several, the first: it is stored with each replication, and the others are worked out from the outputs."""
        return self.objectives[0].expression

    @property
    def maximize(self) -> bool:
        return self.objectives[0].maximize

    @property
    def sign(self) -> int:
        """Times this, a larger objective is better."""
        return self.objectives[0].sign

    @property
    def trips(self) -> int | None:
        """The most that the user will make to a simulator that Seeker cannot start."""
        return self.simulator.rounds if self.simulator.external else None

    @property
    def start_table(self) -> Path | None:
        return self.path.parent / Path(self.search.start).expanduser() if isinstance(self.search.start, str) else None

    @property
    def goal(self) -> str:
        return "; ".join(objective.goal for objective in self.objectives)

    @property
    def needed_outputs(self) -> tuple[str, ...]:
        names = dict.fromkeys(name for expression in self._of_outputs for name in expression.names)
        return tuple(name for name in names if name not in self.space.names and name not in self.parameters)

    @cached_property
    def list_outputs(self) -> tuple[str, ...]:
        """The needed ones that are lists of numbers."""
        return tuple(name for name in self.needed_outputs if any(name in each.lists for each in self._of_outputs))

    @property
    def series_outputs(self) -> tuple[str, ...]:
        """The lists whose warm-up is dropped."""
        return tuple(dict.fromkeys(name for each in self._of_outputs for name in each.series))

    @cached_property
    def conditions(self) -> tuple[Requirements | None, ...]:
        """What the objective wants, then each constraint on an output; None where that is not a condition."""
        wishes = [(self.objective, self.maximize), *((c.quantity, not c.at_most) for c in self.output_constraints)]
        return tuple(Requirements.of(each, wanted) if each.is_condition else None for each, wanted in wishes)

    @cached_property
    def requirements(self) -> tuple[Requirement, ...]:
        """Their margins guide a search for one objective."""
        conditions = () if self.has_several_objectives else self.conditions
        return tuple(requirement for condition in conditions for requirement in condition or ())

    @property
    def _of_outputs(self) -> tuple[Expression, ...]:
        return *(each.expression for each in self.objectives), *(each.quantity for each in self.output_constraints)

    def is_exact(self, objective: Objective) -> bool:
        names_outputs = set(objective.expression.names) & set(self.needed_outputs)
        return not names_outputs and isinstance(self.simulator.on_failure, str)

    @property
    def has_exact_objective(self) -> bool:
        """Of several, whether all are."""
        return all(map(self.is_exact, self.objectives))

    @property
    def failing_value(self) -> float | None:
        return self.failing_value_of(self.objectives[0])

    def failing_value_of(self, objective: Objective) -> float | None:
        """Where the objective can only be 0 or 1: the worse of them, in the sign that makes larger better."""
        penalty = self.simulator.on_failure
        is_pass_or_fail = objective.expression.is_condition and (isinstance(penalty, str) or penalty in (0, 1))
        return min(0.0, objective.sign) if is_pass_or_fail and not self.is_exact(objective) else None


def overrides(section: str, **flags: object) -> dict[str, str]:
    """Flags as keys of the study file, which reads and checks them."""
    return {f"{section}.{name}".lstrip("."): str(value) for name, value in flags.items() if value is not None}


def read_study(text: str, path: Path, flags: Overrides | None = None) -> Study:
    """Touches no file, so a stored study can be read anywhere."""
    document = parse(text, THE_STUDY, is_file=False) if is_from_mapping(path) else parse(text, path.name)
    if document.tree is None:
        raise document.error((), "it is empty.")
    for key, value in (flags or {}).items():
        if key == SIMULATE:
            replace_with_function(document)
        elif key == "selection.delta" and isinstance(document.tree, dict) and document.tree.get("objectives"):
            _override_deltas(document, value)
        else:
            _override(document, tuple(key.split(".")), as_texts(value, document))
    if not (document.is_file or document.tree.get("simulator")):
        raise document.error(("simulator",), "it is missing; give a function as `simulate`, or a `command` here.")
    file = schema.validate(schema.StudyFile, document)
    objectives = read_objectives(file, document)
    _check_limits(file, document)
    expressions = [*(each.expression for each in objectives), *(each.condition for each in file.constraints)]
    _unquote_numbers(file, expressions)
    notes: list[str] = []
    variables = _variables(file, document, notes)
    parameters = _parameters(file)
    types = _types(variables, parameters)
    outputs = dict.fromkeys((name for each in expressions for name in each.lists), LIST_OUTPUT)
    space, output_constraints = _space(file, document, variables, types, outputs)
    for objective in objectives:
        with document.blaming(*objective.key):
            objective.expression.check_types({**outputs, **types})
    with document.blaming("current"):
        current = None if file.current is None else read_system(space, file.current)
    known = placeholders.known({name: own.length for name, own in types.items()})
    deltas = tuple(section.delta for section in (file.objectives or {}).values())
    return Study(
        name=file.name or storable(path.stem),
        path=path,
        text=text,
        overrides=dict(flags or {}),
        document=document,
        space=space,
        parameters=parameters,
        simulator=file.simulator,
        arguments=check_simulator(file, document, known, SIMULATE in (flags or {})),
        placeholders=known,
        objectives=objectives,
        output_constraints=tuple(output_constraints),
        budget=file.budget.limits if file.budget else None,
        current=current,
        search=file.search,
        start=starting_from(space, current, _start(file, space, document)),
        selection=file.selection.model_copy(update={"deltas": deltas}),
        seed=file.seed,
        common_seeds=file.seeds == "common",
        batch=file.batch,
        notes=tuple(notes),
        warnings=(*likely_slips(file, document), *idle_conditions(space), *kept_meanings(space, flags or {})),
    )


def starting_from(space: Space, current: dict[str, Value] | None, points: Iterable[Point]) -> tuple[Point, ...]:
    return tuple(dict.fromkeys(filter(None, [space.locate(current or {}), *points])))


def _check_limits(file: schema.StudyFile, document: Document) -> None:
    all_in = "Or give the study one `budget`, such as `budget: 10m`, and Seeker divides it."
    if not (file.budget or file.search.time or file.search.replications):
        missing = "" if "search" in file.model_fields_set else "it is missing; "
        raise document.error(("search",), f"{missing}it needs a budget: `time`, `replications` or both. {all_in}")
    if file.selection.delta is None and not (file.budget or file.objectives):
        if "selection" in file.model_fields_set:
            raise document.error(("selection", "delta"), f"it is missing; it is {schema.DELTA_MEANS}. {all_in}")
        raise document.error(("selection",), f"it is missing; give it a `delta`, {schema.DELTA_MEANS}. {all_in}")


def _parameters(file: schema.StudyFile) -> dict[str, Value]:
    given = file.parameters.items()
    return {name: list(map(_plain, value)) if isinstance(value, list) else _plain(value) for name, value in given}


def _plain(value: scalars.Exact | str) -> scalars.Scalar:
    return value if isinstance(value, str | bool) else scalars.plain(value)


def _override(document: Document, key: Key, value: object) -> None:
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


def _override_deltas(document: Document, flag: str) -> None:
    if not isinstance(sections := document.tree["objectives"], dict):
        return  # validation will say what is wrong with it
    try:
        deltas = deltas_by_name(flag, list(sections))
    except ValueError as error:
        raise InputError(f"--delta: {error}") from None
    for name, delta in deltas.items():
        _override(document, ("objectives", name, "delta"), delta)


def _unquote_numbers(file: schema.StudyFile, expressions: list[Expression]) -> None:
    """A parameter such as "5" is text for the simulator, unless an expression reckons with it."""
    for expression in expressions:
        for name in expression.names:
            word = file.parameters.get(name)
            if isinstance(word, str) and scalars.is_number(word) and not re.search("['\"]", expression.text):
                with suppress(ValueError):
                    file.parameters[name] = scalars.exact(word)


def _variables(file: schema.StudyFile, document: Document, notes: list[str]) -> list[Declared]:
    limit = f"a study has from 1 to {MAX_VARIABLES:,} variables, counting each element of a vector or an order."
    variables, values = [], 0
    for name, section in file.variables.items():
        with document.blaming("variables", name):
            _check_name(name)
            variables.append(declare(name, section, notes))
            if file.simulator.gets_types:
                refuse_literal_choices(variables[-1])
        if (values := values + (variables[-1].length or 1)) > MAX_VARIABLES:
            break
    if not 1 <= values <= MAX_VARIABLES:
        raise document.error(("variables",), limit)
    for name, value in file.parameters.items():
        with document.blaming("parameters", name):
            _check_name(name)
            if name in file.variables:
                raise ValueError("a variable has this name too.")
            check_separable([each for each in value if isinstance(each, str)] if isinstance(value, list) else [])
    return variables


def _types(variables: list[Declared], parameters: Mapping[str, Value]) -> Types:
    types = {variable.name: variable.type for variable in variables}
    for name, value in parameters.items():
        texts = [each for each in (value if isinstance(value, list) else [value]) if isinstance(each, str)]
        types[name] = Type(texts or None, len(value) if isinstance(value, list) else None)
    return types


def _check_when(when: Expression, types: Types) -> None:
    if unknown := [name for name in when.names if name not in types]:
        hint = did_you_mean(unknown[0], types) or " Text goes in quotes."
        raise ValueError(f"`{unknown[0]}` is not a variable or a parameter.{hint}")
    when.check_types(types)


def _space(
    file: schema.StudyFile, document: Document, variables: list[Declared], types: Types, outputs: Types
) -> tuple[Space, list[OutputConstraint]]:
    for variable in variables:
        if variable.when:
            with document.blaming("variables", variable.name, "when"):
                _check_when(variable.when, types)
    conditions, on_outputs, parameters = [], [], _parameters(file)
    for index, section in enumerate(file.constraints):
        with document.blaming("constraints", index):
            section.condition.check_types({**outputs, **types})
            own_conditions, own_on_outputs = sort_constraint(section, list(file.variables), parameters)
            if own_on_outputs and not isinstance(file.simulator.on_failure, str):
                raise ValueError("a penalty stands in for the objective only, so `on_failure` must be exclude or stop.")
        conditions += own_conditions
        on_outputs += own_on_outputs
    try:
        return Space(variables, conditions, file.parameters), on_outputs
    except CycleError as error:
        circle = error.args[1][::-1]
        message = f"a variable cannot depend on itself: {' needs '.join(f'`{name}`' for name in circle)}."
        raise document.error(("variables", circle[0], "when"), message) from None


def _check_name(name: str) -> None:
    if name in RESERVED or name in KEYWORDS:
        raise ValueError(f"the name `{name}` is reserved. Choose another; these are taken: {listed(sorted(RESERVED))}.")
    if not re.fullmatch(r"[^\W\d]\w*", name):
        raise ValueError("a name is made of letters, digits and underscores, and does not start with a digit.")


def _start(file: schema.StudyFile, space: Space, document: Document) -> list[Point]:
    points = []
    for index, given in enumerate([] if isinstance(file.search.start, str) else file.search.start):
        with document.blaming("search", "start", index):
            points.append(find_system(space, given, rounding=True))
    return points
